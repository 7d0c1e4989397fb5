"""Warnings of things that are valid, but more often a mistake than meant."""

from collections.abc import Iterator
from unicodedata import normalize

from structopt._errors import Fault, quoted
from structopt._model.model import Model, partial_model_of
from structopt._schema.sections import ProfileChoice
from structopt._schema.settings import PASCALS, UnitScales
from structopt._schema.tables import Link
from structopt._schema.variables import Variable

# By column of a material: its quantity, a familiar unit, and the least and greatest plausible value in that unit.
# The moduli run from soft timber and plastics to carbon fibre, and the densities from balsa to lead.
PLAUSIBLE_RANGES = {
    "E": ("stress", "GPa", 0.5, 1000),
    "G": ("stress", "GPa", 0.025, 1000),
    "density": ("density", "kg/m³", 100, 20_000),
}
# Nodes are at the same place if they round to one point of a grid. Its spacing is this share of the model's extent.
COINCIDENCE_GRID = 1e-6
# Of each kind of warning about nodes. The last one counts the rest.
MAX_NODE_WARNINGS = 5


def plausibility_warnings(model: Model) -> Iterator[Fault]:
    yield from _implausible_materials(model)
    yield from _first_few(list(_coincident_nodes(model)))
    yield from _first_few(list(_unused_nodes(model)))
    yield from _load_cases_spelt_alike(model)
    yield from _unchecked_load_cases(model)
    yield from _unused_parameters(model)
    yield from _unused_sections(model)


def _implausible_materials(model: Model) -> Iterator[Fault]:
    """Moduli and densities that are probably in the wrong unit."""
    scales = UnitScales(model.units)
    to_familiar_unit = {"GPa": scales.pascals / PASCALS["GPa"], "kg/m³": scales.kilograms_per_cubic_meter}
    for index, material in enumerate(model.materials):
        for column, (quantity, familiar_unit, least, greatest) in PLAUSIBLE_RANGES.items():
            value = getattr(material, column)
            if value is None or (column == "density" and _is_massless_on_purpose(model, index)):
                continue
            familiar_value = value * to_familiar_unit[familiar_unit]
            if least <= familiar_value <= greatest:
                continue
            model_unit = scales.label(quantity)
            given = f"{value:g} {model_unit}"
            if model_unit != familiar_unit:
                given += f", or {familiar_value:.3g} {familiar_unit},"
            yield Fault(("materials", index, column), f"{given} is far from any building material. Check its unit.")


def _is_massless_on_purpose(model: Model, index: int) -> bool:
    """Whether a material has no density, and serves only fixed sections beside others that have mass.

    That is how bars stand in for a slab. A section that the search sizes would cost it nothing.
    """
    material = model.materials[index]
    if material.density != 0 or all(other.density == 0 for other in model.materials):
        return False
    values = (value for section in model.sections if section.material == material.id for _, value in section)
    return not any(isinstance(value, Variable | ProfileChoice) for value in values)


def _coincident_nodes(model: Model) -> Iterator[Fault]:
    partial_model = partial_model_of(model)
    spacing = COINCIDENCE_GRID * partial_model.extent
    first_node_at: dict[tuple[int, int, int], str] = {}
    for index, (node, (x, y, z)) in enumerate(partial_model.coordinates.items()):
        grid_point = (round(x / spacing), round(y / spacing), round(z / spacing))
        first = first_node_at.setdefault(grid_point, node)
        if first != node:
            message = f"this node is at the same place as node {quoted(first)}, but not joined to it."
            yield Fault(("nodes", index), message)


def _unused_nodes(model: Model) -> Iterator[Fault]:
    used = {element.start for element in model.elements} | {element.end for element in model.elements}
    for index, node in enumerate(model.nodes):
        if node.id not in used:
            yield Fault(("nodes", index), "no element uses this node.")


def _first_few(warnings: list[Fault]) -> list[Fault]:
    """The first of some warnings about nodes, with a count of those that are left out."""
    left_out = len(warnings) - MAX_NODE_WARNINGS
    if left_out <= 0:
        return warnings
    *kept, last = warnings[:MAX_NODE_WARNINGS]
    return [*kept, Fault(last.where, f"{last.message} There are {left_out} more such nodes.")]


def _load_cases_spelt_alike(model: Model) -> Iterator[Fault]:
    """Load cases whose ids differ only in letter case, in Unicode form or by a final full stop."""
    last_row_of_case = {load.case: index for index, load in enumerate(model.loads)}
    first_spelling: dict[str, str] = {}
    for case, index in last_row_of_case.items():
        plain = normalize("NFKC", case).casefold().rstrip(".")
        first = first_spelling.setdefault(plain, case)
        if first != case:
            yield Fault(("loads", index, "case"), f"{quoted(case)} and {quoted(first)} are two separate load cases.")


def _unchecked_load_cases(model: Model) -> Iterator[Fault]:
    """Load cases that nothing uses. With no combinations there are none, since limits then apply to every one."""
    if not model.combinations:
        return
    accounted_for = {*model.analysis.mass_from, model.analysis.preload}
    for combination in model.combinations:
        accounted_for.update(case for case, factor in combination.factors.items() if factor != 0)
    for limit in model.limits:
        accounted_for.update(limit.cases or ())
    for index, load in enumerate(model.loads):
        if load.case not in accounted_for:
            accounted_for.add(load.case)  # one warning for each case is enough
            message = f"load case {quoted(load.case)} is in no combination, so no limit is checked for it."
            yield Fault(("loads", index, "case"), message)


def _unused_parameters(model: Model) -> Iterator[Fault]:
    if not model.parameters:
        return
    followed: set[str] = set()
    for node in model.nodes:
        followed.update(value.parameter for value in (node.x, node.y, node.z) if isinstance(value, Link))
    for index, parameter in enumerate(model.parameters):
        if parameter.id not in followed:
            yield Fault(("parameters", index), "no node follows this parameter.")


def _unused_sections(model: Model) -> Iterator[Fault]:
    used = {element.section for element in model.elements}
    for index, section in enumerate(model.sections):
        if section.id not in used:
            yield Fault(("sections", index), "no element has this section.")
