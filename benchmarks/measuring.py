"""Runs `lora solve` as a user would, in a new process each time, and notes what it took."""

import contextlib
import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

import psutil

from lora_web.warm_up import solve_tiny_cases
from solver import Result
from solver.case.case import Document

ROOT = Path(__file__).parents[1]
EXAMPLES = ROOT / "examples"


@dataclass(frozen=True)
class Measured:
    result: Result
    wall_seconds: float
    """Of the whole command: starting Python, reading and checking the case, solving, writing the result."""
    megabytes: float
    """The most that the command and its solver process held together."""

    @property
    def cost(self) -> float:
        return self.result["total_cost"] or float("inf")

    @property
    def gap(self) -> float:
        return 1 - (self.result["lower_bound"] or 0) / self.cost


def measure(document: Document, *options: object, checkout: Path = ROOT) -> Measured:
    """Python takes `lora_web` from the folder that it starts in, so another `checkout` runs its own version."""
    with tempfile.TemporaryDirectory() as folder:
        case, out = Path(folder, "case.json"), Path(folder, "result.json")
        case.write_text(json.dumps(document), encoding="utf-8")
        command = [sys.executable, "-m", "lora_web", "solve", case, "--out", out, *options]
        started, peak = time.perf_counter(), 0
        process = psutil.Popen(
            list(map(str, command)), stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, cwd=checkout
        )
        while process.poll() is None:
            with contextlib.suppress(psutil.Error, subprocess.TimeoutExpired):
                peak = max(peak, sum(one.memory_info().rss for one in (process, *process.children(recursive=True))))
                process.wait(0.1)
        seconds = time.perf_counter() - started
        return Measured(json.loads(out.read_text(encoding="utf-8")), seconds, peak / 2**20)


def read_cases(paths: Iterable[Path]) -> dict[str, Document]:
    """By file name. JSON files that hold no case are passed over, so that a whole folder can be given."""
    documents = {path.stem: json.loads(path.read_text(encoding="utf-8")) for path in paths}
    return {name: document for name, document in documents.items() if "components" in document}


def compile_first() -> None:
    solve_tiny_cases()
