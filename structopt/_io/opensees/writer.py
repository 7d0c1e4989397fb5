"""Fills the tables at the top of `script.py`. A user's text reaches it only as the `repr` of a string."""

import math
import re
from collections.abc import Iterator, Mapping
from importlib.resources import files
from typing import Any

import numpy as np

from structopt._arrays import Array
from structopt._fem.structure import SHEAR_Y, SHEAR_Z
from structopt._formatting import counted
from structopt._io.exchange.plain import (
    Exported,
    PlainCase,
    PlainElement,
    PlainSection,
    PlainStructure,
    PlainSupport,
)
from structopt._io.opensees.stretches import stretches_of
from structopt._schema.loads import FORCES
from structopt._schema.tables import DIRECTIONS

# A line of the script that declares one of its tables, such as `NODES: dict[str, Vector] = {}`.
_DECLARATION = re.compile(r"^([A-Z_]+): .* = .*$", re.MULTILINE)
_SYMBOLS = {
    "area": "A",
    "i_major": "Iz",
    "i_minor": "Iy",
    "j": "J",
    "shear_area_major": "Ay",
    "shear_area_minor": "Az",
}
# A table or a row that is longer than this has a line for each of its parts.
_LINE_LENGTH = 200
_INDENT = "    "


def script_of(structure: PlainStructure) -> Exported:
    tables = _tables(structure)
    template = files("structopt._io.opensees").joinpath("script.py").read_text(encoding="utf-8")
    text = _DECLARATION.sub(lambda match: f"{match[1]} = {_source(tables[match[1]])}", template)
    return Exported(text, list(_omissions(structure)))


def _tables(structure: PlainStructure) -> dict[str, Any]:
    elements = structure.elements
    bending = {element.section for element in elements.values() if element.type == "frame"}
    is_printed = ~structure.held_everywhere & [True, True, True, *[bool(bending)] * 3]
    return {
        "NAME": structure.name,
        "UNITS": {"length": structure.units.length, "force": structure.units.force},
        "UP": _vector(structure.up),
        "IS_PLANE": structure.is_plane,
        "SHEAR_DEFORMATION": structure.shear_deformation,
        "SECOND_ORDER": structure.second_order,
        "DIRECTIONS": tuple(DIRECTIONS[direction] for direction in np.flatnonzero(is_printed)),
        "MATERIALS": {
            name: {"E": row.E, "G": row.G, "unit_weight": row.unit_weight, "alpha": row.alpha or 0.0}
            for name, row in structure.materials.items()
        },
        "SECTIONS": {name: _section(row, name in bending, structure) for name, row in structure.sections.items()},
        "NODES": {name: _vector(point) for name, point in structure.nodes.items()},
        "ELEMENTS": {name: _element(element) for name, element in elements.items()},
        "TAPERS": {name: _taper(element, structure) for name, element in elements.items() if element.is_tapered},
        "SUPPORTS": {support.node: _support(support) for support in structure.supports},
        "DIAPHRAGMS": structure.diaphragms,
        "LOAD_CASES": {name: _case(case) for name, case in structure.cases.items()},
        "COMBINATIONS": {name: row.factors for name, row in structure.combinations.items()},
    }


def _vector(values: Array) -> tuple[float, ...]:
    return tuple(values.tolist())


def _constants(properties: Mapping[str, float], structure: PlainStructure) -> dict[str, float]:
    constants = {symbol: float(properties[name]) for name, symbol in _SYMBOLS.items() if name in properties}
    if not structure.shear_deformation:
        constants.pop("Ay", None)
        constants.pop("Az", None)
    return constants


def _section(section: PlainSection, bends: bool, structure: PlainStructure) -> dict[str, Any]:
    row: dict[str, Any] = {"size": section.size, "material": section.material}
    constants = _constants(section.properties, structure)
    if not bends:
        return row | {"A": constants["A"]}
    # A plane model need not give what acts out of its plane. Any value does for that.
    inertia = constants.get("Iz") or constants["Iy"]
    row |= constants | {symbol: inertia for symbol in ("Iz", "Iy", "J") if symbol not in constants}
    return row | ({"principal_angle": section.principal_angle} if section.principal_angle else {})


