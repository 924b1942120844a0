"""PostgreSQL and Redis servers of our own, on loopback, that may be killed."""

import contextlib
import os
import secrets
import shutil
import signal
import socket
import subprocess
import tempfile
import time
from pathlib import Path

import psutil
import psycopg
import redis


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not (outcome := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.1)
    return outcome


def free_port():
    """Below the ports that outgoing connections get, one of which could take it before the server is up."""
    while True:
        with (
            contextlib.suppress(OSError),
            socket.create_server(("127.0.0.1", 20_000 + secrets.randbelow(12_000))) as own,
        ):
            return own.getsockname()[1]


def postgres_program(name):
    """Debian keeps the server's programs off the path."""
    folders = sorted(Path("/usr/lib/postgresql").glob("*/bin"), reverse=True)
    return shutil.which(name, path=os.pathsep.join([*map(str, folders), os.environ["PATH"]]))


def are_installed():
    return bool(os.name == "posix" and postgres_program("initdb") and shutil.which("redis-server"))


def all_ended(processes):
    def ended(process):
        try:
            return not process.is_running() or process.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    return all(map(ended, processes))


def kill(*processes):
    for process in processes:
        with contextlib.suppress(psutil.NoSuchProcess):
            process.kill()


class Service:
    def __init__(self):
        self.port, self.process = free_port(), None
        self.folder = Path(tempfile.mkdtemp(prefix="lora-service-"))

    def start(self):
        if self.process is None:
            self.process = self._launch()
            wait_until(self._answers)
        return self

    def kill(self):
        if self.process is not None:
            # Suspended first, so that it starts no process meanwhile.
            self.process.suspend()
            family = [self.process, *self.process.children(recursive=True)]
            kill(*family)
            self.process.wait()
            wait_until(lambda: all_ended(family))
            self.process = None

    def close(self):
        self.kill()
        shutil.rmtree(self.folder)


class Postgres(Service):
    def __init__(self):
        super().__init__()
        self._as_user = {"cwd": self.folder, "stdout": subprocess.DEVNULL}
        if os.geteuid() == 0:
            shutil.chown(self.folder, "nobody")
            self._as_user["user"] = "nobody"
        options = ["--username=postgres", "--auth=trust", "--no-sync", "--encoding=UTF8", "--locale=C"]
        subprocess.run([postgres_program("initdb"), *options, "data"], check=True, **self._as_user)
        self._databases = 0

    def url(self, database):
        return f"postgres://postgres@127.0.0.1:{self.port}/{database}"

    def new_database(self):
        self._databases += 1
        with psycopg.connect(self.url("postgres"), autocommit=True) as connection:
            connection.execute(f"CREATE DATABASE lora{self._databases}")
        return self.url(f"lora{self._databases}")

    def close(self):
        if self.process is not None:
            # Unlike a kill, this gives the shared memory back.
            self.process.send_signal(signal.SIGQUIT)
            self.process.wait(30)
            self.process = None
        super().close()

    def _launch(self):
        options = ["-D", "data", "-h", "127.0.0.1", "-p", str(self.port), "-k", "", "-F"]
        return psutil.Popen([postgres_program("postgres"), *options], stderr=subprocess.DEVNULL, **self._as_user)

    def _answers(self):
        assert self.process.poll() is None, "PostgreSQL did not start"
        try:
            psycopg.connect(self.url("postgres")).close()
        except psycopg.OperationalError:
            return False
        return True


class Redis(Service):
    def __init__(self, command=("redis-server", "--save", ""), password=None):
        super().__init__()
        self._command, self._databases = command, 0
        self.client = redis.Redis("127.0.0.1", self.port, password=password, retry=None)

    def new_database(self):
        self._databases += 1
        return f"redis://127.0.0.1:{self.port}/{self._databases}"

    def _launch(self):
        command = [*self._command, "--bind", "127.0.0.1", "--port", str(self.port)]
        return psutil.Popen(command, cwd=self.folder, stdout=subprocess.DEVNULL)

    def _answers(self):
        assert self.process.poll() is None, "Redis did not start"
        try:
            return self.client.ping()
        except redis.ConnectionError:
            return False
