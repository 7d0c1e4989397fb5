"""JSON text to plain data, with messages for the slips that people make when they type it."""

import json
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import accumulate
from typing import Any

from structopt._errors import Fault, Where, quoted, refusal
from structopt._io.decoding import decode_text
from structopt._io.file_format import ParsedFile
from structopt._model.size_limits import MAX_NESTING
from structopt._model.source import Source

# A string, which may hold brackets, or a run of anything else but brackets.
_ALL_BUT_BRACKETS = re.compile(r'"[^"\\]*+(?:\\.[^"\\]*+)*+"?|[^][{}"]+')
# How far back from a syntax error to look for the comma that caused it.
_LOOK_BACK_CHARACTERS = 200
# No object of a valid model lies deeper than this, so the search for repeated keys stops there.
_MAX_OBJECT_DEPTH = 6


def read_json(content: bytes, file_name: str) -> ParsedFile:
    """Parse any JSON file. Raises ModelError for bad syntax, and lists repeated keys as faults of the source."""
    text, warnings = decode_text(content, file_name)
    if not text.strip():
        raise refusal(file_name, "this file is empty.")
    if file_name.lower().endswith((".csv", ".tsv")) and not text.lstrip().startswith("{"):
        cause = "a CSV file holds one table, and a model needs several"
        raise refusal(file_name, f"{cause}. Paste it into the workbook that `structopt template FILE.xlsx` writes.")
    if _nesting_depth(text) > MAX_NESTING:
        raise refusal(file_name, f"the JSON is nested too deeply. The limit is {MAX_NESTING} levels.")

    repeated_keys = _RepeatedKeys()
    try:
        data = json.loads(text, object_pairs_hook=repeated_keys.build_object, strict=False)
    except json.JSONDecodeError as error:
        place = f"{file_name}, line {error.lineno}, column {error.colno}"
        raise refusal(place, f"this is not valid JSON: {_syntax_error_cause(error)}.") from None
    except ValueError:  # Python's own limit on the length of an integer
        raise refusal(file_name, "a number has thousands of digits.") from None

    faults = tuple(repeated_keys.faults_in(data))
    return ParsedFile(data, Source(file_name, faults=faults, notes=warnings))


class _RepeatedKeys:
    """Notices a key that one object has twice. The parser alone would keep the last value and say nothing."""

    def __init__(self) -> None:
        self._keys_by_object_id: dict[int, list[str]] = {}
        # Holding the objects keeps Python from giving their ids to others.
        self._objects: list[dict[str, Any]] = []

    def build_object(self, pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        """The parser calls this with the keys and values of each object."""
        built = dict(pairs)
        if len(built) < len(pairs):
            counts = Counter(key for key, _ in pairs)
            self._keys_by_object_id[id(built)] = [key for key, count in counts.items() if count > 1]
            self._objects.append(built)
        return built

    def faults_in(self, value: object, where: Where = ()) -> Iterator[Fault]:
        """A fault for each repeated key in `value`, which is the part of the parsed data at `where`."""
        if not self._objects:
            return
        for key in self._keys_by_object_id.get(id(value), ()):
            yield Fault((*where, key), f"the key {quoted(key)} is given twice. Keep one.")
        if len(where) < _MAX_OBJECT_DEPTH:
            for key_or_index, child in _children(value):
                yield from self.faults_in(child, (*where, key_or_index))


def _children(value: object) -> Iterable[tuple[str | int, object]]:
    """The values directly inside an object or a list, each with its key or index."""
    if isinstance(value, dict):
        return value.items()
    if isinstance(value, list):
        return enumerate(value)
    return ()


def _nesting_depth(text: str) -> int:
    """The greatest number of brackets that are open at once."""
    brackets = _ALL_BUT_BRACKETS.sub("", text)
    changes = (1 if bracket in "[{" else -1 for bracket in brackets)
    return max(accumulate(changes), default=0)


def _syntax_error_cause(error: json.JSONDecodeError) -> str:
    """The cure for a common slip, or else the parser's own words."""
    start = max(0, error.pos - _LOOK_BACK_CHARACTERS)
    before = error.doc[start : error.pos].rstrip()
    after = error.doc[error.pos :]
    if before.endswith(",") and after.startswith(("]", "}")):
        return "remove the comma before this bracket"
    if after.startswith(("//", "/*")):
        return "it cannot hold comments"
    if re.search(r"\d,$", before) and after[:1].isdigit():
        return 'a number needs a decimal point, or quotes around it, as in "1,5"'
    cause = error.msg[0].lower() + error.msg[1:]
    return cause.removesuffix(" at").removesuffix(" starting")
