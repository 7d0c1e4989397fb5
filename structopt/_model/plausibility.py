"""Things that are valid, but more often a slip than meant."""

from collections.abc import Iterator
from unicodedata import normalize

from structopt._errors import Fault, quoted
from structopt._model.model import Model, partial_model_of
from structopt._schema.settings import UnitScales
from structopt._schema.tables import Link

# From soft timber and plastics to carbon fibre, and from balsa to lead.
_GIGAPASCALS = (0.5, 1000)
_KILOGRAMS_PER_CUBIC_METER = (100, 20_000)


def plausibility_warnings(model: Model) -> Iterator[Fault]:
    yield from _materials(model)
    yield from _nodes(model)
    yield from _cases(model)
    linked = {
        value.parameter for node in model.nodes if model.parameters for _, value in node if isinstance(value, Link)
    }
    for index, parameter in enumerate(model.parameters):
        if parameter.id not in linked:
            yield Fault(("parameters", index), "no node follows this parameter.")
    used = {element.section for element in model.elements}
    for index, section in enumerate(model.sections):
        if section.id not in used:
            yield Fault(("sections", index), "no element has this section.")


def _materials(model: Model) -> Iterator[Fault]:
    scales = UnitScales(model.units)
    gigapascals = scales.stress * scales.newtons / scales.meters**2 / 1e9
    for index, material in enumerate(model.materials):
        for column, dimension, scale, unit, (low, high) in (
            ("E", "stress", gigapascals, "GPa", _GIGAPASCALS),
            ("G", "stress", gigapascals, "GPa", (_GIGAPASCALS[0] / 20, _GIGAPASCALS[1])),
            ("density", "density", scales.kilograms / scales.meters**3, "kg/m³", _KILOGRAMS_PER_CUBIC_METER),
        ):
            value = getattr(material, column)
            if value is not None and not low <= value * scale <= high:
                given = f"{value:g} {scales.label(dimension)}"
                given += "" if scales.label(dimension) == unit else f", or {value * scale:.3g} {unit},"
                yield Fault(("materials", index, column), f"{given} is far from any building material. Check its unit.")


def _nodes(model: Model) -> Iterator[Fault]:
    position = partial_model_of(model).position
    grain = 1e-6 * max(max(axis) - min(axis) for axis in zip(*position.values(), strict=True))
    used = {element.start for element in model.elements} | {element.end for element in model.elements}
    first: dict[tuple[int, ...], str] = {}
    unused, coincident = [], []
    for index, (name, (x, y, z)) in enumerate(position.items()):
        twin = first.setdefault((round(x / grain), round(y / grain), round(z / grain)), name)
        if twin != name:
            coincident.append((index, f"this node is at the same place as node {quoted(twin)}, but not joined to it."))
        if name not in used:
            unused.append((index, "no element uses this node."))
    for found in (coincident, unused):
        for count, (index, message) in enumerate(found[:5], start=1):
            more = f" There are {len(found) - 5} more such nodes." if count == 5 < len(found) else ""
            yield Fault(("nodes", index), message + more)


def _cases(model: Model) -> Iterator[Fault]:
    spelling: dict[str, str] = {}
    for case, index in {load.case: index for index, load in enumerate(model.loads)}.items():
        if (twin := spelling.setdefault(normalize("NFKC", case).casefold().rstrip("."), case)) != case:
            yield Fault(("loads", index, "case"), f"{quoted(case)} and {quoted(twin)} are two separate load cases.")
    if not model.combinations:
        return
    seen = {case for row in model.combinations for case, factor in row.factors.items() if factor}
    seen |= {case for limit in model.limits for case in limit.cases or ()} | set(model.analysis.mass_from)
    for index, load in enumerate(model.loads):
        if load.case not in seen:
            seen.add(load.case)
            message = f"load case {quoted(load.case)} is in no combination, so no limit is checked for it."
            yield Fault(("loads", index, "case"), message)
