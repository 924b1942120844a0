"""What the solver offers to `lora_web` beyond its public names. Programs are promised nothing here.

Importing a module of this package loads neither numba nor OR-Tools.
"""

import importlib
from collections.abc import Callable
from typing import Any


def on_first_use(**homes: str) -> Callable[[str], Any]:
    """A module's `__getattr__`, for the names whose own modules load the mathematics."""

    def fetch(name: str) -> Any:
        if name not in homes:
            raise AttributeError(f"The solver does not offer {name!r} here.")
        return getattr(importlib.import_module(homes[name]), name)

    return fetch
