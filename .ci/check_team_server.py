"""Runs a team server from an installed wheel. Its one argument is that installation's `bin` folder.

This script needs the development packages; the product that it starts must do without them.
"""

import contextlib
import subprocess
import sys
import tempfile
from pathlib import Path

from tests.faults.product import Product, User
from tests.faults.services import Postgres, Redis, wait_until

_WHEEL_ALONE = """
import importlib.util, pathlib, sys, lora_web
assert pathlib.Path(lora_web.__file__).is_relative_to(sys.prefix), "this is the clone, not the wheel"
assert not importlib.util.find_spec("pytest"), "the development packages are installed"
"""


def check(product: Product, redis: Redis) -> None:
    product.command("migrate")
    product.add_user("planner")
    user = User(product.start(workers=1)).sign_in("planner")
    wait_until(lambda: user.request("GET", "/health/").json()["status"] == "ok", seconds=60)
    checks = (["worker", "--check"], ["serve", "--check", "--port", product.port])
    for command in checks:
        product.command(*command)
    assert user.result(user.await_start_by_task())["status"] == "optimal"
    redis.kill()
    wait_until(lambda: user.request("GET", "/health/").json()["listening"] == 0)
    for command in checks:
        product.command(*command, status=1)


def main(programs: Path) -> None:
    with (
        tempfile.TemporaryDirectory() as folder,
        contextlib.closing(Postgres()) as postgres,
        contextlib.closing(Redis()) as redis,
    ):
        addresses = {"DATABASE_URL": postgres.start().new_database(), "REDIS_URL": redis.start().new_database()}
        product = Product(Path(folder), program=[programs / "lora"], PYTHONPATH="", **addresses)
        subprocess.run([programs / "python", "-c", _WHEEL_ALONE], env=product.environment, cwd=folder, check=True)
        product.log.touch()
        try:
            check(product, redis)
        except BaseException:
            print(product.log.read_text(), file=sys.stderr)
            raise
        finally:
            product.kill()
    print("The team server works from the wheel, and a Celery task starts its run.")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
