"""JSON text to plain data."""

import json
from collections import Counter
from collections.abc import Iterator
from typing import Any

from structopt._errors import Fault, Where, quoted, refusal
from structopt._model.messages import Source


def read_json(content: bytes, name: str) -> tuple[object, Source]:
    repeats: dict[int, list[str]] = {}
    objects = []  # kept alive, so that their ids stay theirs

    def to_object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        made = dict(pairs)
        if len(made) < len(pairs):
            objects.append(made)
            repeats[id(made)] = [key for key, count in Counter(key for key, _ in pairs).items() if count > 1]
        return made

    try:
        data = json.loads(content, object_pairs_hook=to_object)
    except json.JSONDecodeError as error:
        place = f"{name}, line {error.lineno}, column {error.colno}"
        raise refusal(place, f"this is not valid JSON: {error.msg[0].lower()}{error.msg[1:]}.") from None
    except UnicodeDecodeError:
        raise refusal(name, "this is not text in UTF-8. Save it as UTF-8.") from None
    except (RecursionError, ValueError):
        raise refusal(name, "the JSON is nested too deeply, or has a number that is too long.") from None
    return data, Source(name, faults=tuple(_repeated_keys(data, (), repeats)) if repeats else ())


def _repeated_keys(value: object, where: Where, repeats: dict[int, list[str]]) -> Iterator[Fault]:
    for key in repeats.get(id(value), ()):
        yield Fault((*where, key), f"the key {quoted(key)} is given twice. Keep one.")
    if isinstance(value, dict | list) and len(where) < 6:
        for step, part in value.items() if isinstance(value, dict) else enumerate(value):
            yield from _repeated_keys(part, (*where, step), repeats)
