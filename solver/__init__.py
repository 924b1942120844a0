"""The mathematics of LORA Workbench: a checked case in, a result out. Only the names here are public."""

from solver.api import ask, cost_curve, simulate, solve
from solver.case.case import Case
from solver.case.checks import CaseReport, check_case, load_case
from solver.case.problems import CaseError, Problem
from solver.control import Options, Progress
from solver.result import Curve, Result, Simulation

__all__ = [
    "Case",
    "CaseError",
    "CaseReport",
    "Curve",
    "Options",
    "Problem",
    "Progress",
    "Result",
    "Simulation",
    "ask",
    "check_case",
    "cost_curve",
    "load_case",
    "simulate",
    "solve",
]
