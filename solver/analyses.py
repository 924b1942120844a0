"""From the name of an analysis to its method. Only that method is imported, which a short solve notices."""

from importlib import import_module

from solver.case.case import Case
from solver.case.terms import Terms
from solver.control import Control, Options
from solver.result import Plan, Result

_METHODS = {"lora": ("flow", "solve_lora"), "lru": ("lru", "solve_lru")}


def run_analysis(case: Case, options: Options, control: Control, start: Plan | None = None) -> Result:
    package, method = _METHODS.get(options.analysis, ("joint", "solve_with_spares"))
    solve = getattr(import_module(f"solver.{package}.analysis"), method)
    return solve(Terms(case), options, control) if start is None else solve(Terms(case), options, control, start)
