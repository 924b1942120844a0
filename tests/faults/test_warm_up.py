"""The solver is compiled before the first run needs it."""

import contextlib
import re
from pathlib import Path

import psutil
import pytest

import solver
from tests.faults.services import all_ended, wait_until


def warming_up(product):
    return [process for process in product.processes() if process.nice() == 19 and process.status() != "zombie"]


def test_a_laptop_compiles_every_kernel_once_and_a_run_need_not_wait_for_that(install, open_up, tmp_path):
    product = install("laptop", LORA_NO_WARM_UP="", NUMBA_CACHE_DIR=str(tmp_path))
    user = open_up(product)
    process = wait_until(lambda: warming_up(product))[0]
    with contextlib.suppress(OSError, psutil.AccessDenied):  # or other tests could starve it
        process.nice(0)
        Path(f"/proc/{process.pid}/autogroup").write_text("0")
    wait_until(lambda: list(tmp_path.rglob("*.nbc")), 600)
    process.suspend()
    assert user.result(user.start())["total_cost"] == pytest.approx(11_550)
    process.resume()
    wait_until(lambda: list(tmp_path.glob("*/warmed-up")), 600)

    files = set(tmp_path.rglob("*.nbc"))
    kernels = {
        f"{path.stem}.{name}"
        for path in Path(solver.__file__).parent.rglob("*.py")
        for name in re.findall(r"@(?:brief_)?kernel\ndef (\w+)", path.read_text(encoding="utf-8"))
    }
    assert {file.name.split("-")[0] for file in files} == kernels, "let solve_tiny_cases reach every kernel"

    product.kill()
    product.start()
    user.result(user.start("radar", "lora"))
    user.result(user.start("radar", "joint"))
    assert set(tmp_path.rglob("*.nbc")) == files
    product.kill()


def test_a_worker_warms_up_too_and_that_ends_with_it(install, tmp_path):
    product = install("team", LORA_NO_WARM_UP="", NUMBA_CACHE_DIR=str(tmp_path))
    product.add_user("planner")
    product.start(workers=1)
    process = wait_until(lambda: warming_up(product))[0]
    assert process.ppid() == product.workers[0].pid
    product.workers[0].kill()
    wait_until(lambda: all_ended([process]))
    assert not list(tmp_path.glob("*/warmed-up"))
    product.kill()
