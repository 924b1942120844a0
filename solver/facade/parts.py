"""What makes positions one part, and which of their columns that part holds."""

from solver.case.parts import part_key
from solver.case.tables import PART_COLUMNS

__all__ = ["PART_COLUMNS", "part_key"]
