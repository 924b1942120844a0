"""The broker or the database fails."""

import contextlib
import os
import signal
import sqlite3

import kombu
import pytest
from celery import Celery

from lora_web.celery import LOOK_FOR_WORK
from tests.faults.product import User
from tests.faults.services import Redis, wait_until


def broker_of(product):
    return product.environment.get("REDIS_URL", f"sqla+sqlite:///{product.data / 'queue.sqlite3'}")


def plans_of(product, run):
    return product.query(f"SELECT count(*) FROM plans_plan WHERE run_id = {run}")[0][0]


@contextlib.contextmanager
def broker_down(product, request):
    if product.database:
        redis = request.getfixturevalue("servers")[1]
        redis.kill()
        yield
        redis.start()
    else:
        with contextlib.closing(sqlite3.connect(product.data / "queue.sqlite3", 60, isolation_level=None)) as queue:
            queue.execute("CREATE TRIGGER down BEFORE INSERT ON kombu_message BEGIN SELECT RAISE(FAIL, 'down'); END")
            yield
            queue.execute("DROP TRIGGER down")


def test_runs_start_and_finish_while_the_broker_is_down(product, user, request):
    with broker_down(product, request):
        assert user.result(user.start())["total_cost"] == pytest.approx(11_550)
        assert "The broker took no message" in product.log.read_text()
        if product.database:
            health = user.request("GET", "/health/")
            assert (health.status_code, health.json()["broker"]) == (200, False)
            wait_until(lambda: user.request("GET", "/health/").json()["listening"] == 0)
    wait_until(lambda: user.request("GET", "/health/").json()["status"] == "ok")
    if product.database:
        # The workers listen to the new Redis.
        with kombu.Connection(broker_of(product)) as broker:
            send(broker)
            wait_until(lambda: broker.default_channel.queue_declare("lora").message_count == 0)


def send(broker):
    Celery(set_as_current=False).send_task(LOOK_FOR_WORK, connection=broker, queue="lora", ignore_result=True)


def test_a_task_that_is_delivered_again_gives_one_result(product, user):
    run = user.await_progress(user.start_long())
    options = {"visibility_timeout": 0} if product.database else {}
    with kombu.Connection(broker_of(product), transport_options=options) as broker:
        channel = broker.default_channel
        for _ in range(3):
            send(broker)
        if product.database:
            # What any worker does to the tasks that have outlasted the visibility timeout.
            channel.qos.restore_visible(interval=1)
        wait_until(lambda: channel.queue_declare("lora").message_count == 0 or len(product.solving()) > 1)
    assert len(product.solving()) == 1
    user.stop_and_keep(run)
    assert (product.field(run, "attempt"), plans_of(product, run)) == (1, 1)


@pytest.mark.only_on("team")
def test_a_solve_outlives_a_crash_of_the_database(product, user, servers):
    run = user.await_progress(user.start_long())
    (child,) = product.solving()
    servers[0].kill()
    assert user.request("GET", "/health/").status_code == 503
    wait_until(lambda: "goes on without the database" in product.log.read_text())
    servers[0].start()
    wait_until(lambda: user.request("GET", "/health/").ok)
    user.session.close()
    assert product.solving() == [child]
    assert user.stop_and_keep(run)["status"] == "feasible"
    assert product.field(run, "attempt") == 1


def test_a_dead_consumer_fails_both_checks_while_polling_does_the_work(install, tmp_path):
    product = install("team")
    product.command("migrate")
    product.add_user("planner")
    (tmp_path / "packaging.py").write_text("raise ImportError('as if it were not installed')")
    path = os.pathsep.join(filter(None, [str(tmp_path), os.environ.get("PYTHONPATH")]))
    product.workers.append(product.launch("worker", PYTHONPATH=path))
    user = User(product.start(workers=1)).sign_in("planner")
    assert user.result(user.start())["status"] == "optimal"
    assert "after polling" in product.log.read_text()
    assert "as if it were not installed" in product.log.read_text()
    assert user.request("GET", "/health/").json()["status"] == "degraded"
    assert "do not reach worker" in product.command("worker", "--check", status=1)
    assert "No worker takes" in product.command("serve", "--check", "--port", product.port, status=1)
    product.kill()


def test_a_semicolon_may_be_in_the_password_of_redis(install, open_up):
    with contextlib.closing(Redis(["redis-server", "--save", "", "--requirepass", "a;b"], "a;b")) as redis:
        product = install("team")
        product.environment["REDIS_URL"] = f"redis://:a;b@127.0.0.1:{redis.start().port}/0"
        product.command("migrate")
        open_up(product).await_start_by_task()
        product.kill()


def test_a_worker_and_the_web_server_wait_for_the_database_but_not_for_a_wrong_name(install, servers):
    product = install("team")
    product.command("migrate")
    assert "does not exist" in product.command("worker", status=2, DATABASE_URL=servers[0].url("misspelt"))
    servers[0].kill()
    patient, impatient = product.workers = [product.launch("worker") for _ in range(2)]
    product.web = product.launch("serve", "--port", "0")
    wait_until(lambda: product.log.read_text().count("Waiting for PostgreSQL") == 3)
    impatient.send_signal(signal.SIGTERM)
    assert impatient.wait(30) == 0
    servers[0].start()
    product.adopt_web(product.web)
    wait_until(lambda: User(product).request("GET", "/health/").json()["status"] == "ok")
    assert patient.poll() is None
    product.kill()
