"""The arithmetic of the steel codes' formulas, and of what a family tells the codes about itself.

A formula written with these functions serves twice. On arrays, which may carry a complex step, it checks many members
at once. On `Term`s it checks one member and records the working, line by line, for the report.
"""

import operator
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from enum import IntEnum, auto
from functools import cached_property, partial, partialmethod, reduce
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from structopt._feasibility import FEASIBILITY_TOLERANCE
from structopt._formatting import format_number

# A number, an array or a Term.
Value: TypeAlias = Any
_Operation: TypeAlias = Callable[[Any, Any], Any]

_SYMBOL_OF_CONSTANT = {np.pi: "π", np.pi**2: "π²", 3**0.5: "√3"}
_SUPERSCRIPTS = {"2": "²", "3": "³"}
# Stands for zero as the base of a power, whose derivative would otherwise be NaN.
_ALMOST_ZERO = 1e-30


class _Precedence(IntEnum):
    """How tightly an expression holds together, from loosest to tightest. It decides where brackets are needed."""

    AND = auto()
    COMPARISON = auto()
    SUM = auto()
    PRODUCT = auto()
    POWER = auto()
    ATOM = auto()


class _Text(NamedTuple):
    """An expression written in symbols, and again with the numbers put in."""

    formula: str
    numbers: str


@dataclass(frozen=True)
class Step:
    """One line of working.

    Attributes:
        symbol: The name of the value, such as "Mp".
        value: In the units that the code is worked in.
        quantity: What it measures, such as "force". Empty for a plain number.
        note: Its clause or its meaning.
        formula: How it is found, in symbols. Empty for a value that is given.
        numbers: The formula with the numbers put in.
        conditions: The tests that led to this formula.
    """

    symbol: str
    value: float
    quantity: str
    note: str = ""
    formula: str = ""
    numbers: str = ""
    conditions: tuple[str, ...] = ()


@dataclass(eq=False)
class Term:
    """A number or a truth value that remembers how it was found.

    The rules work out far more than one working shows, so its text is written only when it is asked for.

    Attributes:
        value: The number itself.
        write: Gives its expression.
        precedence: Of the expression's last operation.
        operands: The terms whose steps and conditions it inherits.
        define: Gives its own line of working, if it has a symbol.
        is_reason: Whether it is a test that chose between two expressions.
    """

    value: Any
    write: Callable[[], _Text]
    precedence: int = _Precedence.ATOM
    operands: Sequence["Term"] = ()
    define: Callable[[], Step] | None = None
    is_reason: bool = False
    __array_ufunc__ = None  # so that a NumPy number on the left defers to the methods below

    @cached_property
    def text(self) -> _Text:
        return self.write()

    @property
    def formula(self) -> str:
        return self.text.formula

    @cached_property
    def steps(self) -> tuple[Step, ...]:
        """The lines of working that define the symbols in `formula`, each once, in the order of their use."""
        inherited = dict.fromkeys(step for operand in self.operands for step in operand.steps)
        return (*inherited, self.define()) if self.define else tuple(inherited)

    @cached_property
    def conditions(self) -> tuple[str, ...]:
        """The tests that chose this expression and are not yet part of a step."""
        if self.define:
            return ()
        inherited = dict.fromkeys(condition for operand in self.operands for condition in operand.conditions)
        return (*inherited, f"{self.formula}: {self.text.numbers}") if self.is_reason else tuple(inherited)

    def _text(self, min_precedence: int) -> _Text:
        """The expression, in brackets if it holds together less tightly than this."""
        if self.precedence >= min_precedence:
            return self.text
        return _Text(f"({self.formula})", f"({self.text.numbers})")

    def _apply(self, sign: str, precedence: int, operation: _Operation, other: Value) -> "Term":
        """The Term for `self sign other`."""
        other = _as_term(other)

        def write() -> _Text:
            # (a^b)^c and a − (b − c) need their brackets, although the operations are of equal precedence.
            left = self._text(precedence + 1 if sign == "^" else precedence)
            right = other._text(precedence + 1 if sign in ("−", "/", "^") else precedence)
            return _joined(left, sign, right)

        return Term(operation(self.value, other.value), write, precedence, (self, other))

    def _apply_reflected(self, sign: str, precedence: int, operation: _Operation, other: Value) -> "Term":
        """The Term for `other sign self`."""
        return _as_term(other)._apply(sign, precedence, operation, self)

    def _compare(self, sign_if_true: str, sign_if_false: str, operation: _Operation, other: Value) -> "Term":
        """A comparison, written with the sign that makes it a true statement."""
        holds = operation(self.value, _as_term(other).value)
        sign = sign_if_true if holds else sign_if_false
        return self._apply(sign, _Precedence.COMPARISON, operation, other)

    def _combine_tests(self, deciding_value: bool, other: Value) -> "Term":
        """`and`, which one False decides, or `or`, which one True decides.

        It is written as the test that decides it alone, or else as both tests. A plain truth value is not written.
        """
        if not isinstance(other, Term):
            return Term(np.bool_(deciding_value), _no_text) if other == deciding_value else self
        for test in (self, other):
            if test.value == deciding_value:
                return test
        if self.write is not _no_text and other.write is not _no_text:
            return self._apply("and", _Precedence.AND, lambda *_: self.value, other)
        return other if self.write is _no_text else self

    __add__ = partialmethod(_apply, "+", _Precedence.SUM, operator.add)
    __sub__ = partialmethod(_apply, "−", _Precedence.SUM, operator.sub)
    __mul__ = partialmethod(_apply, "×", _Precedence.PRODUCT, operator.mul)
    __truediv__ = partialmethod(_apply, "/", _Precedence.PRODUCT, operator.truediv)
    __pow__ = partialmethod(_apply, "^", _Precedence.POWER, operator.pow)
    __radd__ = partialmethod(_apply_reflected, "+", _Precedence.SUM, operator.add)
    __rsub__ = partialmethod(_apply_reflected, "−", _Precedence.SUM, operator.sub)
    __rmul__ = partialmethod(_apply_reflected, "×", _Precedence.PRODUCT, operator.mul)
    __rtruediv__ = partialmethod(_apply_reflected, "/", _Precedence.PRODUCT, operator.truediv)
    __rpow__ = partialmethod(_apply_reflected, "^", _Precedence.POWER, operator.pow)
    __le__ = partialmethod(_compare, "≤", ">", operator.le)
    __lt__ = partialmethod(_compare, "<", "≥", operator.lt)
    __ge__ = partialmethod(_compare, "≥", "<", operator.ge)
    __gt__ = partialmethod(_compare, ">", "≤", operator.gt)
    __and__ = __rand__ = partialmethod(_combine_tests, False)
    __or__ = __ror__ = partialmethod(_combine_tests, True)


