"""A model's structure and loads as the arrays that the analysis takes."""

from itertools import count
from typing import Any

import numpy as np

from structopt._arrays import Array
from structopt._fem.elements import near_vertical
from structopt._fem.structure import LineLoads, Loads, PointLoads, Structure
from structopt._limits.core.limit_type import Analyses
from structopt._limits.registry import analyses_read
from structopt._model.model import Model, partial_model_of
from structopt._model.validation.structure import fixed_directions
from structopt._schema.grades import with_grade_defaults
from structopt._schema.loads import FORCES, INTENSITIES, SETTLEMENTS, Load
from structopt._schema.settings import UnitScales
from structopt._schema.tables import DIRECTIONS

Numbers = dict[str, dict[str, int]]


def number_rows(model: Model) -> Numbers:
    """By table, the row of each id. `cases` has the load cases and then the combinations."""
    load_cases = list(dict.fromkeys(load.case for load in model.loads))
    ids = {table: [row.id for row in getattr(model, table)] for table in ("materials", "sections", "nodes", "elements")}
    ids |= {"load cases": load_cases, "cases": load_cases + [row.id for row in model.combinations]}
    return {table: dict(zip(names, count())) for table, names in ids.items()}


def build_structure(model: Model, numbers: Numbers, first_shape: Array) -> Structure:
    """`first_shape` has the coordinates that settle which elements count as vertical."""
    draft, node, elements = partial_model_of(model), numbers["nodes"], model.elements
    fixed, springs = np.zeros((len(node), 6), dtype=bool), np.zeros((len(node), 6))
    for support in model.supports:
        fixed[node[support.node], [DIRECTIONS.index(name) for name in fixed_directions(support)]] = True
        if support.springs:
            springs[node[support.node]] = _values(support.springs, DIRECTIONS)
    ends = np.array([(node[row.start], node[row.end]) for row in elements])
    settings = model.analysis
    reads_modes = analyses_read(model.limits) & (Analyses.BUCKLING | Analyses.VIBRATION)
    return Structure(
        is_space=draft.space,
        coordinates=np.array(list(draft.position.values())),
        fixed=fixed,
        springs=springs,
        ends=ends,
        section=np.array([numbers["sections"][row.section] for row in elements]),
        is_frame=np.array([draft.type_of(row) == "frame" for row in elements]),
        hinges=np.array([("start" in (row.hinges or ()), "end" in (row.hinges or ())) for row in elements]),
        roll=np.array([row.roll or 0.0 for row in elements]),
        is_tension_only=np.array([row.type == "tension" for row in elements]),
        is_vertical=near_vertical(first_shape[ends[:, 1]] - first_shape[ends[:, 0]]),
        shear_deformation=settings.shear_deformation,
        second_order=settings.second_order,
        has_inner_modes=bool(settings.second_order or settings.mass_from or model.masses or reads_modes),
    )


def build_loads(model: Model, numbers: Numbers) -> Loads:
    """With a case for each of `numbers["cases"]`."""
    case, node, element = numbers["load cases"], numbers["nodes"], numbers["elements"]
    nodal, settlement = np.zeros((2, len(case), len(node), 6))
    strain, self_weight = np.zeros((len(case), len(element))), np.zeros(len(case))
    lines: list[Load] = []
    points: list[Load] = []
    for load in model.loads:
        if load.node is not None:
            nodal[case[load.case], node[load.node]] += _values(load, FORCES)
            if load.dx or load.dy or load.dz:
                settlement[case[load.case], node[load.node], :3] += _values(load, SETTLEMENTS)
        elif load.element is None:
            self_weight[case[load.case]] += load.self_weight or 0
        elif load.temperature is not None:
            section = model.sections[numbers["sections"][model.elements[element[load.element]].section]]
            alpha = with_grade_defaults(
                model.materials[numbers["materials"][section.material]], UnitScales(model.units)
            ).alpha
            strain[case[load.case], element[load.element]] += (alpha or 0) * load.temperature
        else:
            (lines if load.at is None else points).append(load)

    def placed(loads: list[Load]) -> dict[str, Any]:
        return {
            "case": np.array([case[load.case] for load in loads], dtype=np.intp),
            "element": np.array([element[str(load.element)] for load in loads], dtype=np.intp),
            "local": np.array([load.axes == "local" for load in loads], dtype=bool),
        }

    factors = np.eye(len(numbers["cases"]), len(case))
    for combination in model.combinations:
        for name, factor in combination.factors.items():
            factors[numbers["cases"][combination.id], case[name]] = factor
    carried = np.zeros(len(node))
    for row in model.masses:
        carried[node[row.node]] += row.mass
    return Loads(
        nodal=nodal,
        settlement=settlement,
        strain=strain,
        self_weight=self_weight,
        lines=LineLoads(
            extent=np.array([(load.from_ or 0.0, load.to or 1.0) for load in lines]).reshape(-1, 2),
            intensity=np.array([_first_and_last(load) for load in lines]).reshape(-1, 2, 3),
            projected=np.array([load.axes == "projected" for load in lines], dtype=bool),
            **placed(lines),
        ),
        points=PointLoads(
            at=np.array([load.at for load in points], dtype=float),
            force=np.array([_values(load, FORCES) for load in points]).reshape(-1, 6),
            **placed(points),
        ),
        factors=factors,
        carried_weight=carried * UnitScales(model.units).weight,
        vibrating_share=np.array([model.analysis.mass_from.get(name, 0.0) for name in case]),
    )


def _values(row: object, columns: tuple[str, ...]) -> list[float]:
    return [getattr(row, column) or 0.0 for column in columns]


def _first_and_last(load: Load) -> list[tuple[float, ...]]:
    given = (getattr(load, column) or 0.0 for column in INTENSITIES)
    return list(zip(*(value if isinstance(value, tuple) else (value, value) for value in given), strict=True))
