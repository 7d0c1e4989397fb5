"""JSON with one row of a table on each line."""

import json
from collections.abc import Callable
from typing import Any

from structopt._model.model import Model
from structopt._model.schema import TABLES

# How many levels below each key are spread over lines.
_RESULT_LEVELS = {"sections": 1, "ranges": 2, "limits": 1, "cases": 3, "search": 2, "warnings": 1}


def model_json(model: Model) -> str:
    return document(_whole_numbers(model.to_dict()), dict.fromkeys(TABLES, 1), ascii_only=False)


def result_json(data: dict[str, Any], ascii_only: bool = False) -> str:
    return document(data, _RESULT_LEVELS, ascii_only)


def _whole_numbers(value: Any) -> Any:
    """720.0 as 720, the way that people write it."""
    if isinstance(value, dict):
        return {key: _whole_numbers(part) for key, part in value.items()}
    if isinstance(value, list):
        return [_whole_numbers(part) for part in value]
    return int(value) if isinstance(value, float) and value.is_integer() and abs(value) < 1e15 else value


def document(data: dict[str, Any], levels: dict[str, int], ascii_only: bool) -> str:
    encode = json.JSONEncoder(ensure_ascii=ascii_only, allow_nan=False).encode
    lines = (f"  {encode(key)}: {_spread(value, levels.get(key, 0), '  ', encode)}" for key, value in data.items())
    return "{\n" + ",\n".join(lines) + "\n}\n"


def _spread(value: Any, levels: int, indent: str, encode: Callable[[Any], str]) -> str:
    if not (levels and isinstance(value, dict | list) and value):
        return encode(value)
    inner = indent + "  "
    if isinstance(value, list):
        lines = (inner + _spread(part, levels - 1, inner, encode) for part in value)
    else:
        lines = (f"{inner}{encode(key)}: {_spread(part, levels - 1, inner, encode)}" for key, part in value.items())
    opening, closing = "[]" if isinstance(value, list) else "{}"
    return opening + "\n" + ",\n".join(lines) + "\n" + indent + closing
