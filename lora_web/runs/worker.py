"""A worker: a few slots that take work in turn, and a round that needs no broker."""

import contextlib
import functools
import logging
import os
import socket
import threading
import time
from collections.abc import Iterator

from django.conf import settings
from django.db import connection

from lora_web import disk
from lora_web.runs import messages, recovery, supervision
from lora_web.runs.consumer import consume
from lora_web.runs.models import Work, WorkerSign
from lora_web.runs.scheduling import runs_in_line
from lora_web.runs.watching import DATABASE_AWAY, Child

logger = logging.getLogger(__name__)


def machine_prefix() -> str:
    return f"{socket.gethostname()}:"


def rounds(leave: threading.Event) -> Iterator[None]:
    while not leave.is_set():
        yield
        leave.wait(settings.ROUND_SECONDS)


def _in_brief(error: Exception) -> str:
    return "the disk is full" if disk.is_full(error) else type(error).__name__


class Patrol:
    """Recovers silent work. After the database was away or the computer slept, workers first get time to be heard."""

    def __init__(self) -> None:
        self._patient_until = 0.0
        self._last_round = time.time()

    @contextlib.contextmanager
    def guarded(self) -> Iterator[None]:
        try:
            yield
        except Exception as error:
            if disk.is_full(error):
                disk.failed_writes.note()
            if time.monotonic() > self._patient_until:
                logger.error("A round failed: %s", error, exc_info=not isinstance(error, DATABASE_AWAY))
            self._patient_until = time.monotonic() + settings.SILENCE_SECONDS
            connection.close()

    def recover(self, alive: frozenset[Work] = frozenset()) -> None:
        # Heartbeats age by the time of day, which runs on in sleep.
        if time.time() - self._last_round > settings.SILENCE_SECONDS / 2:
            self._patient_until = time.monotonic() + settings.SILENCE_SECONDS
        self._last_round = time.time()
        if time.monotonic() > self._patient_until:
            recovery.recover_silent(alive)

    def run(self, leave: threading.Event) -> None:
        for _ in rounds(leave):
            with self.guarded():
                self.recover()


class Worker:
    def __init__(self, slots: int) -> None:
        self.name = f"{machine_prefix()}{os.getpid()}"
        self.leave = threading.Event()
        self._slots = slots
        self._free = threading.Semaphore(slots)
        self._held: set[Work] = set()

    def run(self) -> None:
        """Returns once `leave` is set and all work has been handed back."""
        listening = threading.Event()
        task = functools.partial(self.look_for_work, "a Celery task")
        threading.Thread(target=consume, args=(task, self._slots, listening, self.leave), daemon=True).start()
        # Or the first sign would say that the consumer is dead.
        listening.wait(settings.ROUND_SECONDS)
        logger.info("Worker %s computes %s at a time.", self.name, self._slots)
        patrol = Patrol()
        for _ in rounds(self.leave):
            with patrol.guarded():
                recovery.sign_on(self.name, listening.is_set())
                patrol.recover(frozenset(self._held))
                # This makes up for messages that were lost, or never sent.
                if (free := self._slots - len(self._held)) and runs_in_line():
                    for _ in range(free):
                        threading.Thread(target=self.look_for_work, daemon=True).start()
        for _ in range(self._slots):
            self._free.acquire()
        with patrol.guarded():
            WorkerSign.objects.filter(name=self.name).delete()
        logger.info("Worker %s has stopped.", self.name)

    def ask_to_leave(self) -> None:
        """For a signal handler, which may have interrupted a holder of the event's lock."""
        threading.Thread(target=self.leave.set).start()

    def look_for_work(self, prompt: str = "polling") -> None:
        """Computes whatever is next in line until nothing is, if a slot is free."""
        if not self._free.acquire(blocking=False):
            return
        child = None
        try:
            while not self.leave.is_set() and (
                work := next(filter(None, map(supervision.claim, runs_in_line())), None)
            ):
                self._held.add(work)
                logger.info(
                    "%s (%s) starts on %s after %s, attempt %s.", work, work.run.kind, self.name, prompt, work.attempt
                )
                try:
                    child = self._carry_out(work, child)
                finally:
                    self._held.discard(work)
        except DATABASE_AWAY as error:
            logger.warning("The database does not answer: %s", error)
        finally:
            if child:
                child.close()
            connection.close()
            self._free.release()

    def _carry_out(self, work: Work, child: Child | None) -> Child | None:
        """Returns the child process if its run has more to do."""
        ending: messages.Ending | None
        try:
            if child and child.run_id != work.run.pk:
                child.close()
                child = None
            child = child or Child(work.run)
            ending = child.compute(work, self.leave)
        except Exception as error:
            logger.exception("%s could not be computed.", work)
            ending = messages.Interrupted(f"The worker could not compute it ({_in_brief(error)}).")
        if child and not isinstance(ending, messages.Split | messages.Found):
            child.close()
            child = None
        if ending:
            self._store(work, ending)
        return child

    def _store(self, work: Work, ending: messages.Ending) -> None:
        """If even the failure cannot be stored, the work falls silent and is recovered."""
        deadline = time.monotonic() + settings.SILENCE_SECONDS
        while True:
            try:
                return supervision.settle(work, ending)
            except Exception as error:
                connection.close()
                if isinstance(error, DATABASE_AWAY) and time.monotonic() < deadline and not self.leave.wait(1):
                    continue
                logger.exception("The outcome of %s could not be stored.", work)
                cause = f"The result could not be stored ({_in_brief(error)})."
                outcome = messages.Interrupted(cause) if isinstance(error, DATABASE_AWAY) else messages.Failed(cause)
                with contextlib.suppress(*DATABASE_AWAY):
                    supervision.settle(work, outcome)
                return None