def _joined(left: _Text, sign: str, right: _Text) -> _Text:
    """Two operands with a sign between them."""
    if sign == "^":
        return _Text(_raised(left.formula, right.formula), _raised(left.numbers, right.numbers))
    numbers = f"{left.numbers} {sign} {right.numbers}"
    # A product of symbols needs no sign, unless it could be misread.
    could_be_misread = right.formula[:1].isdigit() or "/" in left.formula
    if sign == "×" and not could_be_misread:
        return _Text(f"{left.formula} {right.formula}", numbers)
    return _Text(f"{left.formula} {sign} {right.formula}", numbers)


def _raised(base: str, exponent: str) -> str:
    return base + _SUPERSCRIPTS.get(exponent, f"^{exponent}")


def _number_text(value: float) -> str:
    """A number as the working shows it. A negative one is in brackets."""
    text = format_number(float(value) + 0.0, thousands=True)  # adding zero turns −0 into 0
    return f"(−{text[1:]})" if value < 0 else text


def _no_text() -> _Text:
    """That of a plain truth value, which the working does not show."""
    return _Text("", "")


def _as_term(value: Value) -> Term:
    if isinstance(value, Term):
        return value

    def write() -> _Text:
        text = _SYMBOL_OF_CONSTANT.get(float(value)) or _number_text(value)
        return _Text(text, text)

    return Term(np.float64(value), write)


def _function_of(terms: Sequence[Term], value: Any, opening: str, closing: str) -> Term:
    """A Term that is written as its arguments between two texts."""

    def write() -> _Text:
        formulas = ", ".join(term.formula for term in terms)
        numbers = ", ".join(term.text.numbers for term in terms)
        return _Text(opening + formulas + closing, opening + numbers + closing)

    return Term(value, write, operands=terms)


def given(symbol: str, value: float, quantity: str = "", note: str = "") -> Term:
    """An input of the working."""
    define = partial(Step, symbol, float(value), quantity, note)
    return Term(np.float64(value), lambda: _Text(symbol, _number_text(value)), define=define)


def named(symbol: str, value: Value, quantity: str = "", note: str = "") -> Value:
    """Make a line of working of this value, which later formulas call by its symbol. An array passes unchanged."""
    if not isinstance(value, Term):
        return value

    def define() -> Step:
        return Step(symbol, float(value.value), quantity, note, *value.text, value.conditions)

    return Term(value.value, lambda: _Text(symbol, _number_text(value.value)), operands=(value,), define=define)


