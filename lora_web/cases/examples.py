"""The example cases that come with the product."""

import json
from dataclasses import dataclass
from functools import cache

from lora_web.folders import bundled
from solver import load_case
from solver.facade.inputs import Document


@dataclass(frozen=True)
class Example:
    slug: str
    document: Document


@cache
def examples() -> dict[str, Example]:
    """By file name, the smallest first."""
    files = sorted(bundled("examples").glob("*.json"), key=lambda file: file.stat().st_size)
    return {file.stem: Example(file.stem, load_case(json.loads(file.read_bytes())).to_document()) for file in files}
