"""A model as the plain structure that exporters take. It need not stand, and its limits are not looked at."""

import math
from collections.abc import Sequence
from functools import partial

import numpy as np

from structopt._arrays import Array
from structopt._design.analysis_input import build_structure
from structopt._design.export_omissions import omissions_of
from structopt._design.load_input import build_loads
from structopt._design.row_numbers import RowNumbers, number_rows
from structopt._design.shape_variables import ShapeVariables
from structopt._design.size_variables import SizeVariables
from structopt._design.taper_input import TaperInput
from structopt._design.tapered_sizes import TaperedSizes
from structopt._fem.spans import per_true_length
from structopt._fem.structure import MOMENT_Y, MOMENT_Z, Loads, Structure, chords_of
from structopt._io.exchange.plain import (
    LineLoad,
    NodalLoad,
    PlainCase,
    PlainCombination,
    PlainElement,
    PlainMass,
    PlainMaterial,
    PlainSection,
    PlainStructure,
    PlainSupport,
    PlainUnits,
    PointLoad,
    TemperatureLoad,
)
from structopt._model.geometry import Geometry, nodes_by_diaphragm
from structopt._model.model import Model, case_table_of, partial_model_of
from structopt._schema.grades import with_grade_defaults
from structopt._schema.settings import UnitScales
from structopt._sections.families import FAMILIES
from structopt._sections.properties import CODE_PROPERTIES, PROPERTIES
from structopt._sections.size_text import size_of
from structopt._sections.table import PRINCIPAL_ANGLE


def plain_structure(model: Model) -> PlainStructure:
    """With every variable at its start, as `analyze` has it. Raises ModelError if a panel cannot pass its load on."""
    shape = ShapeVariables(model)
    if model.parameters:
        model = shape.model_at(shape.start)
    numbers = number_rows(model)
    scales = UnitScales(model.units)
    taper_input = TaperInput(model, numbers)
    structure = build_structure(model, numbers, shape.coordinates(shape.start), taper_input.tapers)
    sizes = SizeVariables(model, scales, structure, taper_input.sections())
    tables = sizes.tables(sizes.start)
    sections = _sections(model, scales, structure, sizes)
    materials = _materials(model, scales, sizes, {section.material for section in sections.values()})
    elements = _elements(model, structure)
    expansions = [materials[sections[element.section].material].alpha or 0.0 for element in elements]
    loads = build_loads(model, numbers, structure, ShapeVariables(model))
    units = model.units
    return PlainStructure(
        name=model.name,
        units=PlainUnits(units.length, units.force, units.mass, scales.meters, scales.newtons, scales.kilograms),
        up=structure.up.vector,
        normal=None if structure.is_space else np.eye(3)[2],
        shear_deformation=structure.shear_deformation,
        second_order=structure.second_order,
        nodes=dict(zip(numbers["nodes"], structure.coordinates.astype(float), strict=True)),
        materials=materials,
        sections=sections,
        elements={element.id: element for element in elements},
        supports=[_support(row.node, numbers["nodes"][row.node], structure) for row in model.supports],
        diaphragms=nodes_by_diaphragm(model),
        masses=[PlainMass(row.node, row.mass) for row in model.masses],
        cases=_cases(model, loads, elements, expansions),
        combinations={
            name: PlainCombination(name, dict(combination.factors), combination.set)
            for name, combination in case_table_of(model).combinations.items()
        },
        properties_along=partial(_properties_along, numbers, taper_input, sizes, tables, scales.section),
        omissions=omissions_of(model, sizes, shape),
    )


def _materials(model: Model, scales: UnitScales, sizes: SizeVariables, in_use: set[str]) -> dict[str, PlainMaterial]:
    section_of = {section.material: row for row, section in enumerate(model.sections)}
    materials = {}
    for given in model.materials:
        if given.id not in in_use:
            continue
        material = with_grade_defaults(given, scales)
        section = section_of[material.id]
        density = float(sizes.density[section])
        materials[material.id] = PlainMaterial(
            id=material.id,
            grade=material.grade,
            E=float(sizes.section_data.modulus[section]),
            G=float(sizes.section_data.shear_modulus[section]),
            density=density,
            unit_weight=density * scales.weight,
            alpha=material.alpha,
            fy=material.fy and material.fy * scales.stress,
            fu=material.fu and material.fu * scales.stress,
        )
    return materials


def _sections(model: Model, scales: UnitScales, structure: Structure, sizes: SizeVariables) -> dict[str, PlainSection]:
    dimension_table, property_table = sizes.tables(sizes.start)
    profiles = sizes.chosen_profiles(sizes.start)
    sections = {}
    for row in np.unique(structure.end_sections).tolist():
        section = model.sections[row]
        profile = profiles.get(row)
        if profile is None:
            shape = str(section.shape)
            given = _known(sizes.names[row], dimension_table[row])
            size = size_of(given, scales.names["section"])
            dimensions = {
                name: given[name] * scales.section for name in FAMILIES[shape].length_columns if name in given
            }
            properties = _known(tuple(PROPERTIES), property_table[row])
            angle = float(property_table[row, PRINCIPAL_ANGLE])
        else:
            shape = profile.shape
            size = profile.name
            values = {name: value for name, value in profile.in_unit(scales.meters).items() if not math.isnan(value)}
            angle = values.pop("principal_angle", 0.0)
            properties = {name: value for name, value in values.items() if name in PROPERTIES | CODE_PROPERTIES}
            dimensions = {name: value for name, value in values.items() if name not in properties}
        sections[section.id] = PlainSection(
            section.id, section.material, shape, profile.name if profile else None, size, dimensions, properties, angle
        )
    return sections


