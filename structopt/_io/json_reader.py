"""JSON text to plain data."""

import json
import re
from collections import Counter
from collections.abc import Iterator
from itertools import accumulate
from typing import Any

from structopt._errors import Fault, InputProblem, Where, quoted, refusal
from structopt._io.decoding import decoded
from structopt._model.messages import Source
from structopt._model.size_limits import MOST_NESTING


def read_json(content: bytes, name: str) -> tuple[object, Source]:
    repeats: dict[int, list[str]] = {}
    objects = []  # kept alive, so that their ids stay theirs

    def to_object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        made = dict(pairs)
        if len(made) < len(pairs):
            objects.append(made)
            repeats[id(made)] = [key for key, count in Counter(key for key, _ in pairs).items() if count > 1]
        return made

    text, warning = decoded(content, name)
    notes = (InputProblem(name, warning),) if warning else ()
    if not text.strip():
        raise refusal(name, "this file is empty.")
    if _nesting(text) > MOST_NESTING:
        raise refusal(name, f"the JSON is nested too deeply. The limit is {MOST_NESTING} levels.")
    try:
        data = json.loads(text, object_pairs_hook=to_object, strict=False)
    except json.JSONDecodeError as error:
        raise refusal(f"{name}, line {error.lineno}, column {error.colno}", _explained(error)) from None
    except ValueError:
        raise refusal(name, "a number has thousands of digits.") from None
    return data, Source(name, faults=tuple(_repeated_keys(data, (), repeats)) if repeats else (), notes=notes)


def _nesting(text: str) -> int:
    brackets = re.sub(r'"[^"\\]*+(?:\\.[^"\\]*+)*+"?|[^][{}"]+', "", text)
    return max(accumulate(1 if bracket in "[{" else -1 for bracket in brackets), default=0)


def _explained(error: json.JSONDecodeError) -> str:
    before, after = error.doc[max(0, error.pos - 200) : error.pos].rstrip(), error.doc[error.pos : error.pos + 2]
    cause = f"{error.msg[0].lower()}{error.msg[1:]}".removesuffix(" at").removesuffix(" starting")
    if before.endswith(",") and after[:1] in ("]", "}"):
        cause = "remove the comma before this bracket"
    elif after in ("//", "/*"):
        cause = "it cannot hold comments"
    elif re.search(r"\d,$", before) and after[:1].isdigit():
        cause = 'a number needs a decimal point, or quotes around it, as in "1,5"'
    return f"this is not valid JSON: {cause}."


def _repeated_keys(value: object, where: Where, repeats: dict[int, list[str]]) -> Iterator[Fault]:
    for key in repeats.get(id(value), ()):
        yield Fault((*where, key), f"the key {quoted(key)} is given twice. Keep one.")
    if isinstance(value, dict | list) and len(where) < 6:
        for step, part in value.items() if isinstance(value, dict) else enumerate(value):
            yield from _repeated_keys(part, (*where, step), repeats)
