"""Set-up for all tests: a data folder of their own, and real servers for those that need one."""

import atexit
import contextlib
import json
import os
import shutil
import signal
import sqlite3
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import psutil
import pytest

from lora_web.folders import DATA_VARIABLE, bundled
from lora_web.startup import set_up_django

os.environ[DATA_VARIABLE] = tempfile.mkdtemp(prefix="lora-tests-")
atexit.register(shutil.rmtree, os.environ[DATA_VARIABLE], ignore_errors=True)
os.environ["LORA_NO_WARM_UP"] = "1"
set_up_django()


@pytest.fixture(scope="session", autouse=True)
def _commands_run_as_on_a_laptop():
    """DATABASE_URL chooses the database of this process's tests. The commands that they start must leave it alone."""
    for name in ("DATABASE_URL", "REDIS_URL"):
        os.environ.pop(name, None)


@pytest.fixture(autouse=True)
def _no_sign_in(settings):
    """Also on PostgreSQL, unless the test turns it on."""
    settings.SIGN_IN = False


def pytest_addoption(parser):
    parser.addoption("--fail-on-skip", action="store_true", help="count a skipped test as a failure")

    parser.addoption("--faults", action="store_true", help="also run tests/faults, which kill real processes")
    parser.addoption("--slow", action="store_true", help="also run the tests that are marked as slow")


def pytest_collection_modifyitems(config, items):
    def is_wanted(item):
        if item.path.is_relative_to(Path(__file__).with_name("faults")):
            return config.getoption("--faults")
        return config.getoption("--slow") or not item.get_closest_marker("slow")

    config.hook.pytest_deselected(items=[item for item in items if not is_wanted(item)])
    items[:] = filter(is_wanted, items)


def pytest_sessionfinish(session):
    reporter = session.config.pluginmanager.get_plugin("terminalreporter")
    if session.config.getoption("--fail-on-skip") and reporter and reporter.stats.get("skipped"):
        reporter.write_line("\nA test was skipped, which --fail-on-skip forbids.", red=True)
        session.exitstatus = pytest.ExitCode.TESTS_FAILED


@pytest.fixture(scope="session")
def example_document():
    """Returns a fresh copy of an example's document."""
    return lambda name: json.loads((bundled("examples") / f"{name}.json").read_bytes())


@pytest.fixture(scope="session")
def chromium():
    found = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    return found or pytest.skip("Chromium is not installed")


def _wait_until(condition, seconds=180):
    deadline = time.monotonic() + seconds
    while not (outcome := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.05)
    return outcome


@pytest.fixture(scope="session")
def wait_until():
    """The default patience allows for the solver's first compilation."""
    return _wait_until


class Server:
    """`lora serve` as a real process, on a free port."""

    def __init__(self, data: Path):
        self.data = data
        command = [sys.executable, "-m", "lora_web", "serve", "--port", "0", "--data", str(data), "--no-browser"]
        self.process = subprocess.Popen(command, stdout=subprocess.PIPE, text=True, cwd=data.parent)
        first_line = self.process.stdout.readline()
        assert "http://127.0.0.1:" in first_line
        self.address = first_line.split()[-1].rstrip("/")

    def query(self, sql, *parameters):
        with contextlib.closing(sqlite3.connect(self.data / "workbench.sqlite3", timeout=30)) as database:
            return database.execute(sql, parameters).fetchall()

    def descendants(self):
        return psutil.Process(self.process.pid).children(recursive=True)

    def stop(self):
        if self.process.poll() is None:
            self.process.send_signal(signal.SIGTERM)
        try:
            self.process.wait(30)
        finally:
            self.process.kill()
            self.process.stdout.close()


@pytest.fixture(scope="module")
def start_server(tmp_path_factory):
    """Starts servers, on a new data folder or a given one, and stops them after the module's tests."""
    with contextlib.ExitStack() as stack:

        def start(data=None):
            server = Server(data or tmp_path_factory.mktemp("server") / "data")
            stack.callback(server.stop)
            return server

        yield start
