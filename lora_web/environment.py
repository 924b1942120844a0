"""Reading settings from environment variables. A blank one counts as not set."""

import os
import re
from typing import Any
from urllib.parse import urlsplit

import environ

_LOG_LEVELS = ("DEBUG", "INFO", "WARNING", "ERROR")


class Refusal(Exception):
    """Why a command does not go ahead. The message gives the cause and the remedy."""


def whole_number(name: str, default: int) -> int:
    text = os.environ.get(name, "").strip() or str(default)
    if not text.isdecimal() or int(text) < 1:
        raise Refusal(f"{name} is {text!r}. Set it to a whole number above 0, such as {default}.")
    return int(text)


def is_on(name: str) -> bool:
    text = os.environ.get(name, "").strip() or "0"
    if text not in ("0", "1"):
        raise Refusal(f"{name} is {text!r}. Set it to 1 or 0.")
    return text == "1"


def log_level(default: str) -> str:
    level = os.environ.get("LORA_LOG_LEVEL", "").strip().upper() or default
    if level not in _LOG_LEVELS:
        raise Refusal(f"LORA_LOG_LEVEL is {level!r}. Choose from: {', '.join(_LOG_LEVELS)}.")
    return level


def public_address() -> str:
    address = os.environ.get("LORA_PUBLIC_URL", "").strip().rstrip("/").lower()
    try:
        parts = urlsplit(address)
        is_sound = (
            parts.hostname and parts.port != 0 and address in (f"http://{parts.netloc}", f"https://{parts.netloc}")
        )
    except ValueError:
        is_sound = False
    if address and not is_sound:
        raise Refusal(f"LORA_PUBLIC_URL is {address!r}. Give an address without a path, as in https://lora.example.com")
    return address


def redis_address() -> str:
    """Kombu takes every ; for the start of a further address, even one in a password."""
    return re.sub(r";(?!rediss?://)", "%3B", os.environ.get("REDIS_URL", ""))


def postgres_at(address: str) -> dict[str, Any]:
    """The message leaves the address out, as it may hold a password."""
    refusal = Refusal(
        "DATABASE_URL must look like postgres://USER:PASSWORD@HOST/DATABASE, with special characters percent-encoded."
    )
    if not address.startswith(("postgres://", "postgresql://")):
        raise refusal
    try:
        database: dict[str, Any] = environ.Env.db_url_config(address)
    except ValueError:
        raise refusal from None
    if not database.get("NAME"):
        raise refusal
    return database
