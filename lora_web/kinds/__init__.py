"""The kinds of run. Each is a module here, named as the kind, that defines `KIND`; a plain question needs none."""

import importlib
import pkgutil

from lora_web.runs.kinds import Kind
from lora_web.studies.kinds import question_kind
from solver.facade.questions import QUESTIONS


def find(name: str) -> Kind:
    if name in {module.name for module in pkgutil.iter_modules(__path__)}:
        kind: Kind = importlib.import_module(f"{__name__}.{name}").KIND
        return kind
    if name in QUESTIONS:
        return question_kind(name)
    raise LookupError(f"There is no kind of run named {name!r}.")
