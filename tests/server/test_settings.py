"""What the server refuses, and what it tells browsers and monitors."""

import re
from pathlib import Path

import pytest
import yaml

from lora_web import environment
from lora_web.environment import Refusal
from lora_web.runs import recovery
from lora_web.server import health
from lora_web.server.web import refuse_unsafe

ROOT = Path(__file__).parents[2]


@pytest.mark.parametrize(
    ("host", "changes", "remedy"),
    [
        ("0.0.0.0", {}, "Without sign-in"),
        ("::", {"PUBLIC_URL": "https://lora.example.com"}, "Without sign-in"),
        ("127.0.0.1", {"PUBLIC_URL": "https://lora.example.com"}, "Without sign-in"),
        ("127.0.0.1", {"TRUSTED_PROXY": "*"}, "Without sign-in"),
        ("0.0.0.0", {"SIGN_IN": True}, "LORA_PUBLIC_URL"),
        ("127.0.0.1", {"SIGN_IN": True, "SECRET_KEY": "secret"}, "LORA_SECRET_KEY"),
    ],
)
def test_an_unsafe_server_does_not_start(settings, host, changes, remedy):
    refuse_unsafe("::1")
    for name, value in changes.items():
        setattr(settings, name, value)
    with pytest.raises(Refusal, match=remedy):
        refuse_unsafe(host)


@pytest.mark.parametrize(
    "address", ["lora.example.com", "https://example.com/lora", "https://a:b", "https://[", "ftp://a"]
)
def test_a_bad_public_address_is_refused(monkeypatch, address):
    monkeypatch.setenv("LORA_PUBLIC_URL", address)
    with pytest.raises(Refusal, match="without a path"):
        environment.public_address()


@pytest.mark.parametrize("text", ["8 GB", "0", "-1", "1.5"])
def test_a_bad_limit_is_refused(monkeypatch, text):
    monkeypatch.setenv("LORA_MEMORY_LIMIT_MB", text)
    with pytest.raises(Refusal, match="LORA_MEMORY_LIMIT_MB"):
        environment.whole_number("LORA_MEMORY_LIMIT_MB", 1)


@pytest.mark.parametrize("address", ["mysql://a:hidden@b/c", "postgres://a:hidden@b", "postgres://a:hidden/x@b/c"])
def test_a_bad_database_address_is_refused_without_its_password(address, recwarn):
    with pytest.raises(Refusal) as refusal:
        environment.postgres_at(address)
    assert "hidden" not in f"{refusal.value}{[str(each.message) for each in recwarn]}"


@pytest.mark.parametrize("address", ["/", "/nowhere/", "/static/app.css", "/api/v1/"])
def test_every_answer_carries_the_content_security_policy(db, client, address):
    policy = client.head(address)["Content-Security-Policy"]
    assert policy.startswith("default-src 'self';")
    assert "unsafe" not in policy


def test_health_needs_no_sign_in_and_knows_the_workers(db, client, settings, monkeypatch):
    settings.SIGN_IN = True
    monkeypatch.setattr(health, "reach_broker", lambda: True)
    assert client.get("/health/").json()["status"] == "degraded"
    recovery.sign_on("somewhere:1")
    parts = {"database": True, "broker": True, "disk": True}
    assert client.get("/health/").json() == {"status": "ok", **parts, "workers": 1, "listening": 1}
    recovery.sign_on("somewhere:2", is_listening=False)
    assert client.get("/health/").json() == {"status": "degraded", **parts, "workers": 2, "listening": 1}


def test_compose_has_no_default_secret_and_publishes_only_the_web_server_on_loopback():
    text = (ROOT / "docker-compose.yml").read_text()
    assert set(re.findall(r"\$\{\w*(?:PASSWORD|SECRET)\w*(..)", text)) == {":?"}
    compose = yaml.safe_load(text)
    services = compose["services"]
    assert [port for each in services.values() for port in each.get("ports", ())] == ["127.0.0.1:8000:8000"]
    assert [name for name, each in services.items() if "healthcheck" not in each] == ["migrate"]
    mounted = {volume.split(":")[0] for each in services.values() for volume in each.get("volumes", ())}
    assert mounted == set(compose["volumes"])
    for name in ("web", "worker"):
        assert services[name]["depends_on"]["migrate"] == {"condition": "service_completed_successfully"}


def test_the_image_runs_unprivileged_and_copies_only_what_is_let_in():
    lines = (ROOT / "Dockerfile").read_text().splitlines()
    assert [line for line in lines if line.startswith("USER")] == ["USER 10001"]
    copied = {name for line in lines if re.match("COPY [^-]", line) for name in line.split()[1:-1]}
    assert copied == set(re.findall("^!(.*)", (ROOT / ".dockerignore").read_text(), re.MULTILINE))
    assert all((ROOT / name).exists() for name in copied)


def test_the_manual_names_every_variable():
    sources = (path.read_text(encoding="utf-8") for path in (ROOT / "lora_web").rglob("*.py"))
    variables = {name for source in sources for name in re.findall(r'"(LORA_[A-Z_]+)"', source)}
    assert variables <= set(re.findall(r"LORA_[A-Z_]+", (ROOT / "docs/server.md").read_text(encoding="utf-8")))
