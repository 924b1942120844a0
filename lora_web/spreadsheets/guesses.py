"""Every guess that a reading makes, and the choices by which a user corrects it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

from lora_web.spreadsheets.findings import Finding, Place
from solver.facade.inputs import quoted

Choices = Mapping[str, str]
"""`topic`, or `topic:scope` for one file, sheet or column, to the chosen value. `Guess.key` is such a key."""

IGNORE = "ignore"
QUESTION = "Question"
UNUSED_CHOICE = "Choice not used"
_MOST_LISTED = 8


@dataclass(frozen=True)
class Scope:
    """What a guess is about: all inputs, a file, a sheet or a column."""

    place: Place
    names: tuple[str, ...] = ("",)
    """What a choice may call it, from its one full name to the widest."""
    short: str = ""
    """The shortest of them that means nothing else among these inputs."""

    def sheet(self, name: str, only_one: bool) -> "Scope":
        if not name:
            return self
        full = f"{self.place.file}/{name}"
        short = self.short if only_one else full if self.short else name
        return Scope(replace(self.place, sheet=name), (full, name, *self.names), short)

    def column(self, letter: str, header: str, repeated: bool = False) -> "Scope":
        words = [word for word in (letter, header) if word]
        names = tuple(f"{wider}/{word}" if wider else word for wider in self.names for word in words)
        word = header if header and not repeated else letter
        label = f"{letter} ({header})" if header and letter else word
        return Scope(replace(self.place, column=label), names, f"{self.short}/{word}" if self.short else word)

    def at(self, row: int | None) -> Place:
        return Place(self.place.file, self.place.sheet, row, self.place.column)

    def option(self, topic: str, value: str) -> str:
        """The command-line option that makes this choice."""
        argument = f"{self.short}={value}" if self.short else value
        plain = argument and all(letter.isalnum() or letter in "=-_./," for letter in argument)
        if plain and not argument.startswith("-"):
            return f"--{topic} {argument}"
        quote = "'" if any(letter in argument for letter in '$`"!') and "'" not in argument else '"'
        return f"--{topic}{'=' if argument.startswith('-') else ' '}{quote}{argument}{quote}"


@dataclass(frozen=True)
class Guess:
    topic: str
    scope: Scope
    label: str
    value: str | None
    """None while it is an open question."""
    options: Mapping[str, str]
    """Each value that may be chosen, with its words for the user. Empty where the value is typed."""
    reason: str
    """Why this was guessed, or why it has to be asked."""
    chosen: bool
    """The value is the user's own."""

    @property
    def key(self) -> str:
        return f"{self.topic}:{self.scope.names[0]}" if self.scope.names[0] else self.topic

    @property
    def place(self) -> Place:
        return self.scope.place

    def option(self, value: str) -> str:
        return self.scope.option(self.topic, value)


class Notes:
    """Collects the guesses and findings of one reading."""

    def __init__(self, choices: Choices) -> None:
        self._choices = {key: str(value).strip() for key, value in choices.items()}
        self._keys = {key.casefold(): key for key in choices}
        self._used: set[str] = set()
        self._recalled: dict[str, str] = {}
        self.guesses: list[Guess] = []
        self.findings: list[Finding] = []
        self.incomplete = False
        """A table could not be read, so that checks across tables would mislead."""

    def choice(self, topic: str, scope: Scope) -> str | None:
        for name in scope.names:
            wanted = f"{topic}:{name}" if name else topic
            if (key := wanted if wanted in self._choices else self._keys.get(wanted.casefold())) is not None:
                self._used.add(key)
                return self._choices[key]
        return next(
            (self._recalled[key] for name in scope.names if (key := f"{topic}:{name}".casefold()) in self._recalled),
            None,
        )

    def scopes_of(self, topic: str) -> list[str]:
        """The names under which the user made choices of this topic."""
        return [key.partition(":")[2] for key in self._choices if key.partition(":")[0] == topic]

    def recall(self, topic: str, name: str, value: str) -> None:
        """A choice from a saved layout. It yields to the user's own, and need not apply to anything."""
        self._recalled[f"{topic}:{name}".casefold()] = value

    def forget(self, topic: str, name: str) -> None:
        self._recalled.pop(f"{topic}:{name}".casefold(), None)

    def settle(
        self,
        topic: str,
        scope: Scope,
        label: str,
        options: Mapping[str, str],
        guess: str | None,
        reason: str = "",
        most: int = 11,
    ) -> Guess:
        """The user's choice, or else the guess. Without either it is a question, which counts as an error.

        The question's remedy names the first `most` options.
        """
        if options and self._recalled.get(f"{topic}:{scope.names[0]}".casefold(), "") not in options:
            self.forget(topic, scope.names[0])
        value = choice = self.choice(topic, scope)
        if choice is None:
            value = guess
        elif options and choice not in options:
            value = next((option for option in options if option.casefold() == choice.casefold()), None)
            reason = reason if value else f"{quoted(choice)} is not a choice for: {label.lower()}."
        settled = Guess(topic, scope, label, value, options, reason, choice is not None and value is not None)
        self.guesses.append(settled)
        if value is None:
            self.incomplete = True
            first, *others = options
            remedy = f"Settle it with {settled.option(first)}" + (
                f", or choose {listed(others, 'or', most - 1)}" * bool(others)
            )
            self.error(QUESTION, scope.place, reason, f"{remedy}.")
        return settled

    def error(self, kind: str, place: Place, message: str, remedy: str) -> None:
        self.findings.append(Finding("error", kind, place, message, remedy))

    def warn(self, kind: str, place: Place, message: str, remedy: str = "") -> None:
        self.findings.append(Finding("warning", kind, place, message, remedy))

    def report_unused(self) -> None:
        for key in (key for key in self._choices if key not in self._used):
            topic, _, name = key.partition(":")
            option = Scope(Place(), short=name).option(topic, self._choices[key])
            remedy = "Check the name of the file, sheet or column, or leave it out."
            self.warn(UNUSED_CHOICE, Place(), f"{option} applies to nothing in these inputs.", remedy)


def listed(words: Iterable[object], conjunction: str = "and", most: int = _MOST_LISTED) -> str:
    texts = [str(word) for word in words]
    if len(texts) > most:
        texts[most:] = [f"{len(texts) - most:,} more"]
    return f"{', '.join(texts[:-1])} {conjunction} {texts[-1]}" if len(texts) > 1 else "".join(texts)
