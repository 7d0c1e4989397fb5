"""Plain data to JSON text, with one row of a table on each line."""

import json
from collections.abc import Callable
from typing import Any

from structopt._model.model import Model
from structopt._model.schema import TABLES

_INDENT = "  "
# How many levels below each key of a result have their entries on separate lines.
_RESULT_LEVELS = {"sections": 1, "ranges": 2, "limits": 1, "combinations": 1, "cases": 3, "search": 2, "warnings": 1}
# Larger floats are all whole, and would be written with a long run of digits that mean nothing.
_MAX_WHOLE_NUMBER = 1e15


def model_json(model: Model) -> str:
    """The text of a model's file."""
    data = _with_whole_numbers(model.to_dict())
    return format_json(data, dict.fromkeys(TABLES, 1), ascii_only=False)


def result_json(data: dict[str, Any], ascii_only: bool = False) -> str:
    """The text of a result's file."""
    return format_json(data, _RESULT_LEVELS, ascii_only)


def format_json(data: dict[str, Any], levels: dict[str, int], ascii_only: bool) -> str:
    """JSON with a line for each key of `data`.

    `levels` says, by key, how many further levels have their entries on separate lines. `ascii_only` escapes all other
    characters, for a terminal whose encoding is not known.
    """
    encode = json.JSONEncoder(ensure_ascii=ascii_only, allow_nan=False).encode
    entries = []
    for key, value in data.items():
        text = _format_value(value, levels.get(key, 0), _INDENT, encode)
        entries.append(f"{_INDENT}{encode(key)}: {text}")
    return "{\n" + ",\n".join(entries) + "\n}\n"


def _format_value(value: Any, levels: int, indent: str, encode: Callable[[Any], str]) -> str:
    """A value whose first `levels` levels have their entries on separate lines. `indent` is that of its own line."""
    has_entries = isinstance(value, dict | list) and len(value) > 0
    if levels == 0 or not has_entries:
        return encode(value)

    inner_indent = indent + _INDENT
    if isinstance(value, list):
        opening, closing = "[]"
        entries = [_format_value(item, levels - 1, inner_indent, encode) for item in value]
    else:
        opening, closing = "{}"
        entries = [
            f"{encode(key)}: {_format_value(item, levels - 1, inner_indent, encode)}" for key, item in value.items()
        ]
    body = ",\n".join(inner_indent + entry for entry in entries)
    return f"{opening}\n{body}\n{indent}{closing}"


def _with_whole_numbers(value: Any) -> Any:
    """A copy with 720 in place of 720.0, as people write it."""
    if isinstance(value, dict):
        return {key: _with_whole_numbers(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_with_whole_numbers(item) for item in value]
    if isinstance(value, float) and value.is_integer() and abs(value) < _MAX_WHOLE_NUMBER:
        return int(value)
    return value
