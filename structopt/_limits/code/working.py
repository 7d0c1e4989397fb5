"""The working of one check, step by step. The rules are run again on `Term`s, which record how each value is found."""

from collections.abc import Mapping
from dataclasses import fields, replace
from typing import Any, TypeVar

import numpy as np

from structopt._codes.inputs import Actions, MomentDiagram, Rules, SteelSection
from structopt._limits.code.check import CodeCheck
from structopt._limits.core.items import Items
from structopt._limits.core.state import DesignState
from structopt._sections.steel import Symbol
from structopt._sections.terms import Step, Term, given, named

_Record = TypeVar("_Record", SteelSection, Actions)

# The subscript and the place of each moment of a diagram.
_DIAGRAM_POINTS = (
    ("1", "at the start"),
    ("A", "at a quarter"),
    ("B", "at the middle"),
    ("C", "at three quarters"),
    ("2", "at the end"),
    ("max", "greatest"),
)
# By the name of a diagram in `Actions`: the further subscript of its moments, and the length that it is of.
_DIAGRAM_LENGTHS = {
    "segment_diagram": ("", "the unbraced length"),
    "member_diagram": (",y", "the member"),
    "bay_diagram": (",z", "the length between restraints"),
}


def _single(value: Any) -> Any:
    """The number in a scalar, or in an array for one item."""
    return np.ravel(value)[0]


def _diagram_as_terms(name: str, diagram: MomentDiagram) -> MomentDiagram:
    mark, length = _DIAGRAM_LENGTHS[name]
    moments = [
        given(f"M{subscript}{mark}", _single(moment), "moment", f"{place} of {length}")
        for (subscript, place), moment in zip(_DIAGRAM_POINTS, diagram, strict=True)
    ]
    return MomentDiagram(*moments)


def _as_terms(record: _Record, rules: Rules, own_symbols: Mapping[str, Symbol]) -> _Record:
    """A record of one item, with each quantity as a given `Term`. `own_symbols` replace the usual ones."""
    changes: dict[str, Any] = {}
    for field in fields(record):
        value = getattr(record, field.name)
        if isinstance(value, MomentDiagram):
            changes[field.name] = _diagram_as_terms(field.name, value)
        elif field.metadata:
            symbol = own_symbols.get(field.name, field.metadata["symbol"])
            changes[field.name] = given(rules.spell(symbol), _single(value), field.metadata["quantity"], symbol.note)
        elif isinstance(value, np.ndarray):  # a flag, or the samples of a diagram
            changes[field.name] = value[..., 0] if value.ndim > 1 else _single(value)
    return replace(record, **changes)


def _input_order(section: SteelSection, actions: Actions) -> dict[str, int]:
    """By symbol, the place of each input among the fields of the section and of the actions."""
    inputs: list[Any] = []
    for value in (*vars(section).values(), *vars(actions).values()):
        inputs += value if isinstance(value, MomentDiagram) else [value]
    return {term.formula: place for place, term in enumerate(inputs) if isinstance(term, Term)}


def _given_steps_first(steps: tuple[Step, ...], input_order: dict[str, int]) -> tuple[Step, ...]:
    """The inputs in their order, then the code's own factors, and then what is worked out."""
    given_steps = [step for step in steps if not step.formula]
    given_steps.sort(key=lambda step: input_order.get(step.symbol, np.inf))
    return (*given_steps, *(step for step in steps if step.formula))


def steps_of(
    rules: Rules, section: SteelSection, actions: Actions, ratios: slice = slice(None)
) -> list[tuple[Step, ...]]:
    """For each of these ratios of one item: what is given, then what is worked out, and last the ratio itself.

    A ratio that does not apply to the item has no steps.
    """
    section = _as_terms(section, rules, section.steel.symbols)
    actions = _as_terms(actions, rules, section.steel.symbols)
    input_order = _input_order(section, actions)
    with np.errstate(all="ignore"):  # the rules work out every branch, and some divide by zero
        rating = rules.with_symbols().rate(section, actions)
    workings = []
    for ratio in rating.ratios[ratios]:
        result = named("ratio", ratio.value, note=ratio.clause)
        workings.append(_given_steps_first(result.steps, input_order) if isinstance(result, Term) else ())
    return workings


def working(check: CodeCheck, state: DesignState, item: Items, which: int) -> list[dict[str, Any]]:
    """The steps of one item's ratio number `which`, as the result lists them."""
    basis = check.basis
    [group] = basis.table.by_family(basis.table.rows(state)[item.row], item.section)
    [steps] = steps_of(basis.rules, group.section, check.actions(state, item), slice(which, which + 1))
    return [
        {
            "symbol": step.symbol,
            "formula": step.formula or None,
            "numbers": step.numbers or None,
            "value": step.value if np.isfinite(step.value) else None,
            "unit": basis.units.label(step.quantity),
            "note": step.note,
            "since": list(step.conditions),
        }
        for step in steps
    ]
