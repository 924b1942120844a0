"""Where the product's own files and the user's data are."""

import os
import sys
from pathlib import Path

import platformdirs

from lora_web.windows import DataFolders

DATA_VARIABLE = "LORA_DATA_DIR"
_PACKAGE = Path(__file__).resolve().parent


def bundled(name: str) -> Path:
    """The folder `templates`, `static`, `docs` or `examples`: inside the package in a wheel, beside it in a clone."""
    in_wheel = _PACKAGE / "bundled" / name
    return in_wheel if in_wheel.is_dir() else _PACKAGE.parent / name


def data_folder() -> Path:
    if chosen := os.environ.get(DATA_VARIABLE):
        return Path(chosen).expanduser().resolve()
    return _on_windows().current() if sys.platform == "win32" else _usual_folder()


def move_data_to_safety() -> None:
    if sys.platform == "win32" and not os.environ.get(DATA_VARIABLE):
        _on_windows().rescue()


def _usual_folder() -> Path:
    return platformdirs.user_data_path("lora-workbench", False)


def _on_windows() -> DataFolders:
    return DataFolders(usual=_usual_folder(), safe=Path.home() / "LORA Workbench", python_home=sys.base_prefix)


def secret_key_file() -> Path:
    return data_folder() / "secret-key"
