"""The first steps of every process that uses the database."""

import os
import secrets

import django

from lora_web.environment import Refusal
from lora_web.folders import data_folder, move_data_to_safety, secret_key_file


def set_up_django(only_reads: bool = False) -> None:
    if only_reads:
        # Nothing will be signed, so the folder's own key need be neither made nor read.
        os.environ["LORA_SECRET_KEY"] = secrets.token_urlsafe(50)
    # A server that is given its key needs no folder at all.
    elif not (os.environ.get("DATABASE_URL") and os.environ.get("LORA_SECRET_KEY")):
        try:
            _prepare_data_folder()
        except OSError as error:
            raise Refusal(
                f"Cannot keep data in {data_folder()}: {error}. Choose another folder with --data."
            ) from error
    os.environ["DJANGO_SETTINGS_MODULE"] = "lora_web.settings"
    django.setup()


def _prepare_data_folder() -> None:
    move_data_to_safety()
    data_folder().mkdir(mode=0o700, parents=True, exist_ok=True)
    key_file = secret_key_file()
    key_file.touch(mode=0o600)
    if not key_file.read_text():
        key_file.write_text(secrets.token_urlsafe(50))
