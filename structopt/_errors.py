"""The error for invalid input."""

from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches
from itertools import islice
from typing import TypeAlias

# Keys and row numbers from the top of the model, such as ("elements", 13, "start").
Where: TypeAlias = tuple[str | int, ...]


@dataclass(frozen=True)
class Fault:
    """Something wrong or suspect, at a place that is not yet put in the words of its file."""

    where: Where
    message: str


@dataclass(frozen=True)
class InputProblem:
    """One entry of `ModelError.problems`."""

    place: str
    message: str

    def __str__(self) -> str:
        return f"{self.place}: {self.message}" if self.place else self.message


class ModelError(Exception):
    """Invalid input. `problems` lists everything found, each with its `place` and `message`."""

    def __init__(self, problems: Iterable[InputProblem]) -> None:
        self.problems = list(dict.fromkeys(problems))
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


class ArgumentError(ModelError, ValueError):
    """An invalid argument or option. It is a ValueError too, as SciPy's would be."""


def refusal(place: object, message: str) -> ModelError:
    return ModelError([InputProblem(str(place), message)])


def quoted(value: object) -> str:
    """A user's value, short enough for a message."""
    text = str(value)
    text = text if len(text) <= 60 else text[:57] + "..."
    return f'"{text}"' if isinstance(value, str) else text


def suggestion(word: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known word, with a leading space, or nothing."""
    # Comparing is slow, and a model may have many thousands of ids.
    folded = {name.casefold(): name for name in islice(known, 2000)}
    close = get_close_matches(word[:100].casefold(), folded, n=1)
    return f" Did you mean {quoted(folded[close[0]])}?" if close else ""
