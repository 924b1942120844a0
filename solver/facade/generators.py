"""The recipes for random cases."""

from solver.generators import RECIPES
from solver.generators.recipe import OptionError, flag

__all__ = ["RECIPES", "OptionError", "flag"]
