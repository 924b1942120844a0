"""What a long command shows while it works, and how Ctrl-C stops it."""

import math
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from lora_web.reports.formats import money
from solver import Progress

_SECONDS_BETWEEN_LINES = 1.0


class ProgressPrinter:
    """A line on standard error for each report that says something new, at most one a second."""

    def __init__(self) -> None:
        self._last_time, self._last_text = -math.inf, ""

    def __call__(self, progress: Progress) -> None:
        figures = (("best", progress.best_cost), ("bound", progress.lower_bound))
        text = ", ".join([progress.stage, *(f"{name} {money(cost)}" for name, cost in figures if cost is not None)])
        if text != self._last_text and progress.seconds - self._last_time >= _SECONDS_BETWEEN_LINES:
            self._last_time, self._last_text = progress.seconds, text
            print(f"{progress.seconds:6.1f} s  {text}", file=sys.stderr, flush=True)


@contextmanager
def stop_on_interrupt() -> Iterator[Callable[[], bool]]:
    """Gives a `should_stop` that turns true at the first Ctrl-C. The second ends the process, even in native code."""
    asked = threading.Event()

    def ask_to_stop(*_: object) -> None:
        asked.set()
        signal.signal(signal.SIGINT, signal.SIG_DFL)
        print("\nStopping with the best plan so far. Ctrl-C again quits without it.", file=sys.stderr, flush=True)

    previous = signal.signal(signal.SIGINT, ask_to_stop)
    try:
        yield asked.is_set
    finally:
        signal.signal(signal.SIGINT, previous)
