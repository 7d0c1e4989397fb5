"""A column that is not one of the table's. It is skipped only if it cannot be meant for the model."""

import re

from structopt._errors import quoted
from structopt._io.xlsx.names import fold_name, headings_in, is_remarks
from structopt._io.xlsx.unit_texts import is_unit_of_load
from structopt._io.xlsx.vocabulary import Vocabulary

# Numbers under an unknown header this short, such as "Py", are likely to be loads.
_MAX_SYMBOL_LENGTH = 2
_WORD = re.compile(r"[^\W\d_]+")

_LOADS = r"forces?|loads?|moments?|torque|udl|[fmwpq][xyz]|settlement|temperature"
_PLACES = r"elevation|level|height|altitude|coord\w*"
_SUPPORTS = r"supports?|fixity|fixed|restraints?|springs?|stiffness|[kudrt][xyz]|kr[xyz]|[xyz]"
# By table, the words that head numbers which would change the structure.
_WORDS_OVER_NUMBERS = {
    "loads": rf"{_LOADS}|vertical|horizontal|lateral|axial|shear|weight|pressure|value|magnitude|factor|position|[xyz]",
    "nodes": rf"{_LOADS}|{_PLACES}|{_SUPPORTS}|mass",
    "supports": rf"{_LOADS}|{_SUPPORTS}|angle",
    "elements": rf"{_LOADS}|releases?|angle|rotation|beta|offset|eccentricity|buckling|effective|lb|lcr",
    "materials": r"modulus|yield|strength|poisson\w*",
    "limits": r"limit|value|allowable|allowed|maximum|minimum",
}
# The same for any value at all.
_WORDS_OVER_ANYTHING = {
    "loads": r"dir|direction|axis",
    "nodes": r"supports?|fixity|restraints?",
    "supports": rf"{_SUPPORTS}|type",
    "elements": r"releases?|pinned|hinged",
}


def refusal_of_column(header: str, is_numeric: bool, is_in_formulas: bool, vocabulary: Vocabulary) -> str | None:
    """Why a column with this header cannot be skipped, if it cannot.

    `is_in_formulas` says that formulas link it to one of the table's columns, which shows it to be the user's working.
    """
    heading = next(headings_in(header))
    if is_remarks(header):
        return None
    if intended := vocabulary.intended_column(heading.name):
        return f"unknown column {quoted(header)}. Did you mean {quoted(intended)}? If not, rename it."
    if is_numeric and len(fold_name(heading.name)) <= _MAX_SYMBOL_LENGTH:
        return f"unknown column {quoted(header)}. If it is your own, give it a longer name."
    if not is_in_formulas and _may_be_for_the_model(header, is_numeric, vocabulary):
        cure = f"If it is your own, head it {quoted('note: ' + header)}"
        return f"unknown column {quoted(header)}, which could change the structure. {cure}."
    return None


def _may_be_for_the_model(header: str, is_numeric: bool, vocabulary: Vocabulary) -> bool:
    words = [word.casefold() for word in _WORD.findall(header)]
    pattern = (_WORDS_OVER_NUMBERS if is_numeric else {}).get(vocabulary.table)
    patterns = filter(None, [pattern, _WORDS_OVER_ANYTHING.get(vocabulary.table)])
    if any(re.fullmatch(pattern, word) for pattern in patterns for word in words):
        return True
    if not is_numeric:
        return False
    units = [heading.unit for heading in headings_in(header) if heading.unit]
    if vocabulary.table == "loads" and any(map(is_unit_of_load, units)):
        return True
    # Such as "fy old", or "x coordinate".
    first = vocabulary.column(words[0]) if words else None
    return first is not None and not first.is_text
