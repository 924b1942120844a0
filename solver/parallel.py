"""Running compiled loops on all cores. They release the interpreter's lock, so threads will do."""

import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from typing import TypeVar

from solver.arrays import Bools
from solver.control import Control

Item = TypeVar("Item")
Scratch = TypeVar("Scratch")
_MOST_THREADS = 8


def for_each(
    work: Callable[[Scratch, Item], object],
    items: Sequence[Item],
    new_scratch: Callable[[], Scratch],
    control: Control,
    halt: Bools,
) -> None:
    """Items must not depend on each other. Each thread makes one scratch space for all of its items.

    When `control` says stop, `halt[0]` tells running loops, and the rest is skipped.
    """
    waiting: Iterator[Item] = iter(list(items))
    halt[0] = control.must_stop()

    def drain() -> None:
        scratch = new_scratch()
        for item in waiting:
            if not halt[0]:
                work(scratch, item)

    threads = min(_MOST_THREADS, os.cpu_count() or 1, max(len(items), 1))
    with ThreadPoolExecutor(threads) as pool:
        try:
            running = [pool.submit(drain) for _ in range(threads)]
            while wait(running, timeout=0.05).not_done:
                halt[0] = control.must_stop()
        finally:
            halt[0] = True
    halt[0] = False
    for finished in running:
        finished.result()
