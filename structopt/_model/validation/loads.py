"""Each load is of one kind, has a value, and acts on something that can take it."""

from collections.abc import Iterator
from dataclasses import dataclass

from structopt._errors import IS_PLANE, Fault, Where, quoted
from structopt._formatting import join_words
from structopt._model.partial import PartialModel
from structopt._model.size_limits import MAX_LOAD_CASES, MAX_RESULT_ROWS
from structopt._model.validation.structure import bending_axes
from structopt._schema.introspection import given_columns
from structopt._schema.loads import FORCES, INTENSITIES, PRESSURES, SETTLEMENTS, Load
from structopt._schema.tables import Element

# The least share of an element that a load per length may cover.
MIN_LOADED_SHARE = 1e-6

# The components that act out of a plane model's plane. An element that is rolled onto its side has its local z in the
# plane, where the global axes and those of other elements have y.
_OUT_OF_PLANE = ("fz", "mx", "my", "wz", "dz", "drx", "dry")
_OUT_OF_PLANE_WHEN_ROLLED = ("fy", "mx", "mz", "wy")


@dataclass(frozen=True)
class LoadKind:
    """The columns that one kind of load takes, beside `case`.

    Attributes:
        name: What messages call it.
        values: The columns that hold its magnitude. A row that gives any of them is of this kind.
        required: The columns that say where it acts.
        optional: The others that it may have.
    """

    name: str
    values: tuple[str, ...]
    required: tuple[str, ...] = ()
    optional: tuple[str, ...] = ()

    @property
    def columns(self) -> tuple[str, ...]:
        return *self.values, *self.required, *self.optional


_NODAL_LOAD = LoadKind("a load on a node", FORCES, required=("node",))
_POINT_LOAD = LoadKind("a load at a point of an element", FORCES, required=("element", "at"), optional=("axes",))
_LINE_LOAD = LoadKind("a load along an element", INTENSITIES, required=("element",), optional=("from", "to", "axes"))
_SETTLEMENT = LoadKind("a settlement", SETTLEMENTS, required=("node",))
_TEMPERATURE = LoadKind("a temperature load", ("temperature",), required=("element",))
_SELF_WEIGHT = LoadKind("self-weight", ("self_weight",))
_PRESSURE = LoadKind("a load on a panel", PRESSURES, required=("panel",), optional=("axes",))
LOAD_KINDS = (_NODAL_LOAD, _LINE_LOAD, _POINT_LOAD, _SETTLEMENT, _TEMPERATURE, _SELF_WEIGHT, _PRESSURE)


def check_loads(model: PartialModel) -> Iterator[Fault]:
    yield from _check_number_of_cases(model)
    for index, load in model.loads.items():
        yield from _check_load(("loads", index), load, model)


def _check_number_of_cases(model: PartialModel) -> Iterator[Fault]:
    load_case_count = len(model.load_case_ids)
    case_count = load_case_count + len(model.given["combinations"])
    result_rows = case_count * (len(model.given["nodes"]) + len(model.given["elements"]))
    if load_case_count > MAX_LOAD_CASES:
        yield Fault(("loads",), f"there are {load_case_count:,} load cases. The limit is {MAX_LOAD_CASES:,}.")
    elif result_rows > MAX_RESULT_ROWS:
        message = f"the model is too large: cases × (nodes + elements) may be {MAX_RESULT_ROWS:,} at most."
        yield Fault(("loads",), message)


def _check_load(where: Where, load: Load, model: PartialModel) -> Iterator[Fault]:
    given = given_columns(load)
    kind = _kind_of(load, given)
    if kind is None:
        yield Fault(where, "this load has no value. Give a force, a moment, a load per length or another kind.")
        return
    column_faults = list(_check_columns(where, given, kind))
    if column_faults:
        yield from column_faults
        return

    element = model.element_by_id.get(load.element or "")
    if element is not None:
        if kind is _TEMPERATURE:
            yield from _check_can_expand(where, element, model)
        else:
            yield from _check_between_nodes(where, load, kind, element, model)
    if not model.is_space:
        yield from _check_in_plane(where, load, element)


def _kind_of(load: Load, given: list[str]) -> LoadKind | None:
    """The first kind that the row gives a value of. A row that names only a panel is a pressure."""
    concentrated = _POINT_LOAD if load.element and not load.node else _NODAL_LOAD
    columns = set(given)
    if load.panel and not (load.node or load.element) and columns - {"case", "panel", "axes"}:
        return _PRESSURE
    for kind in (concentrated, _LINE_LOAD, _SETTLEMENT, _TEMPERATURE, _SELF_WEIGHT, _PRESSURE):
        if not columns.isdisjoint(kind.values):
            return kind
    return None


def _check_columns(where: Where, given: list[str], kind: LoadKind) -> Iterator[Fault]:
    for column in kind.required:
        if column not in given:
            yield Fault((*where, column), f"{kind.name} needs {quoted(column)}.")
    allowed = ("case", *kind.columns)
    extra = [column for column in given if column not in allowed]
    if extra:
        lacks_pressure = kind is _PRESSURE and set(given).isdisjoint(PRESSURES)
        remedy = "Give px, py or pz." if lacks_pressure else "Give each kind of load a row of its own."
        message = f"{kind.name} takes no {join_words(extra, 'or')}. {remedy}"
        yield Fault((*where, extra[0]), message)


def _check_can_expand(where: Where, element: Element, model: PartialModel) -> Iterator[Fault]:
    """A heated element's material has a coefficient of thermal expansion, of its own or from its grade."""
    section = model.section_by_id.get(element.section)
    material = model.material_by_id.get(section.material) if section else None
    if material and material.alpha is None and material.grade is None:
        yield Fault((*where, "temperature"), f"material {quoted(material.id)} needs alpha for this load.")


def _check_between_nodes(
    where: Where, load: Load, kind: LoadKind, element: Element, model: PartialModel
) -> Iterator[Fault]:
    """The rules for a point load or a line load on an element."""
    if model.type_of(element) in ("truss", "tension"):
        cause = f"element {quoted(element.id)} is a bar, which takes no load between its nodes"
        yield Fault((*where, "element"), f"{cause}. Use a frame element with hinges, or load the nodes.")
    if kind is _POINT_LOAD and load.axes == "projected":
        yield Fault((*where, "axes"), "only a load per length can be projected. Use global or local.")
    start = load.from_ or 0.0
    end = 1.0 if load.to is None else load.to
    if end - start < MIN_LOADED_SHARE:
        yield Fault((*where, "to"), f'"to" ({end:g}) must be greater than "from" ({start:g}).')


def _check_in_plane(where: Where, load: Load, element: Element | None) -> Iterator[Fault]:
    """A load on a plane model has no component out of the plane, other than zero."""
    out_of_plane: tuple[str, ...] = _OUT_OF_PLANE
    hint = ""
    if element is not None and load.axes == "local" and "minor" in bending_axes(element, is_space=False):
        out_of_plane = _OUT_OF_PLANE_WHEN_ROLLED
        hint = " With this element's roll, local z lies in the plane."
    for column in out_of_plane:
        if getattr(load, column) not in (None, 0, (0, 0)):
            yield Fault((*where, column), f"{IS_PLANE}, and {column} acts out of that plane.{hint}")
