"""The arithmetic that the rules are written in. It takes arrays, with or without a complex step, or `Term`s."""

import operator
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partialmethod, reduce
from typing import Any, TypeAlias

import numpy as np

from structopt._wording import TOLERANCE, figure

# An array or a Term.
Value: TypeAlias = Any

_OR, _AND, _COMPARISON, _SUM, _PRODUCT, _POWER, _ATOM = range(7)
_CONSTANTS = {np.pi: "π", np.pi**2: "π²", 3**0.5: "√3"}
_RAISED = {"2": "²", "3": "³"}


@dataclass(frozen=True)
class Step:
    """One line of working. A value that is given has no formula."""

    symbol: str
    value: float
    unit: str
    note: str = ""
    formula: str = ""
    numbers: str = ""
    conditions: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Term:
    """A number that remembers how it was found: by symbols, by numbers, and from which steps."""

    value: Any
    formula: str
    numbers: str
    binding: int = _ATOM
    steps: tuple[Step, ...] = ()
    conditions: tuple[str, ...] = ()
    __array_ufunc__ = None  # so that a NumPy number on the left defers to the methods below

    def _bracketed(self, binding: int) -> tuple[str, str]:
        return (self.formula, self.numbers) if self.binding >= binding else (f"({self.formula})", f"({self.numbers})")

    def _with(self, sign: str, binding: int, action: Callable[[Any, Any], Any], other: Value) -> "Term":
        other = _term(other)
        left = self._bracketed(binding + (sign == "^"))
        right = other._bracketed(binding + (sign in "−/^"))
        if sign == "^":
            texts = [a + _RAISED.get(b, f"^{b}") for a, b in zip(left, right, strict=True)]
        else:
            texts = [f"{left[0]}{' ' if sign == '×' else f' {sign} '}{right[0]}", f"{left[1]} {sign} {right[1]}"]
            if sign == "×" and (right[0][0].isdigit() or "/" in left[0]):
                texts[0] = f"{left[0]} × {right[0]}"
        return _made(action(self.value, other.value), texts[0], texts[1], binding, self, other)

    def _reflected(self, sign: str, binding: int, action: Callable[[Any, Any], Any], other: Value) -> "Term":
        return _term(other)._with(sign, binding, action, self)

    def _compared(self, true: str, false: str, action: Callable[[Any, Any], Any], other: Value) -> "Term":
        """Worded as whichever holds."""
        return self._with(true if action(self.value, _term(other).value) else false, _COMPARISON, action, other)

    def _decided(self, decisive: bool, other: Value) -> "Term":
        """Of `and` and `or`, by the part that settles it alone, or else by both."""
        if not isinstance(other, Term):
            return Term(np.bool_(decisive), "", "") if other == decisive else self
        settling = next((part for part in (self, other) if part.value == decisive), None)
        if settling is None and self.formula and other.formula:
            return self._with("and", _AND, lambda *_: self.value, other)
        return settling or (self if self.formula else other)

    __add__ = partialmethod(_with, "+", _SUM, operator.add)
    __sub__ = partialmethod(_with, "−", _SUM, operator.sub)
    __mul__ = partialmethod(_with, "×", _PRODUCT, operator.mul)
    __truediv__ = partialmethod(_with, "/", _PRODUCT, operator.truediv)
    __pow__ = partialmethod(_with, "^", _POWER, operator.pow)
    __radd__ = partialmethod(_reflected, "+", _SUM, operator.add)
    __rsub__ = partialmethod(_reflected, "−", _SUM, operator.sub)
    __rmul__ = partialmethod(_reflected, "×", _PRODUCT, operator.mul)
    __rtruediv__ = partialmethod(_reflected, "/", _PRODUCT, operator.truediv)
    __rpow__ = partialmethod(_reflected, "^", _POWER, operator.pow)
    __le__ = partialmethod(_compared, "≤", ">", operator.le)
    __lt__ = partialmethod(_compared, "<", "≥", operator.lt)
    __ge__ = partialmethod(_compared, "≥", "<", operator.ge)
    __gt__ = partialmethod(_compared, ">", "≤", operator.gt)
    __and__ = __rand__ = partialmethod(_decided, False)
    __or__ = __ror__ = partialmethod(_decided, True)


