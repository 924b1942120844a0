"""What a process that hosts the solver needs: its clock and its folders."""

from solver.clock import AwakeClock
from solver.code_cache import lasting_folder
from solver.temporary import limit_tries

__all__ = ["AwakeClock", "lasting_folder", "limit_tries"]
