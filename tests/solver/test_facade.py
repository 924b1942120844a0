"""What the solver offers to the application."""

import importlib
import pkgutil
import subprocess
import sys

import pytest

from solver import facade

MODULES = [f"solver.facade.{module.name}" for module in pkgutil.iter_modules(facade.__path__)]


def test_importing_it_loads_no_mathematics():
    script = f"import sys, {', '.join(MODULES)}; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout.split()
    assert "solver.facade.inputs" in loaded
    assert not {"numba", "ortools"} & set(loaded)


@pytest.mark.parametrize("name", MODULES)
def test_every_name_on_offer_exists(name):
    module = importlib.import_module(name)
    assert [each for each in module.__all__ if not hasattr(module, each)] == []
    assert not hasattr(module, "anything_else")
