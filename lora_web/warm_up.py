"""Compiling the solver in the background, while the user is still entering a case."""

import json
from pathlib import Path

from lora_web.environment import is_on
from lora_web.folders import bundled
from lora_web.processes import SPAWN, give_way, tie_to_parent
from solver import Options, load_case, simulate, solve
from solver.facade.runtime import lasting_folder


def start_warming_up() -> None:
    """Call it from the main thread, with which the process ends.

    A run never waits for it: each of the two compiles what it does not find in the cache.
    """
    if is_on("LORA_NO_WARM_UP") or not (folder := lasting_folder()):
        return
    if not (done := folder / "warmed-up").exists():
        SPAWN.Process(target=_warm_up, args=(done,), daemon=True).start()


def _warm_up(done: Path) -> None:
    tie_to_parent()
    give_way()
    solve_tiny_cases()
    done.touch()


def solve_tiny_cases() -> None:
    """Between them they call every kernel. Those of the quickest analysis come first."""
    document = json.loads((bundled("examples") / "small.json").read_bytes())
    # Common parts and redundancy have kernels of their own.
    fuse = {"part_number": "fuse", "failure_rate": 0.01, "price": 10, "purchase_days": 10}
    document["components"] += [fuse | {"id": f"{parent} fuse", "parent": parent} for parent in ("PUMP", "CONTROL")]
    document["components"].append(fuse | {"id": "fan", "part_number": "fan", "quantity": 2, "required": 1})
    case = load_case(document)
    solve(case, Options(analysis="lora"))
    simulate(case, solve(case, Options(analysis="joint")), Options(time_limit=0.1))
