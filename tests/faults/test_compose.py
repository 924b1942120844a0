"""The very commands and variables of docker-compose.yml and the Dockerfile, with local servers for the containers."""

import contextlib
import re
import secrets
import shlex
import subprocess
import sys
from pathlib import Path

import psycopg
import yaml

from tests.faults import services
from tests.faults.product import LORA, PASSWORD, Product, User

ROOT = Path(__file__).parents[2]


def compose_with(variables):
    def value(found):
        name, kind = found.groups()
        return variables[name] if kind == "?" else variables.get(name, "")

    return yaml.safe_load(re.sub(r"\$\{(\w+):([?-])[^}]*\}", value, (ROOT / "docker-compose.yml").read_text()))


class BehindProxy(User):
    """Sends what a TLS proxy would pass on."""

    def request(self, method, path, headers=None, client="192.0.2.1", **details):
        passed = {"Host": "lora.example.com", "X-Forwarded-Proto": "https", "X-Forwarded-For": f"192.0.2.99, {client}"}
        cookies = "; ".join(f"{cookie.name}={cookie.value}" for cookie in self.session.cookies)
        headers = {**passed, "Origin": "https://lora.example.com", "Cookie": cookies, **(headers or {})}
        return super().request(method, path, headers=headers, allow_redirects=False, **details)


def test_the_services_start_are_healthy_and_solve_behind_a_proxy(servers, tmp_path):
    postgres = servers[0].start()
    given = {name: secrets.token_hex(32) for name in ("POSTGRES_PASSWORD", "REDIS_PASSWORD", "LORA_SECRET_KEY")}
    compose = compose_with(given | {"LORA_PUBLIC_URL": "https://lora.example.com"})["services"]
    with psycopg.connect(postgres.url("postgres"), autocommit=True) as connection:
        connection.execute(f"CREATE USER {compose['postgres']['environment']['POSTGRES_USER']}")
        connection.execute(f"CREATE DATABASE {compose['postgres']['environment']['POSTGRES_DB']} OWNER lora")

    def arguments(command):
        assert command[0] == "lora"
        return command[1:]

    def check(service):
        return compose[service]["healthcheck"]["test"][1:]

    with contextlib.ExitStack() as stack:
        redis = services.Redis(compose["redis"]["command"], given["REDIS_PASSWORD"])
        stack.enter_context(contextlib.closing(redis)).start()
        image = dict(re.findall(r"(LORA_\w+)=(\S+)", (ROOT / "Dockerfile").read_text()))
        assert image == {"LORA_HOST": "0.0.0.0", "LORA_PORT": compose["web"]["ports"][0].rpartition(":")[2]}
        variables = compose["web"]["environment"] | {"LORA_HOST": "127.0.0.1", "LORA_PORT": str(services.free_port())}
        variables["DATABASE_URL"] = variables["DATABASE_URL"].replace("@postgres:5432", f"@127.0.0.1:{postgres.port}")
        variables["REDIS_URL"] = variables["REDIS_URL"].replace("@redis:6379", f"@127.0.0.1:{redis.port}")
        product = Product(tmp_path, **variables)
        stack.callback(product.kill)

        subprocess.run([*check("postgres"), "--port", str(postgres.port)], check=True)
        program, *words = check("redis")
        redis_environment = product.environment | compose["redis"]["environment"]
        subprocess.run([program, "-p", str(redis.port), *words], env=redis_environment, check=True)
        assert "lora migrate" in product.command(*arguments(compose["web"]["command"]), status=2)
        product.command(*arguments(check("web")), status=1)
        product.command(*arguments(compose["migrate"]["command"]))
        product.workers.append(product.launch(*arguments(compose["worker"]["command"])))
        product.adopt_web(product.launch(*arguments(compose["web"]["command"])))
        product.command("user", "add", "planner", "--admin", text=PASSWORD)

        planner = BehindProxy(product)
        planner.submit("/sign-in/", username="planner", password="a wrong password")
        assert product.query("SELECT address FROM accounts_passwordattempt") == [("192.0.2.1",)]
        assert planner.sign_in("planner").result(planner.start())["status"] == "optimal"
        assert all(cookie.secure for cookie in planner.session.cookies)
        assert "max-age" in planner.request("GET", "/").headers["Strict-Transport-Security"]
        plain = planner.request("GET", "/", {"X-Forwarded-Proto": "http"})
        assert plain.headers["Location"] == "https://lora.example.com/"

        assert '"status": "ok"' in product.command(*arguments(check("web")))
        product.command(*arguments(check("worker")))
        deploy = [sys.executable, ROOT / "manage.py", "check", "--deploy", "--fail-level", "WARNING"]
        subprocess.run(deploy, env=product.environment, check=True)
        log = product.log.read_text()
        assert "192.0.2.1 planner POST /api/v1/cases/ 201" in log
        assert not any(secret in log for secret in (*given.values(), PASSWORD, planner.token["Authorization"][7:]))
        assert not product.data.exists()


def test_the_manuals_restore_brings_the_backup_in_as_the_containers_own_user(install, tmp_path):
    """A shell function stands in for Docker: it runs a container's command in a folder that is the volume."""
    old, new = install("team"), install("team")
    old.command("migrate")
    old.add_user("planner")
    old.command("backup", tmp_path / "monday.zip")
    volume = tmp_path / "volume"
    volume.mkdir()
    stand_in = f"""
        lora() {{ {shlex.join(LORA)} "$@"; }}
        docker() {{
            [ "$2" = run ] || return 0
            while [ "$1" != web ]; do shift; done
            (shift; cd volume; "$@")
        }}
    """
    (steps,) = re.findall(r"```sh\n(docker compose stop.*?)```", (ROOT / "docs/server.md").read_text(), re.DOTALL)
    subprocess.run(["bash", "-ec", stand_in + steps], cwd=tmp_path, env=new.environment, check=True)
    assert new.query("SELECT username FROM accounts_user") == [("planner",)]
    assert (volume / "monday.zip").stat().st_mode & 0o777 == 0o600
