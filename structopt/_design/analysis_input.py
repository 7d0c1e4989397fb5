"""A model's structure and loads, as the arrays that the analysis takes."""

from typing import Any

import numpy as np

from structopt._arrays import Array, Mask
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
from structopt._schema.variables import Variable, discrete_values

# By table, the number of the row that has each id.
RowNumbers = dict[str, dict[str, int]]


def number_rows(model: Model) -> RowNumbers:
    """Besides the tables, it has "load cases", and "cases": the load cases followed by the combinations."""
    ids = {}
    for table in ("materials", "sections", "nodes", "elements"):
        ids[table] = [row.id for row in getattr(model, table)]
    ids["load cases"] = list(dict.fromkeys(load.case for load in model.loads))
    ids["cases"] = ids["load cases"] + [combination.id for combination in model.combinations]
    return {table: {name: number for number, name in enumerate(names)} for table, names in ids.items()}


def build_structure(model: Model, numbers: RowNumbers, first_coordinates: Array) -> Structure:
    """`first_coordinates` are those of the first shape, which settles the elements that count as vertical."""
    partial_model = partial_model_of(model)
    elements = model.elements
    settings = model.analysis
    node_number = numbers["nodes"]
    fixed, springs = _supports(model, node_number)
    ends = np.array([(node_number[element.start], node_number[element.end]) for element in elements])
    hinges = [element.hinges or () for element in elements]
    first_chords = first_coordinates[ends[:, 1]] - first_coordinates[ends[:, 0]]
    reads_buckling = Analyses.BUCKLING in analyses_read(model.limits)
    return Structure(
        is_space=partial_model.is_space,
        coordinates=np.array(list(partial_model.coordinates.values())),
        fixed=fixed,
        springs=springs,
        ends=ends,
        section=np.array([numbers["sections"][element.section] for element in elements]),
        is_frame=np.array([partial_model.type_of(element) == "frame" for element in elements]),
        hinges=np.array([("start" in hinged, "end" in hinged) for hinged in hinges]),
        roll=np.array([element.roll or 0.0 for element in elements]),
        is_tension_only=np.array([element.type == "tension" for element in elements]),
        is_vertical=near_vertical(first_chords),
        shear_deformation=settings.shear_deformation,
        second_order=settings.second_order,
        has_inner_modes=bool(
            settings.second_order or reads_buckling or asks_for_vibration(model) or sizes_ranges_to_a_code(model)
        ),
    )


def sizes_ranges_to_a_code(model: Model) -> bool:
    """Whether the model has a `code` limit, and a dimension that may take any value in a range."""
    if not any(limit.type == "code" for limit in model.limits):
        return False
    values = (value for section in model.sections for _, value in section)
    return any(isinstance(value, Variable) and not discrete_values(value) for value in values)


def asks_for_vibration(model: Model) -> bool:
    """Whether a limit reads the natural modes, or the model gives something that only they depend on."""
    settings = model.analysis
    return Analyses.VIBRATION in analyses_read(model.limits) or bool(
        model.masses or settings.mass_from or settings.preload
    )


def _supports(model: Model, node_number: dict[str, int]) -> tuple[Mask, Array]:
    """(nodes, 6) twice: which directions are fixed, and the stiffness of the springs."""
    fixed = np.zeros((len(node_number), 6), dtype=bool)
    springs = np.zeros((len(node_number), 6))
    for support in model.supports:
        node = node_number[support.node]
        directions = [DIRECTIONS.index(name) for name in fixed_directions(support)]
        fixed[node, directions] = True
        if support.springs:
            springs[node] = _values(support.springs, DIRECTIONS)
    return fixed, springs


def build_loads(model: Model, numbers: RowNumbers) -> Loads:
    """The loads, with a case to analyse for each of `numbers["cases"]`."""
    load_cases = numbers["load cases"]
    nodal = np.zeros((len(load_cases), len(model.nodes), 6))
    settlement = np.zeros_like(nodal)
    strain = np.zeros((len(load_cases), len(model.elements)))
    self_weight = np.zeros(len(load_cases))
    line_loads = []
    point_loads = []
    for load in model.loads:
        case = load_cases[load.case]
        if load.node is not None:
            node = numbers["nodes"][load.node]
            nodal[case, node] += _values(load, FORCES)
            if load.dx or load.dy or load.dz:
                settlement[case, node, :3] += _values(load, SETTLEMENTS)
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
        factors=_combination_factors(model, numbers),
        carried_weight=carried_mass * UnitScales(model.units).weight,
        vibrating_share=np.array([model.analysis.mass_from.get(name, 0.0) for name in load_cases]),
    )


def _thermal_expansion(model: Model, numbers: RowNumbers, element: int) -> float:
    """The strain per degree of an element's material."""
    section = model.sections[numbers["sections"][model.elements[element].section]]
    material = model.materials[numbers["materials"][section.material]]
    return with_grade_defaults(material, UnitScales(model.units)).alpha or 0.0


def _combination_factors(model: Model, numbers: RowNumbers) -> Array:
    """(cases, load cases): the factor on each load case. The load cases come first, each on its own."""
    factors = np.eye(len(numbers["cases"]), len(numbers["load cases"]))
    for combination in model.combinations:
        case = numbers["cases"][combination.id]
        for name, factor in combination.factors.items():
            factors[case, numbers["load cases"][name]] = factor
    return factors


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
        force=np.array([_values(load, FORCES) for load in loads]).reshape(-1, 6),
        **_span_load_columns(loads, numbers),
    )


def _span_load_columns(loads: list[Load], numbers: RowNumbers) -> dict[str, Any]:
    """What line loads and point loads have in common: their case, their element, and whether their axes are local."""
    return {
        "case": np.array([numbers["load cases"][load.case] for load in loads], dtype=np.intp),
        "element": np.array([numbers["elements"][str(load.element)] for load in loads], dtype=np.intp),
        "local": np.array([load.axes == "local" for load in loads], dtype=bool),
    }


def _values(row: object, columns: tuple[str, ...]) -> list[float]:
    """These columns of a row, with zero for a blank."""
    return [getattr(row, column) or 0.0 for column in columns]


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
