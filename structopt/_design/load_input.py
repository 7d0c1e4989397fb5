"""A model's loads, as the arrays that the analysis takes."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from structopt._arrays import Array
from structopt._design.combined_loads import combined_loads
from structopt._design.panel_loads import PanelLoads, panel_loads_of
from structopt._design.row_numbers import RowNumbers
from structopt._design.shape_variables import ShapeVariables
from structopt._fem.structure import LineLoads, Loads, PointLoads, Structure
from structopt._model.model import Model
from structopt._schema.grades import with_grade_defaults
from structopt._schema.introspection import values_of
from structopt._schema.loads import FORCES, INTENSITIES, SETTLEMENTS, Load
from structopt._schema.settings import UnitScales


def build_loads(model: Model, numbers: RowNumbers, structure: Structure, shape: ShapeVariables) -> Loads:
    """The loads, with a case to analyse for each of `numbers["cases"]`. Raises ModelError."""
    loads = loads_without_panels(model, numbers)
    if not model.panels:
        return combined_loads(loads, model, numbers)
    panels = panel_loads_of(model, numbers, structure, shape)
    in_shape = partial(_loads_in_shape, loads, panels, model, numbers)
    if not panels.moves:
        return in_shape(structure.coordinates)
    return replace(in_shape(structure.coordinates), in_shape=in_shape)


def _loads_in_shape(loads: Loads, panels: PanelLoads, model: Model, numbers: RowNumbers, coordinates: Array) -> Loads:
    return combined_loads(panels.added_to(loads, coordinates), model, numbers)


def loads_without_panels(model: Model, numbers: RowNumbers) -> Loads:
    """The load cases as the model gives them, each on its own, but for the pressures on panels."""
    load_cases = numbers["load cases"]
    nodal = np.zeros((len(load_cases), len(model.nodes), 6))
    settlement = np.zeros_like(nodal)
    strain = np.zeros((len(load_cases), len(model.elements)))
    self_weight = np.zeros(len(load_cases))
    line_loads = []
    point_loads = []
    for load in model.loads:
        case = load_cases[load.case]
        if load.panel is not None:
            continue
        if load.node is not None:
            node = numbers["nodes"][load.node]
            nodal[case, node] += values_of(load, FORCES)
            if load.dx or load.dy or load.dz or load.drx or load.dry or load.drz:
                settlement[case, node] += values_of(load, SETTLEMENTS)
        elif load.element is None:
            self_weight[case] += load.self_weight or 0
        elif load.temperature is not None:
            element = numbers["elements"][load.element]
            strain[case, element] += _thermal_expansion(model, numbers, element) * load.temperature
        elif load.at is None:
            line_loads.append(load)
        else:
            point_loads.append(load)

    carried_mass = np.zeros(len(model.nodes))
    for row in model.masses:
        carried_mass[numbers["nodes"][row.node]] += row.mass
    return Loads(
        nodal=nodal,
        settlement=settlement,
        strain=strain,
        self_weight=self_weight,
        lines=_line_loads(line_loads, numbers),
        points=_point_loads(point_loads, numbers),
        factors=np.eye(len(load_cases)),
        carried_weight=carried_mass * UnitScales(model.units).weight,
        vibrating_share=np.array([model.analysis.mass_from.get(name, 0.0) for name in load_cases]),
    )


def _thermal_expansion(model: Model, numbers: RowNumbers, element: int) -> float:
    """The strain per degree of an element's material."""
    section = model.sections[numbers["sections"][model.elements[element].section]]
    material = model.materials[numbers["materials"][section.material]]
    return with_grade_defaults(material, UnitScales(model.units)).alpha or 0.0


def _line_loads(loads: list[Load], numbers: RowNumbers) -> LineLoads:
    extents = [(load.from_ or 0.0, load.to or 1.0) for load in loads]
    intensities = [_end_intensities(load) for load in loads]
    return LineLoads(
        extent=np.array(extents).reshape(-1, 2),
        intensity=np.array(intensities).reshape(-1, 2, 3),
        projected=np.array([load.axes == "projected" for load in loads], dtype=bool),
        **_span_load_columns(loads, numbers),
    )


def _point_loads(loads: list[Load], numbers: RowNumbers) -> PointLoads:
    return PointLoads(
        at=np.array([load.at for load in loads], dtype=float),
        force=np.array([values_of(load, FORCES) for load in loads]).reshape(-1, 6),
        **_span_load_columns(loads, numbers),
    )


def _span_load_columns(loads: list[Load], numbers: RowNumbers) -> dict[str, Any]:
    """What line loads and point loads have in common: their case, their element, and whether their axes are local."""
    return {
        "case": np.array([numbers["load cases"][load.case] for load in loads], dtype=np.intp),
        "element": np.array([numbers["elements"][str(load.element)] for load in loads], dtype=np.intp),
        "local": np.array([load.axes == "local" for load in loads], dtype=bool),
    }


def _end_intensities(load: Load) -> tuple[list[float], list[float]]:
    """A line load's three components where it starts, and where it stops. A single number is uniform."""
    at_start = []
    at_end = []
    for column in INTENSITIES:
        value = getattr(load, column) or 0.0
        first, last = value if isinstance(value, tuple) else (value, value)
        at_start.append(first)
        at_end.append(last)
    return at_start, at_end
