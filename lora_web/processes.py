"""Child processes that never outlive their parent."""

import contextlib
import ctypes
import multiprocessing
import os
import signal
import sys
import threading
from pathlib import Path

import psutil

# A fresh interpreter behaves alike on every system, and inherits no threads or database connections.
SPAWN = multiprocessing.get_context("spawn")
_PR_SET_PDEATHSIG = 1


def tie_to_parent() -> None:
    """Called first in a child: it ends when the parent does, however that ends, and leaves Ctrl-C to the parent."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if sys.platform != "win32":
        os.setsid()
    if sys.platform == "linux":
        # The kernel's help works even while compiled code keeps the thread below from running.
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
    threading.Thread(target=_exit_after_parent, daemon=True).start()


def give_way() -> None:
    """Called after `tie_to_parent`: this process and its children get the processor when nothing else wants it."""
    with contextlib.suppress(OSError, psutil.Error):
        psutil.Process().nice(psutil.IDLE_PRIORITY_CLASS if sys.platform == "win32" else 19)
        if sys.platform == "linux":
            # Linux may share time between sessions first, and this process has one of its own.
            Path("/proc/self/autogroup").write_text("19")


def _exit_after_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
