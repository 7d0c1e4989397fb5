"""A column that is not one of the table's. It is skipped only if it cannot be meant for the model."""

import re

from structopt._errors import quoted
from structopt._io.xlsx.names import fold_name, headings_in, is_remarks
from structopt._io.xlsx.sheet import CellValue, looks_numeric
from structopt._io.xlsx.unit_texts import factor_to, is_unit_of_load
from structopt._io.xlsx.vocabulary import Vocabulary
from structopt._schema.loads import PRESSURES

# Numbers under an unknown header this short, such as "Py", are likely to be loads.
_MAX_SYMBOL_LENGTH = 2
_WORD = re.compile(r"[^\W\d_]+")

_LOADS = r"forces?|loads?|moments?|torque|udl|[fmwpq][xyz]|settlement|temperature"
_LOAD_CASES = r"[fpwq]?(dead|live|imposed|snow|wind)"
_LOAD_PARTS = r"vertical|horizontal|lateral|axial|shear|weight|value|magnitude|factor|multiplier|gamma|position|[wxyz]"
_SUPPORTS = r"supports?|fixity|fixed|restraints?|springs?|stiffness|[kudrt][xyz]|kr[xyz]|[xyz]"
# By table, the words that head numbers which would change the structure.
_WORDS_OVER_NUMBERS = {
    "loads": rf"{_LOADS}|{_LOAD_CASES}|{_LOAD_PARTS}",
    "nodes": rf"{_LOADS}|{_SUPPORTS}|elevation|altitude|coord\w*|mass",
    "supports": rf"{_LOADS}|{_SUPPORTS}|angle",
    "elements": rf"{_LOADS}|releases?|angle|rotation|beta|offset|eccentricity|buckling|effective|lb|lcr",
    "panels": rf"{_LOADS}|{_LOAD_CASES}|pressures?",
    "materials": r"modulus|yield|strength|poisson\w*",
    "limits": r"limit|value|allowable|allowed|maximum|minimum",
}
# The same for text: the words of the header, and the values that show it to be meant for the model.
_FIXITY = r"pin(ned)?|hinged?|fix(ed)?|roller|free|[xyz, ]+"
_YES_OR_NO = r"yes|no|y|n|true|false|on|off|x"
_WORDS_OVER_TEXT = {
    "loads": [(r"dir|direction|axis", r"[+-]?g?[xyz]|down|up|vertical|horizontal|gravity|local")],
    "nodes": [(r"supports?|fixity|restraints?", _FIXITY)],
    "supports": [(rf"{_SUPPORTS}|type", rf"{_FIXITY}|{_YES_OR_NO}")],
    "elements": [(r"releases?|pin(ned|s)?|hinged", rf"{_FIXITY}|{_YES_OR_NO}|both|start|end|i|j|m[yz]")],
}
_SWITCH = (r"active|enabled|include|use", r"no|n|false|off")
# A header with one of these is about something else than it names, as "load ref" is.
_ABOUT = re.compile(r"description|ref|reference|notes?|name|no|number|id|source|basis")


def refusal_of_column(header: str, cells: list[CellValue], is_in_formulas: bool, vocabulary: Vocabulary) -> str | None:
    """Why a column with this header cannot be skipped, if it cannot.

    `is_in_formulas` says that formulas link it to one of the table's columns, which shows it to be the user's working.
    """
    heading = next(headings_in(header))
    is_numeric = any(map(looks_numeric, cells))
    if is_remarks(header):
        return None
    column = vocabulary.column(header)
    if column is not None and column.field in PRESSURES:
        cure = f"If it is a force, head it {quoted('f' + column.field[1])}"
        return f'unknown column {quoted(header)}: a pressure needs a column "panel" beside it. {cure}.'
    if intended := vocabulary.intended_column(heading.name):
        return f"unknown column {quoted(header)}. Did you mean {quoted(intended)}? If not, rename it."
    if is_numeric and len(fold_name(heading.name)) <= _MAX_SYMBOL_LENGTH:
        return f"unknown column {quoted(header)}. If it is your own, give it a longer name."
    words = [word.casefold() for word in _WORD.findall(header)]
    if is_in_formulas or any(map(_ABOUT.fullmatch, words)):
        return None
    if _heads_our_text(words, cells, vocabulary.table) or (
        is_numeric and _heads_our_numbers(header, words, vocabulary)
    ):
        cure = f"If it is your own, head it {quoted('note: ' + header)}"
        return f"unknown column {quoted(header)}, which could change the structure. {cure}."
    return None


def _heads_our_text(words: list[str], cells: list[CellValue], table: str) -> bool:
    values = {str(cell).strip().casefold() for cell in cells}
    return any(
        any(re.fullmatch(in_header, word) for word in words) and any(re.fullmatch(in_cell, value) for value in values)
        for in_header, in_cell in [*_WORDS_OVER_TEXT.get(table, ()), _SWITCH]
    )


def _heads_our_numbers(header: str, words: list[str], vocabulary: Vocabulary) -> bool:
    units = [heading.unit for heading in headings_in(header) if heading.unit]
    if vocabulary.table == "loads" and any(factor_to(unit, "stress", "MPa") for unit in units):
        # With no panels to take it, a pressure is the working behind a load.
        return vocabulary.knows_buildings and vocabulary.has_table("panels")
    if vocabulary.table == "loads" and any(map(is_unit_of_load, units)):
        return True
    # With no unit, a level is the number of a storey.
    if vocabulary.table == "nodes" and units and {"level", "height"}.intersection(words):
        return True
    if any(re.fullmatch(_WORDS_OVER_NUMBERS.get(vocabulary.table, ""), word) for word in words):
        return True
    # Such as "fy old", or "x coordinate".
    first = vocabulary.column(words[0]) if words else None
    return first is not None and not first.is_text