def _known(names: Sequence[str], row: Array) -> dict[str, float]:
    """The leading values of a row by name, but for those that the section lacks."""
    return {name: value for name, value in zip(names, row.tolist(), strict=False) if not math.isnan(value)}


def _properties_along(
    numbers: RowNumbers,
    taper_input: TaperInput,
    sizes: SizeVariables,
    tables: tuple[Array, Array],
    unit: float,
    element: PlainElement,
    stations: Sequence[float],
) -> list[dict[str, float]]:
    rows = taper_input.sections_at(numbers["elements"][element.id], np.array(stations))
    families = [options[0] for options in sizes.section_data.families]
    ends = np.column_stack([rows.start, rows.end])
    tapered_sizes = TaperedSizes(rows, families, sizes.names, unit)
    _, properties = tapered_sizes.between(np.arange(len(ends)), *(table[ends] for table in tables))
    return [_known(tuple(PROPERTIES), row) for row in properties]


def _elements(model: Model, structure: Structure) -> list[PlainElement]:
    partial_model = partial_model_of(model)
    axes = Geometry(model).axes + 0.0
    lengths = np.linalg.norm(chords_of(structure.coordinates, structure.ends, structure.arms), axis=1).tolist()
    releases = _releases(structure)
    arms = np.zeros((len(lengths), 2, 3)) if structure.arms is None else structure.arms
    return [
        PlainElement(
            id=row.id,
            start=row.start,
            end=row.end,
            section=row.section,
            type=str(partial_model.type_of(row)),
            axes=axes[index],
            length=lengths[index],
            releases=releases[index],
            offsets=arms[index],
            section_end=None if row.section_end == row.section else row.section_end,
            haunches=(row.haunches.start or 0.0, row.haunches.end or 0.0) if row.haunches else (0.0, 0.0),
            member=row.member,
        )
        for index, row in enumerate(model.elements)
    ]


def _releases(structure: Structure) -> Array:
    """(elements, 2 ends, 6), with the hinges."""
    releases = np.full((len(structure.ends), 2, 6), np.inf) if structure.releases is None else structure.releases.copy()
    releases[structure.hinges, MOMENT_Y : MOMENT_Z + 1] = 0
    if not structure.is_space and structure.is_inclined is not None:
        # In a plane, an angle's ends are free to turn out of it.
        angles = np.flatnonzero(structure.is_inclined)
        releases[angles, :, np.where(structure.on_its_side[angles], MOMENT_Z, MOMENT_Y)] = 0
    return releases


def _support(name: str, node: int, structure: Structure) -> PlainSupport:
    axes = None if structure.support_axes is None else structure.support_axes[node] + 0.0
    is_turned = axes is not None and not np.array_equal(axes, np.eye(3))
    lifts = [] if structure.lifts is None else np.flatnonzero(structure.lifts[node]).tolist()
    return PlainSupport(
        name, structure.fixed[node], structure.springs[node], axes if is_turned else None, lifts[0] if lifts else None
    )


def _cases(model: Model, loads: Loads, elements: list[PlainElement], expansions: list[float]) -> dict[str, PlainCase]:
    """`expansions` are the elements' strains per degree."""
    table = case_table_of(model)
    kinds = {row.id: row.kind for row in model.load_cases}
    cases = []
    for number, name in enumerate(table.load_cases):
        strain = loads.strain[number]
        cases.append(
            PlainCase(
                id=name,
                kind=kinds.get(table.patterns[name].source if name in table.patterns else name),
                self_weight=float(loads.self_weight[number]),
                nodal=_at_nodes(model, loads.nodal[number]),
                lines=[],
                points=[],
                temperatures=[
                    TemperatureLoad(elements[row].id, float(strain[row]) / expansions[row])
                    for row in np.flatnonzero(strain).tolist()
                ],
                settlements=_at_nodes(model, loads.settlement[number]),
            )
        )

    axes = np.array([element.axes for element in elements])
    lines = loads.lines
    intensities = per_true_length(lines, axes[lines.element])
    intensities = np.where(lines.local[:, None, None], intensities @ axes[lines.element], intensities) + 0.0
    for case, row, (first, last), intensity in zip(
        lines.case, lines.element, lines.extent.tolist(), intensities, strict=True
    ):
        cases[case].lines.append(LineLoad(elements[row].id, (first, last), intensity))
    points = loads.points
    turned = (points.force.reshape(-1, 2, 3) @ axes[points.element]).reshape(-1, 6)
    forces = np.where(points.local[:, None], turned, points.force) + 0.0
    for case, row, at, force in zip(points.case, points.element, points.at.tolist(), forces, strict=True):
        cases[case].points.append(PointLoad(elements[row].id, at, force))
    return {case.id: case for case in cases}


def _at_nodes(model: Model, values: Array) -> list[NodalLoad]:
    """The rows of (nodes, 6) that are not zero."""
    return [NodalLoad(model.nodes[node].id, values[node]) for node in np.flatnonzero(values.any(axis=1))]
