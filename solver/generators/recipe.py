"""What all generators share: options that are defined once and checked, and a case that says how it was made."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import Field, dataclass, field, fields
from typing import Any, ClassVar

from solver.case.case import Document
from solver.case.tables import FORMAT
from solver.generators.draws import Draws


class OptionError(ValueError):
    """Options from which no case can be made."""

    def __init__(self, messages: Sequence[str]) -> None:
        super().__init__("\n".join(messages))
        self.messages = tuple(messages)


def whole(default: int | None, least: int, most: int, help: str) -> Any:
    return field(default=default, metadata={"type": int, "range": (least, most), "help": help})


def number(default: float | None, least: float, most: float, help: str) -> Any:
    return field(default=default, metadata={"type": float, "range": (least, most), "help": help})


def choice(default: str, choices: Sequence[str], help: str) -> Any:
    return field(default=default, metadata={"type": str, "choices": tuple(choices), "help": help})


def component_count(default: int) -> Any:
    return whole(default, 1, 100_000, "Components on all indentures together.")


def child_count(default: float) -> Any:
    return number(default, 1, 100, "The mean number of children of a component above the last indenture.")


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


@dataclass(frozen=True, kw_only=True)
class Recipe(ABC):
    """A generator with its options, which are its fields."""

    name: ClassVar[str]
    summary: ClassVar[str]
    analysis: ClassVar[str] = "lora"
    """The analysis that the case is made for."""

    seed: int = whole(1, 0, 2**63 - 1, "Another seed gives another case of the same kind.")

    def __post_init__(self) -> None:
        faults = [fault for option in fields(self) if (fault := _fault(option, getattr(self, option.name)))]
        if faults := faults or self.conflicts():
            raise OptionError(faults)

    def conflicts(self) -> list[str]:
        """Why options that are each in range do not go together."""
        return []

    @abstractmethod
    def tables(self) -> Document:
        """The settings and tables."""

    def document(self) -> Document:
        tables = {name: rows for name, rows in self.tables().items() if rows}
        about = {"name": f"Generated {self.name} case, seed {self.seed}", "notes": f"Invented by: {self.command()}"}
        return {"format": FORMAT, "settings": about | tables.pop("settings", {}), **tables}

    def command(self) -> str:
        values = ((option, getattr(self, option.name)) for option in fields(self))
        given = (
            f"{flag(option.name)} {option.metadata['type'](value)}"
            for option, value in values
            if value != option.default or option.name == "seed"
        )
        return " ".join(("lora generate", self.name, *given))

    def draws(self, purpose: str) -> Draws:
        return Draws(self.seed, purpose)


def _fault(option: Field[Any], value: Any) -> str | None:
    if value is None and option.default is None:
        return None
    if choices := option.metadata.get("choices"):
        sound, wanted = value in choices, f"one of {', '.join(choices)}"
    else:
        least, most = option.metadata["range"]
        sound = isinstance(value, int | option.metadata["type"]) and least <= value <= most
        wanted = f"a {'whole ' if option.metadata['type'] is int else ''}number from {least:,} to {most:,}"
    return None if sound else f"{flag(option.name)} is {value!r}, and must be {wanted}."