def tabulated(symbol: str, value: float, note: str, like: Value) -> Value:
    """A factor from a table. It is a line of working if `like`, any other value of the same formula, is a Term."""
    return given(symbol, value, note=note) if isinstance(like, Term) else value


def solved(description: str, value: Any, inputs: Sequence[Value]) -> Value:
    """A value that no formula gives. The working writes it as a function of its inputs, if those are Terms."""
    if Term not in map(type, inputs):
        return value
    return _function_of([_as_term(one) for one in inputs], np.float64(value), f"{description}(", ")")


def symbol_of(value: Value) -> str:
    """What the working calls this value. Empty for an array."""
    return value.formula if isinstance(value, Term) else ""


def number_of(value: Value) -> Any:
    """The real number alone, for a test that the working need not show."""
    return value.value if isinstance(value, Term) else np.real(value)


def plain(value: Value) -> Any:
    """Without its working, but with its complex step."""
    return value.value if isinstance(value, Term) else value


def is_within(value: Value, limit: Value) -> Value:
    """value ≤ limit, with the tolerance that any utilization has, so that a search may end on a class boundary."""
    if isinstance(value, Term):
        return value._compare("≤", ">", is_within, limit)
    return np.real(value) <= np.real(limit) * (1 + FEASIBILITY_TOLERANCE)


def where(condition: Value, if_true: Value, if_false: Value) -> Value:
    """Like `np.where`. A condition that is a Term appears in the working, as the reason for the choice."""
    if not isinstance(condition, Term):
        if getattr(condition, "ndim", 0):
            return np.where(condition, if_true, if_false)
        return if_true if condition else if_false
    chosen = _as_term(if_true if condition.value else if_false)
    if condition.write is _no_text:
        return chosen
    reason = Term(condition.value, condition.write, operands=(condition,), is_reason=True)
    return Term(chosen.value, chosen.write, chosen.precedence, (reason, chosen))


def _extreme(name: str, operation: _Operation, values: tuple[Value, ...]) -> Value:
    """The least or the greatest of some values, written as name(a, b, ...)."""
    if len(values) == 1 or Term not in map(type, values):
        return reduce(operation, values)
    terms = [_as_term(value) for value in values]
    return _function_of(terms, reduce(operation, (term.value for term in terms)), f"{name}(", ")")


def minimum(*values: Value) -> Value:
    return _extreme("min", np.minimum, values)


def maximum(*values: Value) -> Value:
    return _extreme("max", np.maximum, values)


def least(*values: Value) -> Value:
    """Like `minimum`, but the working shows only the least. Of equals it is the first."""
    return reduce(lambda best, value: where(number_of(value) < number_of(best), value, best), values)


def greatest(*values: Value) -> Value:
    """Like `maximum`, but the working shows only the greatest. Of equals it is the first."""
    return reduce(lambda best, value: where(number_of(value) > number_of(best), value, best), values)


def absolute(value: Value) -> Value:
    """The absolute value, in a form that carries a complex step."""
    if isinstance(value, Term):
        return _function_of([value], abs(value.value), "|", "|")
    if not np.iscomplexobj(value):
        return np.abs(value)
    return np.where(value.real < 0, -value, value)


def sqrt(value: Value) -> Value:
    """The square root. Its derivative at zero is taken as zero."""
    if isinstance(value, Term):
        opening, closing = ("√", "") if value.precedence == _Precedence.ATOM else ("√(", ")")
        root_term = _function_of([value], np.sqrt(value.value), opening, closing)
        return replace(root_term, precedence=_Precedence.POWER)
    if not np.iscomplexobj(value):
        return np.sqrt(value)
    # The square of a force that is zero but for its step has a negative real part.
    root = np.sqrt(np.maximum(value.real, 0))
    return root + 1j * value.imag / np.where(root > 0, 2 * root, np.inf)


def cos(value: Value) -> Value:
    if isinstance(value, Term):
        return _function_of([value], np.cos(value.value), "cos(", ")")
    return np.cos(value)


def sin(value: Value) -> Value:
    if isinstance(value, Term):
        return _function_of([value], np.sin(value.value), "sin(", ")")
    return np.sin(value)


def tanh(value: Value) -> Value:
    if isinstance(value, Term):
        return _function_of([value], np.tanh(value.value), "tanh(", ")")
    return np.tanh(value)


def power(base: Value, exponent: Value) -> Value:
    """base ** exponent, for a base that may be zero."""
    if isinstance(base, Term):
        return base**exponent
    return np.maximum(base, _ALMOST_ZERO) ** exponent


def interpolate(at_start: Value, at_end: Value, x: Value, start: Value, end: Value) -> Value:
    """The value at `x` of the straight line through (start, at_start) and (end, at_end)."""
    return at_start - (at_start - at_end) * (x - start) / (end - start)