def _element(element: PlainElement) -> dict[str, Any]:
    row: dict[str, Any] = {"start": element.start, "end": element.end, "section": element.section}
    if element.type != "frame":
        row["type"] = element.type
    row["y"] = _vector(element.axes[1])
    if element.offsets.any():
        row["offsets"] = tuple(_vector(arm) for arm in element.offsets)
    if element.type == "frame" and np.isfinite(element.releases).any():
        row["releases"] = {
            side: {name: stiffness for name, stiffness in zip(FORCES, stiffnesses, strict=True) if stiffness < np.inf}
            for side, stiffnesses in zip(("start", "end"), element.releases.tolist(), strict=True)
        }
    return row


def _taper(element: PlainElement, structure: PlainStructure) -> list[Any]:
    return [
        (first, last, [_constants(properties, structure) for properties in stations])
        for first, last, stations in stretches_of(element, structure)
    ]


def _support(support: PlainSupport) -> dict[str, Any]:
    row: dict[str, Any] = {"fix": tuple(DIRECTIONS[direction] for direction in np.flatnonzero(support.fixed))}
    if support.springs.any():
        row["springs"] = {
            name: value for name, value in zip(DIRECTIONS, _vector(support.springs), strict=True) if value
        }
    if support.axes is not None:
        row["axes"] = tuple(_vector(axis) for axis in support.axes)
    if support.lifts is not None:
        row["lifts"] = DIRECTIONS[support.lifts]
    return row


def _case(case: PlainCase) -> dict[str, Any]:
    loads = {
        "self_weight": case.self_weight,
        "nodal": [(load.node, _vector(load.values)) for load in case.nodal],
        "lines": [(load.element, *load.extent, *map(_vector, load.intensity)) for load in case.lines],
        "points": [(load.element, load.at, _vector(load.values)) for load in case.points],
        "temperatures": [tuple(load) for load in case.temperatures],
        "settlements": [(load.node, _vector(load.values)) for load in case.settlements],
    }
    return {kind: rows for kind, rows in loads.items() if rows}


def _source(value: Any, indent: str = "") -> str:
    """Plain data as Python."""
    text = repr(value)
    if len(text) <= _LINE_LENGTH or not isinstance(value, dict | list | tuple):
        return text
    inner = indent + _INDENT
    if isinstance(value, dict):
        parts = [f"{key!r}: {_source(part, inner)}" for key, part in value.items()]
    else:
        parts = [_source(part, inner) for part in value]
    return "".join([text[0], "\n", *(f"{inner}{part},\n" for part in parts), indent, text[-1]])


def _omissions(structure: PlainStructure) -> Iterator[str]:
    elements = structure.elements.values()
    if structure.masses:
        yield f"the script is a static analysis, and leaves out the masses at {counted(len(structure.masses), 'node')}."
    has_weight = any(case.self_weight for case in structure.cases.values())
    if has_weight and (count := sum(_has_curved_weight(element, structure) for element in elements)):
        yield (
            f"the script spreads the weight of {counted(count, 'tapered element')} exactly, and structopt as a "
            "straight line over each third. Under self-weight they may differ by up to 1%, and not by 1e-6."
        )
    if not structure.second_order:
        return
    yield (
        "in second order the script divides each beam, so it agrees to about 0.1% and not to 1e-6, and less near a "
        "buckling load. It does not test whether an equilibrium is stable."
    )
    if count := sum(bool(np.isfinite(element.releases[:, SHEAR_Y : SHEAR_Z + 1]).any()) for element in elements):
        yield (
            "in second order the script leaves out the axial force's moment on the slip of "
            f"{counted(count, 'element')} with a shear release. That may change the sway by several percent."
        )
    if not structure.is_plane and (count := sum(bool(element.offsets.any()) for element in elements)):
        yield (
            f"in second order the script sways the arms of {counted(count, 'element')} by the force along each arm "
            "alone. That may change the sway by several percent."
        )


def _has_curved_weight(element: PlainElement, structure: PlainStructure) -> bool:
    """Whether the area does not change linearly, as where both a width and a thickness taper."""
    if element.section_end is None:
        return False
    first, middle, last = (row["area"] for row in structure.properties_along(element, [0, 1 / 2, 1]))
    return not math.isclose(middle, (first + last) / 2)
