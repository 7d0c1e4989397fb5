"""The working of one check, step by step."""

from dataclasses import fields, replace
from typing import Any

import numpy as np

from structopt._codes.eurocode import Eurocode
from structopt._codes.inputs import Actions, Diagram, SteelSection
from structopt._codes.terms import Step, Term, given, named
from structopt._limits.code.check import CodeCheck
from structopt._limits.core.items import Items
from structopt._limits.core.state import DesignState

# Where a section's symbols are not those of an I: for AISC, and for Eurocode.
_TUBE = {"tw": ("t", "t", "wall"), "tf": ("t", "t", "wall")}
_ROUND = dict.fromkeys("hb", ("D", "d", "diameter"))
_SYMBOLS = {
    "box": _TUBE | {"h": ("H", "h", "depth"), "b": ("B", "b", "width")},
    "pipe": _TUBE | _ROUND,
    "circle": _ROUND,
    "rectangle": {"b": ("t", "b", "width")},
}
_POINTS = {
    "1": "at the start",
    "A": "at a quarter",
    "B": "at the middle",
    "C": "at three quarters",
    "2": "at the end",
    "max": "greatest",
}
_DIAGRAMS = {
    "zone": ("", "the unbraced length"),
    "member": (",y", "the member"),
    "bay": (",z", "the length between restraints"),
}


def _as_terms(record: Any, code: int, symbols: dict[str, tuple[str, str, str]]) -> Any:
    """The one item of a `Section` or of `Actions`."""
    changes = {}
    for field in fields(record):
        value = getattr(record, field.name)
        if isinstance(value, Diagram):
            mark, length = _DIAGRAMS[field.name]
            points = zip(_POINTS.items(), value, strict=True)
            changes[field.name] = Diagram(
                *(
                    given(f"M{key}{mark}", np.ravel(at)[0], "moment", f"{place} of {length}")
                    for (key, place), at in points
                )
            )
        elif field.metadata:
            *names, note = symbols.get(field.name, (*field.metadata["symbols"], field.metadata["note"]))
            changes[field.name] = given(names[code], np.ravel(value)[0], field.metadata["unit"], note)  # type: ignore[assignment]
        elif field.name != "kind":
            changes[field.name] = np.ravel(value)[0]
    return replace(record, **changes)


def steps_of(rules: Any, section: SteelSection, actions: Actions) -> list[tuple[Step, ...]]:
    """For each ratio of the rules: what is given, then what is found, and last the ratio itself."""
    code = int(isinstance(rules, Eurocode))
    section, actions = _as_terms(section, code, _SYMBOLS.get(section.kind, {})), _as_terms(actions, code, {})
    inputs = [
        part
        for one in (*vars(section).values(), *vars(actions).values())
        for part in (one if isinstance(one, Diagram) else [one])
    ]
    order = {term.formula: place for place, term in enumerate(inputs) if isinstance(term, Term)}
    with np.errstate(all="ignore"):
        rating = rules.with_symbols().rate(section, actions)
        steps = [getattr(named("ratio", ratio.value, note=ratio.clause), "steps", ()) for ratio in rating.ratios]
    return [
        tuple(sorted(one, key=lambda step: (bool(step.formula), order.get(step.symbol, 99) * (not step.formula))))
        for one in steps
    ]


def working(check: CodeCheck, state: DesignState, item: Items, which: int) -> list[dict[str, Any]]:
    """Of one of an item's ratios."""
    table, units = check.code.table, check.code.units
    section = next(table.by_kind(table.rows(state)[item.section], item.section))[1]
    return [
        {
            "symbol": step.symbol,
            "formula": step.formula or None,
            "numbers": step.numbers or None,
            "value": step.value if np.isfinite(step.value) else None,
            "unit": units.label(step.quantity),
            "note": step.note,
            "since": list(step.conditions),
        }
        for step in steps_of(check.code.rules, section, check.actions(state, item))[which]
    ]
