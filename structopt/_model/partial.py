"""What could be read of a model. The checks between tables run on this, so one bad row hides no other fault."""

from collections.abc import Iterable
from contextlib import suppress
from functools import cache, cached_property
from typing import Any

from pydantic import ValidationError

from structopt._model.limits import Limit
from structopt._model.profiles import known_profiles, options_of
from structopt._model.schema import TABLES, Schema
from structopt._schema.fields import Row, bounds_of, nearest_option, to_id
from structopt._schema.loads import Combination, Load
from structopt._schema.sections import Profile, Section
from structopt._schema.settings import METERS, AnalysisSettings, Units
from structopt._schema.tables import CarriedMass, Element, Link, Material, Node, Parameter, Support
from structopt._sections.catalog import CatalogProfile as CatalogProfile


class PartialModel:
    """Each table maps row numbers to the rows that are valid in themselves."""

    materials: dict[int, Material]
    sections: dict[int, Section]
    profiles: dict[int, Profile]
    parameters: dict[int, Parameter]
    nodes: dict[int, Node]
    supports: dict[int, Support]
    elements: dict[int, Element]
    loads: dict[int, Load]
    combinations: dict[int, Combination]
    masses: dict[int, CarriedMass]
    limits: dict[int, Limit]

    def __init__(self, data: Schema | dict[str, Any]) -> None:
        self.settings = dict(data)
        self.is_valid = isinstance(data, Schema)
        self.given: dict[str, list[Any]] = {}
        self.unreadable: set[str] = set()
        for table, kind in TABLES.items():
            rows = self.settings.pop(table, ())
            if not isinstance(rows, list | tuple):
                self.unreadable.add(table)
            self.given[table] = [] if table in self.unreadable else list(rows)
            valid = (row if self.is_valid else _valid(kind, row) for row in self.given[table])
            setattr(self, table, {index: row for index, row in enumerate(valid) if row is not None})
        self.analysis: AnalysisSettings = _valid(AnalysisSettings, self.settings.get("analysis")) or AnalysisSettings()

    def ids(self, table: str, column: str = "id") -> list[str | None]:
        """A column of ids, from the invalid rows too, so that one fault is not reported again at each use."""
        rows = self.given[table]
        return [getattr(row, column) for row in rows] if self.is_valid else [id_in(row, column) for row in rows]

    @cached_property
    def load_cases(self) -> list[str]:
        return [case for case in dict.fromkeys(self.ids("loads", "case")) if case is not None]

    @cached_property
    def space(self) -> bool:
        return any(dict(row).get("z") is not None for row in self.given["nodes"] if isinstance(row, dict | Row))

    @cached_property
    def material(self) -> dict[str, Material]:
        return _by_id(self.materials.values())

    @cached_property
    def section(self) -> dict[str, Section]:
        return _by_id(self.sections.values())

    @cached_property
    def element(self) -> dict[str, Element]:
        return _by_id(self.elements.values())

    @cached_property
    def position(self) -> dict[str, tuple[float, ...]]:
        """The coordinates of each node, in a shape near the first but off it, since mid-range may be degenerate."""
        first = {}
        for index, parameter in self.parameters.items():
            low, high = bounds_of(parameter.value)
            value = first_value(parameter)
            towards = low if value - low > high - value else high
            first[parameter.id] = value + (towards - value) * (0.02 + 0.03 * (0.618 * index % 1))

        def place(value: float | Link | None) -> float:
            return value.scale * first[value.parameter] + value.offset if isinstance(value, Link) else value or 0.0

        positions: dict[str, tuple[float, ...]] = {}
        for node in self.nodes.values():
            with suppress(KeyError):
                positions.setdefault(node.id, (place(node.x), place(node.y), place(node.z)))
        return positions

    @cached_property
    def section_unit(self) -> float:
        """In metres."""
        units = _valid(Units, self.settings.get("units"))
        return METERS[units.section or units.length] if units else 1.0

    @cached_property
    def known_profiles(self) -> dict[str, CatalogProfile]:
        return known_profiles(self.profiles.values(), self.section_unit)

    @cached_property
    def options(self) -> dict[str, list[CatalogProfile]]:
        """For each section that has a profile, those that it may take."""
        found = cache(lambda choice: options_of(choice, self.known_profiles))
        return {name: found(row.profile) for name, row in self.section.items() if row.profile is not None}

    def is_bar(self, section: Section) -> bool:
        return section.shape == "bar" or (section.id in self._bar_profiles)

    @cached_property
    def _bar_profiles(self) -> set[str]:
        return {name for name, options in self.options.items() if any(option.shape == "bar" for option in options)}

    def type_of(self, element: Element) -> str | None:
        """None if it depends on a section that could not be read."""
        section = self.section.get(element.section)
        if element.type or section is None:
            return element.type
        return "truss" if self.is_bar(section) else "frame"


def first_value(parameter: Parameter) -> float:
    start: float | None = getattr(parameter.value, "start", None)
    return nearest_option(parameter.value, sum(bounds_of(parameter.value)) / 2 if start is None else start)


def id_in(row: object, column: str = "id") -> str | None:
    try:
        return to_id(row.get(column) if isinstance(row, dict) else getattr(row, column, None))
    except ValueError:
        return None


def _valid(kind: type[Row], row: object) -> Any:
    try:
        return kind.model_validate(row)
    except ValidationError:
        return None


def _by_id(rows: Iterable[Any]) -> dict[str, Any]:
    return {row.id: row for row in reversed(list(rows))}
