"""The rows that an export writes for load cases, loads and combinations."""

from collections.abc import Iterator

import numpy as np

from structopt._arrays import Array
from structopt._io.exchange.plain import LineLoad, NodalLoad, PlainCase, PlainCombination
from structopt._io.saf import layout
from structopt._io.saf.export_context import Cells, ExportContext, SheetRows

# By kind: the type of its group, the relation of the group's cases, the group's load type, and the case's.
# The use of a floor is not known here, and storage has the greatest combination factors.
_KINDS = {
    "dead": ("Permanent", "Standard", None, "Others"),
    "live": ("Variable", "Standard", "Storage", "Static"),
    "rain": ("Variable", "Standard", "Storage", "Static"),
    "roof_live": ("Variable", "Standard", "Roofs", "Static"),
    "snow": ("Variable", "Exclusive", "Snow", "Snow"),
    "wind": ("Variable", "Exclusive", "Wind", "Wind"),
    "temperature": ("Variable", "Standard", "Temperature", "Temperature"),
    "seismic": ("Seismic", "Exclusive", None, "Seismic"),
}
_CATEGORIES = {"strength": "ULS (Ultimate Limit State)"} | dict.fromkeys(
    ("service", "frequent", "quasi_permanent"), "SLS (Serviceability Limit State)"
)
# The weight of a tapered element, as loads, is linear over each of this many lengths.
_TAPER_PIECES = 16


def load_rows(context: ExportContext) -> SheetRows:
    cases = context.structure.cases.values()
    for kind in dict.fromkeys(map(_kind_of, cases)):
        group_type, relation, load_type, _ = _KINDS[kind]
        yield layout.GROUPS, {"Name": kind, "Load group type": group_type, "Relation": relation, "Load type": load_type}
    for case in cases:
        yield layout.CASES, _case(case)
        for sheet, cells in _loads(context, case):
            yield sheet, {"Name": context.new_name("L"), "Load case": case.id} | cells
    for combination in context.structure.combinations.values():
        yield layout.COMBINATIONS, _combination(context, combination)


def _kind_of(case: PlainCase) -> str:
    """SAF has self-weight in permanent cases alone."""
    return "dead" if case.self_weight == 1 else case.kind or "dead"


def _case(case: PlainCase) -> Cells:
    kind = _kind_of(case)
    return {
        "Name": case.id,
        "Action type": "Permanent" if kind == "dead" else "Variable",
        "Load group": kind,
        "Load type": "Self weight" if case.self_weight == 1 else _KINDS[kind][3],
        "Duration": None if kind == "dead" else "Short",
    }


def _combination(context: ExportContext, combination: PlainCombination) -> Cells:
    if combination.set not in (None, "strength", "service"):
        context.omit("combination", combination.id, "SAF has only ultimate and service sets, so that of {} is lost.")
    category = _CATEGORIES.get(combination.set or "", "Not defined")
    cells: Cells = {"Name": combination.id, "Category": category, "Type": "Linear"}
    for index, (case, factor) in enumerate(combination.factors.items(), start=1):
        cells |= {f"Load factor {index}": factor, f"Multiplier {index}": 1, f"Load case name {index}": case}
    return cells


def _loads(context: ExportContext, case: PlainCase) -> SheetRows:
    weights = [] if case.self_weight in (0, 1) else list(_weights(context, case))
    for load in (*case.nodal, *weights, *case.lines):
        if isinstance(load, NodalLoad):
            place: Cells = {"Force action": "In node", "Reference node": context.nodes[load.node]}
            yield from _point_loads(context, place, load.values)
        else:
            yield from _line_loads(context, load)
    for point in case.points:
        place = {"Force action": "On beam", "Reference member": point.element, **_relative(context, point.element)}
        yield from _point_loads(context, place | {"Position x": point.at, "Repeat (n)": 1, "Delta x": 0}, point.values)
    for element, rise in case.temperatures:
        cells: Cells = {"Force action": "On beam", "Variation": "Constant", "deltaT": rise / context.units.degree}
        cells |= {"Member": element, **_relative(context, element), "Start point": 0, "End point": 1}
        yield layout.TEMPERATURES, cells
    for settlement in case.settlements:
        yield from _settlements(context, settlement)


def _relative(context: ExportContext, element: str) -> Cells:
    is_reversed = context.is_reversed(context.structure.elements[element])
    return {"Coordinate definition": "Relative", "Origin": "From end" if is_reversed else "From start"}


def _point_loads(context: ExportContext, place: Cells, values: Array) -> SheetRows:
    for direction, value in enumerate(values.tolist()):
        if not value:
            continue
        cells = place | {"Coordinate system": "Global"}
        if direction < 3:
            yield layout.POINT_FORCES, cells | {"Direction": "XYZ"[direction], "Value": value * context.force}
        else:
            moment = value * context.force * context.length
            yield layout.POINT_MOMENTS, cells | {"Direction": "M" + "xyz"[direction - 3], "Value": moment}


def _line_loads(context: ExportContext, load: LineLoad) -> SheetRows:
    intensities = (load.intensity.T * (context.force / context.length)).tolist()
    for direction, (first, last) in zip("XYZ", intensities, strict=True):
        if not (first or last):
            continue
        cells: Cells = {"Force action": "On beam", "Distribution": "Uniform" if first == last else "Trapez"}
        cells |= {"Direction": direction, "Value 1": first, "Value 2": last, "Member": load.element}
        cells |= {"Coordinate system": "Global", "Location": "Length", **_relative(context, load.element)}
        cells |= {"Extent": "Full", "Start point": load.extent[0], "End point": load.extent[1]}
        yield layout.LINE_FORCES, cells | {"Eccentricity ey": 0, "Eccentricity ez": 0}


def _settlements(context: ExportContext, settlement: NodalLoad) -> SheetRows:
    fixed = context.fixed.get(settlement.node, np.zeros(6, dtype=bool))
    for direction, value in enumerate(settlement.values.tolist()):
        if not value:
            continue
        if not fixed[direction]:
            sentence = "SAF moves a support only where it is rigid, so other settlements of {} are left out."
            context.omit("node", settlement.node, sentence)
            continue
        cells: Cells = {"Point support": context.support_name(settlement.node)}
        cells["Direction"] = ("X", "Y", "Z", "Rx", "Ry", "Rz")[direction]
        cells["Translation value"] = value * context.size if direction < 3 else None
        cells["Rotation value"] = value / context.units.rotation if direction >= 3 else None
        yield layout.SETTLEMENTS, cells


def _weights(context: ExportContext, case: PlainCase) -> Iterator[NodalLoad | LineLoad]:
    structure = context.structure
    context.omit(
        "case",
        case.id,
        "SAF has no factor on self-weight, so in {} it is written as loads, which do not follow a change of section.",
    )
    for element in structure.elements.values():
        section = structure.sections[element.section]
        per_volume = -case.self_weight * structure.materials[section.material].unit_weight * structure.up
        stations = np.linspace(0, 1, _TAPER_PIECES + 1 if element.is_tapered else 2).tolist()
        rows = structure.properties_along(element, stations) if element.is_tapered else [section.properties] * 2
        intensities = np.outer([row["area"] for row in rows], per_volume)
        if element.type == "frame":
            for piece in range(len(stations) - 1):
                yield LineLoad(element.id, (stations[piece], stations[piece + 1]), intensities[piece : piece + 2])
            continue
        half = intensities.mean(axis=0) * element.length / 2
        for node, arm in zip((element.start, element.end), element.offsets, strict=True):
            yield NodalLoad(node, np.append(half, np.cross(arm, half)))