def _number(value: float) -> str:
    text = figure(float(value), thousands=True)
    return f"(−{text[1:]})" if value < 0 else text


def _term(value: Value) -> Term:
    if isinstance(value, Term):
        return value
    text = _CONSTANTS.get(float(value)) or _number(value + 0.0)
    return Term(np.float64(value), text, text)


def _made(value: Any, formula: str, numbers: str, binding: int, *parts: Term) -> Term:
    steps = dict.fromkeys(step for part in parts for step in part.steps)
    conditions = dict.fromkeys(condition for part in parts for condition in part.conditions)
    return Term(value, formula, numbers, binding, tuple(steps), tuple(conditions))


def given(symbol: str, value: float, unit: str = "", note: str = "") -> Term:
    return Term(np.float64(value), symbol, _number(value + 0.0), steps=(Step(symbol, float(value), unit, note),))


def named(symbol: str, value: Value, unit: str = "", note: str = "") -> Value:
    """Make a step of this value. `unit` is a kind of quantity, such as "force"."""
    if not isinstance(value, Term):
        return value
    step = Step(symbol, float(value.value), unit, note, value.formula, value.numbers, value.conditions)
    return Term(value.value, symbol, _number(value.value + 0.0), steps=(*value.steps, step))


def tabulated(symbol: str, value: float, note: str, beside: Value) -> Value:
    """A factor from a table, which is a step if `beside` is a Term."""
    return given(symbol, value, note=note) if isinstance(beside, Term) else value


def plain(value: Value) -> Any:
    """The number alone, for a test that the working need not show."""
    return value.value if isinstance(value, Term) else np.real(value)


def within(value: Value, limit: Value) -> Value:
    """At most the limit, with the tolerance that any ratio has, so that a search may end on a class boundary."""
    if isinstance(value, Term):
        return value._compared("≤", ">", within, limit)
    return np.real(value) <= np.real(limit) * (1 + TOLERANCE)


def where(condition: Value, then: Value, otherwise: Value) -> Value:
    if not isinstance(condition, Term):
        return np.where(condition, then, otherwise) if np.ndim(condition) else then if condition else otherwise
    chosen = _term(then if condition.value else otherwise)
    if not condition.formula:
        return chosen
    reason = replace(condition, conditions=(*condition.conditions, f"{condition.formula}: {condition.numbers}"))
    return _made(chosen.value, chosen.formula, chosen.numbers, chosen.binding, reason, chosen)


def _extreme(name: str, action: Callable[[Any, Any], Any], values: tuple[Value, ...]) -> Value:
    if len(values) == 1 or not any(isinstance(value, Term) for value in values):
        return reduce(action, values)
    parts = [_term(value) for value in values]
    formula, numbers = (f"{name}({', '.join(getattr(part, key) for part in parts)})" for key in ("formula", "numbers"))
    return _made(reduce(action, (part.value for part in parts)), formula, numbers, _ATOM, *parts)


def least(*values: Value) -> Value:
    return _extreme("min", np.minimum, values)


def greatest(*values: Value) -> Value:
    return _extreme("max", np.maximum, values)


def size(value: Value) -> Value:
    """The absolute value."""
    if isinstance(value, Term):
        return _made(abs(value.value), f"|{value.formula}|", f"|{value.numbers}|", _ATOM, value)
    return value * np.where(np.real(value) < 0, -1, 1)


def root(value: Value) -> Value:
    """The square root. Its derivative at zero is taken as zero."""
    if isinstance(value, Term):
        formula, numbers = value._bracketed(_ATOM)
        return _made(np.sqrt(value.value), f"√{formula}", f"√{numbers}", _POWER, value)
    if not np.iscomplexobj(value):
        return np.sqrt(value)
    real = np.sqrt(value.real)
    return real + 1j * np.where(real > 0, value.imag / (2 * real), 0)


def power(base: Value, exponent: Value) -> Value:
    """For a base that may be zero."""
    return base**exponent if isinstance(base, Term) else np.maximum(base, 1e-30) ** exponent


def between(first: Value, last: Value, at: Value, start: Value, end: Value) -> Value:
    """The straight line from `first` at `start` to `last` at `end`."""
    return first - (first - last) * (at - start) / (end - start)
