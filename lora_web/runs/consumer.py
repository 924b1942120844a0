"""Celery's consumer, as a thread of the worker."""

import logging
import os
import threading
from collections.abc import Callable

from celery import bootsteps
from django.conf import settings

from lora_web.celery import LOOK_FOR_WORK, app

logger = logging.getLogger(__name__)


def consume(task: Callable[[], None], slots: int, listening: threading.Event, leave: threading.Event) -> None:
    """Carries out `task` for each message. `listening` is set for as long as messages can arrive."""

    class Listening(bootsteps.StartStopStep):
        """Celery starts it once it has the queue, and stops it when it loses the broker."""

        requires = ("celery.worker.consumer.tasks:Tasks",)

        def start(self, consumer: object) -> None:
            listening.set()

        def stop(self, consumer: object) -> None:
            listening.clear()

        shutdown = stop

    @app.task(name=LOOK_FOR_WORK, shared=False)
    def look_for_work() -> None:
        task()

    app.steps["consumer"].add(Listening)
    # Django's checks would load every page's code into the worker.
    os.environ["CELERY_SKIP_CHECKS"] = "1"
    options = {"without_gossip": True, "without_mingle": True, "without_heartbeat": True}
    while not leave.is_set():
        try:
            # Threads suffice, as each only watches the child process that solves.
            app.WorkController(pool_cls="threads", concurrency=slots, **options).start()
        except Exception:
            logger.exception("Celery cannot take tasks, so runs start a little later.")
        finally:
            listening.clear()
        leave.wait(settings.SILENCE_SECONDS)
