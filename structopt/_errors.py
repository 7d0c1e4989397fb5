"""The errors for invalid input, and the pieces that their messages are made of."""

from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches
from itertools import islice
from typing import TypeAlias

# A path of keys and row numbers from the top of the model, such as ("elements", 13, "start").
Where: TypeAlias = tuple[str | int, ...]

# The start of each message about something that only a space model can have.
IS_PLANE = "the model is plane, since no node has a z"

MAX_QUOTED_LENGTH = 60
# Fuzzy matching is slow, and a model may have many thousands of ids.
MAX_SUGGESTION_CANDIDATES = 2000
MAX_COMPARED_LENGTH = 100


@dataclass(frozen=True)
class Fault:
    """Something wrong or suspect in a model's data. It becomes an `InputProblem` once its place in a file is known."""

    where: Where
    message: str


@dataclass(frozen=True)
class InputProblem:
    """One entry of `ModelError.problems`.

    Attributes:
        place: The file and the place in it: a sheet and cell, or a path such as `elements[3].start`. It may be empty.
        message: What is wrong, and often how to mend it.
    """

    place: str
    message: str

    def __str__(self) -> str:
        return f"{self.place}: {self.message}" if self.place else self.message


class ModelError(Exception):
    """Invalid input: a file that cannot be read, a model that makes no sense, or a wrong option.

    One error reports all that was found. `str(error)` has a line for each problem.

    Args:
        problems: What is wrong. Repeats are dropped.

    Attributes:
        problems: A list. Each entry has the texts `place`, such as a file's name and cell, and `message`.
    """

    def __init__(self, problems: Iterable[InputProblem]) -> None:
        self.problems = list(dict.fromkeys(problems))
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(str(problem) for problem in self.problems)


class ArgumentError(ModelError, ValueError):
    """An invalid argument or option. It is a ValueError too, as SciPy's would be."""


def refusal(place: object, message: str) -> ModelError:
    """An error with a single problem. `place` is usually the path of a file."""
    return ModelError([InputProblem(str(place), message)])


def quoted(value: object) -> str:
    """A user's value, cut short enough for a message. Text gets quotation marks."""
    text = str(value)
    if len(text) > MAX_QUOTED_LENGTH:
        text = text[: MAX_QUOTED_LENGTH - len("...")] + "..."
    return f'"{text}"' if isinstance(value, str) else text


def suggestion(word: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known word, with a leading space. It is empty if no word is near."""
    by_folded_name = {name.casefold(): name for name in islice(known, MAX_SUGGESTION_CANDIDATES)}
    matches = get_close_matches(word[:MAX_COMPARED_LENGTH].casefold(), by_folded_name, n=1)
    if not matches:
        return ""
    nearest = by_folded_name[matches[0]]
    return f" Did you mean {quoted(nearest)}?"
