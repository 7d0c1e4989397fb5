"""Just enough arithmetic to tell whether a formula really comes to the zero that is stored with it.

Some libraries store zero for every formula, and LibreOffice keeps those zeros when it saves the file.
"""

import ast
import operator
import re
from collections.abc import Callable, Iterator

from openpyxl.formula import Tokenizer
from openpyxl.formula.tokenizer import Token, TokenizerError
from openpyxl.utils import column_index_from_string

from structopt._io.xlsx.sheet import Position

# From the title of a sheet, or None for the formula's own, and a position, to the number there. None if it is unknown.
NumberAt = Callable[[str | None, Position], float | None]

_REFERENCE = re.compile(r"(?:'?(?P<title>.+?)'?!)?\$?(?P<column>[A-Z]{1,3})\$?(?P<row>\d+)")
_REFERENCE_ON_OWN_SHEET = re.compile(r"(?<![!\w$])\$?([A-Z]{1,3})\$?\d+(?![\w(])")
# A power is left out, since Excel and Python bind a minus sign to it differently.
_OPERATIONS: dict[type[ast.AST], Callable[..., float]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
}
_MAX_FORMULA_LENGTH = 200


class _UnknownError(Exception):
    """The formula has more than sums and products of numbers and cells."""


def evaluate(formula: str, number_at: NumberAt) -> float | None:
    """The value of a formula such as "=-2*Data!B3", or None if it cannot be told."""
    if len(formula) > _MAX_FORMULA_LENGTH:
        return None
    try:
        arithmetic = " ".join(_in_python(token, number_at) for token in Tokenizer(formula).items)
        return _value(ast.parse(arithmetic.strip(), mode="eval").body)
    except (_UnknownError, TokenizerError, SyntaxError, ArithmeticError, IndexError):
        return None


def columns_in(formula: str) -> Iterator[int]:
    """The columns of its own sheet that a formula refers to."""
    for letters in _REFERENCE_ON_OWN_SHEET.findall(formula):
        yield column_index_from_string(letters)


def _in_python(token: Token, number_at: NumberAt) -> str:
    if token.type in (Token.OP_IN, Token.OP_PRE, Token.PAREN, Token.WSPACE):
        return str(token.value)
    if token.subtype == Token.NUMBER:
        return repr(float(token.value))
    match = _REFERENCE.fullmatch(token.value) if token.subtype == Token.RANGE else None
    if match is None:
        raise _UnknownError
    number = number_at(match["title"], (int(match["row"]), column_index_from_string(match["column"])))
    if number is None:
        raise _UnknownError
    return f"({float(number)!r})"


def _value(node: ast.AST) -> float:
    if isinstance(node, ast.Constant) and isinstance(node.value, float):
        return node.value
    if isinstance(node, ast.BinOp) and type(node.op) in _OPERATIONS:
        return _OPERATIONS[type(node.op)](_value(node.left), _value(node.right))
    if isinstance(node, ast.UnaryOp) and type(node.op) in _OPERATIONS:
        return _OPERATIONS[type(node.op)](_value(node.operand))
    raise _UnknownError
