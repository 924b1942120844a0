"""The product as real processes, and a user who reaches it over HTTP."""

import contextlib
import json
import os
import re
import sqlite3
import subprocess
import sys
import time

import psutil
import psycopg
import requests

from lora_web.folders import bundled
from solver.generators import Spares
from tests.faults.services import kill, wait_until

PASSWORD = "only for this test"
LORA = [sys.executable, "-m", "lora_web"]
_OUR_VARIABLES = ("LORA_", "DATABASE_URL", "REDIS_URL")


class User:
    def __init__(self, product):
        self.product = product
        self.session = requests.Session()
        self.session.trust_env = False
        self.token = {}

    def request(self, method, path, **details):
        return self.session.request(method, self.product.address + path, timeout=60, **details)

    def submit(self, page, action=None, **fields):
        token = re.search(r'csrfmiddlewaretoken" value="(\w+)', self.request("GET", page).text)[1]
        return self.request("POST", action or page, data={"csrfmiddlewaretoken": token, **fields})

    def sign_in(self, name):
        assert self.submit("/sign-in/", username=name, password=PASSWORD).ok
        page = self.submit("/account/", "/account/tokens/", name="test").text
        self.token = {"Authorization": "Bearer " + re.search(r"lora_[\w-]{40,}", page)[0]}
        return self

    def api(self, method, path, body=None):
        response = self.request(method, f"/api/v1/{path}/", json=body, headers=self.token)
        assert response.ok, response.text
        return response.json()

    def add_case(self, case):
        """A document, or the name of an example."""
        document = json.loads((bundled("examples") / f"{case}.json").read_bytes()) if isinstance(case, str) else case
        return self.api("POST", "cases", document)["id"]

    def start(self, case="small", analysis="lora", **options):
        return self.api("POST", f"cases/{self.add_case(case)}/runs", {"analysis": analysis, **options})["id"]

    def await_start_by_task(self):
        """A run that a Celery task has started. Now and then the worker's polling comes first, hence the tries."""
        for attempt in range(12):
            time.sleep(0.3 * attempt)  # or runs that take one round each would keep meeting the polling
            run = self.start()
            self.await_end(run)
            if re.search(rf"Run {run} \(solve\) starts on \S+ after a Celery task", self.product.log.read_text()):
                return run
        raise AssertionError("no Celery task has started a run")

    def start_long(self, **options):
        """A run that goes on for half a minute or more."""
        return self.start(Spares(components=1200, depots=5, sites=4, vary=0.3).document(), "joint", **options)

    def run(self, run):
        return self.api("GET", f"runs/{run}")

    def await_progress(self, run, figure="stage"):
        wait_until(lambda: self.run(run)["progress"][figure])
        return run

    def await_end(self, run):
        return wait_until(lambda: (now := self.run(run))["finished"] and now)

    def result(self, run):
        ended = self.await_end(run)
        assert ended["state"] == "done", ended
        return self.api("GET", f"runs/{run}/result")

    def stop_and_keep(self, run):
        self.await_progress(run, "best_cost")
        self.api("POST", f"runs/{run}/stop")
        return self.result(run)


class Product:
    """A laptop, unless the variables name a database and a broker. Either way it has two slots."""

    def __init__(self, folder, program=LORA, **variables):
        self.program = program
        self.folder, self.data, self.database = folder, folder / "data", variables.get("DATABASE_URL")
        inherited = {name: value for name, value in os.environ.items() if not name.startswith(_OUR_VARIABLES)}
        ours = {"LORA_DATA_DIR": str(self.data), "LORA_LOG_LEVEL": "INFO", "LORA_NO_WARM_UP": "1"}
        self.environment = inherited | ours | variables
        self.log = folder / "log.txt"
        self.web, self.workers, self.address = None, [], ""

    def command(self, *arguments, status=0, text="", **variables):
        environment = self.environment | variables
        command = [*self.program, *map(str, arguments)]
        done = subprocess.run(command, env=environment, input=text, capture_output=True, text=True, timeout=120)
        assert done.returncode == status, done.stdout + done.stderr
        return done.stdout + done.stderr

    def launch(self, *arguments, **variables):
        with self.log.open("a") as log:
            details = {"stdout": subprocess.PIPE, "stderr": log, "text": True, "cwd": self.folder}
            return psutil.Popen([*self.program, *arguments], env=self.environment | variables, **details)

    def start(self, workers=2):
        """Whatever is not running."""
        self.workers = [worker for worker in self.workers if worker.poll() is None]
        while self.database and len(self.workers) < workers:
            # A folder of its own, as on another machine.
            folder = self.folder / f"worker{len(self.workers)}"
            self.workers.append(self.launch("worker", "--slots", "1", LORA_DATA_DIR=str(folder)))
        if self.web is None or self.web.poll() is not None:
            self.adopt_web(self.launch("serve", "--port", "0", "--no-browser"))
        return self

    def adopt_web(self, process):
        self.web, first_line = process, process.stdout.readline()
        assert "http://127.0.0.1:" in first_line, self.log.read_text()
        self.address = first_line.split()[-1].rstrip("/")

    @property
    def port(self):
        return self.address.rpartition(":")[2]

    def add_user(self, name):
        self.command("user", "add", name, text=PASSWORD)

    def processes(self):
        tops = [each for each in (self.web, *self.workers) if each and each.poll() is None]
        return [process for top in tops for process in (top, *top.children(recursive=True))]

    def solving(self):
        """The children that compute."""
        workers = self.workers if self.database else _spawned_by(self.web)
        return [child for worker in workers if worker.is_running() for child in _spawned_by(worker)]

    def connect(self, patience=60):
        if self.database:
            return psycopg.connect(self.database, autocommit=True)
        return contextlib.closing(sqlite3.connect(self.data / "workbench.sqlite3", patience, isolation_level=None))

    def query(self, sql):
        with self.connect() as connection:
            cursor = connection.execute(sql)
            return cursor.fetchall() if cursor.description else None

    def field(self, run, name):
        return self.query(f"SELECT {name} FROM runs_run WHERE id = {run}")[0][0]

    def kill(self):
        kill(*self.processes())
        for process in filter(None, (self.web, *self.workers)):
            process.communicate()
        self.web, self.workers = None, []


def _spawned_by(process):
    found = []
    with contextlib.suppress(psutil.NoSuchProcess):
        found += (child for child in process.children() if "--multiprocessing-fork" in child.cmdline())
    return found
