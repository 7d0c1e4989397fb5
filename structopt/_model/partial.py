"""What could be read of a model. The checks between tables run on this, so that one bad row hides no other fault."""

from collections.abc import Iterable
from functools import cache, cached_property
from typing import Any, TypeAlias, TypeVar, get_args

from pydantic import ValidationError

from structopt._fem.up import Up
from structopt._model.combinations.build import build_case_table
from structopt._model.combinations.table import CaseTable
from structopt._model.limits import Limit
from structopt._model.profiles import known_profiles, options_of
from structopt._model.schema import TABLES, UP_SPELLINGS, Schema, UpAxis
from structopt._schema.combinations import Combination, LoadCase, StandardFactors, StandardName
from structopt._schema.fields import Row, to_id, to_keyword
from structopt._schema.loads import Load
from structopt._schema.panels import Panel
from structopt._schema.sections import Profile, Section
from structopt._schema.settings import METERS, AnalysisSettings, Units
from structopt._schema.tables import (
    CarriedMass,
    Diaphragm,
    Element,
    Link,
    Material,
    Node,
    Parameter,
    Restraint,
    Support,
)
from structopt._schema.variables import Variable, bounds_of, nearest_option
from structopt._sections.catalog import CatalogProfile
from structopt._sections.families import FAMILIES
from structopt._sections.family import Family
from structopt._sections.known_profiles import KnownProfiles

Point: TypeAlias = tuple[float, float, float]
AnyRow = TypeVar("AnyRow", bound=Row)
NamedRow = TypeVar("NamedRow", Material, Section, Element)

# The fractional parts of its multiples spread evenly from 0 to 1.
GOLDEN_RATIO_CONJUGATE = 0.618
# The least and the greatest share of the way from a parameter's start to its farther bound.
_NEAR_START = (0.02, 0.05)
_FAR_FROM_START = (0.5, 0.9)


class PartialModel:
    """The rows of a model that are valid in themselves, and what follows from them.

    Each table maps row numbers to those rows. It is made from a model whose values have all passed validation, or
    else from the plain data. Until its `cross_check` has passed, an id in one row may lead to no other.

    Attributes:
        given: By table, all of its rows as they were given, valid or not.
        unreadable: The tables that are not lists at all.
        settings: Everything that is not a table, as it was given.
        analysis: The settings of the analysis, or the defaults if they are invalid.
    """

    materials: dict[int, Material]
    sections: dict[int, Section]
    profiles: dict[int, Profile]
    parameters: dict[int, Parameter]
    nodes: dict[int, Node]
    supports: dict[int, Support]
    restraints: dict[int, Restraint]
    elements: dict[int, Element]
    diaphragms: dict[int, Diaphragm]
    panels: dict[int, Panel]
    load_cases: dict[int, LoadCase]
    loads: dict[int, Load]
    combinations: dict[int, Combination]
    masses: dict[int, CarriedMass]
    limits: dict[int, Limit]

    def __init__(self, data: Schema | dict[str, Any]) -> None:
        self._all_rows_are_valid = isinstance(data, Schema)
        self.settings = dict(data)
        self.given: dict[str, list[Any]] = {}
        self.unreadable: set[str] = set()
        for table, row_class in TABLES.items():
            rows = self.settings.pop(table, ())
            if not isinstance(rows, list | tuple):
                self.unreadable.add(table)
                rows = ()
            self.given[table] = list(rows)
            valid_rows = dict(enumerate(rows)) if self._all_rows_are_valid else _valid_rows(row_class, rows)
            setattr(self, table, valid_rows)
        self.analysis = _validated(AnalysisSettings, self.settings.get("analysis")) or AnalysisSettings()

    def ids(self, table: str, column: str = "id") -> list[str | None]:
        """A column of ids, with None where there is no valid one.

        The invalid rows are included, so that a fault in a row is not reported again wherever its id is used.
        """
        if self._all_rows_are_valid:
            return [getattr(row, column) for row in self.given[table]]
        return [id_in(row, column) for row in self.given[table]]

    @cached_property
    def load_case_ids(self) -> list[str]:
        """In the order in which the loads first name them."""
        cases = dict.fromkeys(self.ids("loads", "case"))
        return [case for case in cases if case is not None]

    @cached_property
    def standard(self) -> str | None:
        """The name of the standard that combines the load cases. None if it is not given, or is invalid."""
        try:
            return to_keyword(self.settings.get("standard"), get_args(StandardName))
        except ValueError:
            return None

    @cached_property
    def standard_factors(self) -> StandardFactors | None:
        """None if they are invalid."""
        return _validated(StandardFactors, self.settings.get("standard_factors", {}))

    @cached_property
    def cases(self) -> CaseTable:
        return build_case_table(self)

    @cached_property
    def is_space(self) -> bool:
        """Whether any node has a z."""
        return any(dict(node).get("z") is not None for node in self.given["nodes"] if isinstance(node, dict | Row))

    @cached_property
    def stated_up(self) -> str | None:
        """The setting `up`. None if it is blank or invalid."""
        try:
            return to_keyword(self.settings.get("up"), get_args(UpAxis), UP_SPELLINGS)
        except ValueError:
            return None

    @cached_property
    def up(self) -> Up:
        return Up.named((self.stated_up or "z") if self.is_space else "y")

    @cached_property
    def material_by_id(self) -> dict[str, Material]:
        return _by_id(self.materials.values())

    @cached_property
    def section_by_id(self) -> dict[str, Section]:
        return _by_id(self.sections.values())

    @cached_property
    def element_by_id(self) -> dict[str, Element]:
        return _by_id(self.elements.values())

    @cached_property
    def coordinates(self) -> dict[str, Point]:
        """By the id of each node, with the parameters at their `_generic_value`. In a plane, z is zero."""
        return self._coordinates_at(_NEAR_START)

    def other_coordinates(self) -> dict[str, Point]:
        """The same, in a shape far from the start."""
        return self._coordinates_at(_FAR_FROM_START)

    def value_of(self, coordinate: float | Link) -> float:
        """In the shape of `coordinates`. Raises KeyError if it follows a parameter that is missing or invalid."""
        return _resolved(coordinate, self._parameter_values(_NEAR_START))

    def _parameter_values(self, shares: tuple[float, float]) -> dict[str, float]:
        return {row.id: _generic_value(row, index, shares) for index, row in self.parameters.items()}

    def _coordinates_at(self, shares: tuple[float, float]) -> dict[str, Point]:
        values = self._parameter_values(shares)
        coordinates: dict[str, Point] = {}
        for node in self.nodes.values():
            try:
                point = (_resolved(node.x, values), _resolved(node.y, values), _resolved(node.z, values))
            except KeyError:
                continue  # it follows a parameter that is missing or invalid, which is reported elsewhere
            coordinates.setdefault(node.id, point)
        return coordinates

    @cached_property
    def extent(self) -> float:
        """The longest side of the box around all nodes."""
        by_axis = zip(*self.coordinates.values(), strict=True)
        return float(max((max(values) - min(values) for values in by_axis), default=0))

    @cached_property
    def section_unit(self) -> float:
        """The unit of the dimensions of sections, in metres."""
        units = _validated(Units, self.settings.get("units"))
        if units is None:
            return 1.0
        return METERS[units.section or units.length]

    @cached_property
    def known_profiles(self) -> KnownProfiles:
        """The model's own profiles and those of the catalogues."""
        return known_profiles(self.profiles.values(), self.section_unit)

    @cached_property
    def profile_options(self) -> dict[str, list[CatalogProfile]]:
        """By the id of each section that has a `profile`, the profiles that it may take."""
        # Many sections tend to share one choice, and matching its patterns is slow.
        options = cache(lambda choice, catalog: options_of(choice, catalog, self.known_profiles))
        sections = [section for section in self.section_by_id.values() if section.profile is not None]
        return {section.id: options(section.profile, section.catalog) for section in sections}

    def families_of(self, section: Section) -> list[Family]:
        """That of its shape, or those of the profiles that it may take, each once."""
        if section.shape is not None:
            return [FAMILIES[section.shape]]
        return list(dict.fromkeys(profile.family for profile in self.profile_options.get(section.id, ())))

    @cached_property
    def inclined_sections(self) -> set[str]:
        """The ids of the sections whose principal axes may be inclined to an element's local axes."""
        sections = self.section_by_id.values()
        return {one.id for one in sections if any(family.principal_angle for family in self.families_of(one))}

    def non_bending_family(self, section: Section) -> Family | None:
        """The family that the section has or may choose, if there is one, that only trusses can use."""
        if section.shape is not None and not FAMILIES[section.shape].can_bend:
            return FAMILIES[section.shape]
        return self._non_bending_choices.get(section.id)

    @cached_property
    def _non_bending_choices(self) -> dict[str, Family]:
        """By the id of each section that may choose a profile which cannot bend, the family of such a profile."""
        families = {}
        for section_id, profiles in self.profile_options.items():
            for profile in profiles:
                if not profile.family.can_bend:
                    families[section_id] = profile.family
        return families

    def type_of(self, element: Element) -> str | None:
        """Its given type, or else its default. None if that depends on a section which could not be read."""
        if element.type is not None:
            return element.type
        section = self.section_by_id.get(element.section)
        if section is None:
            return None
        return "truss" if self.non_bending_family(section) else "frame"


def _resolved(coordinate: float | Link | None, parameter_values: dict[str, float]) -> float:
    if isinstance(coordinate, Link):
        return coordinate.scale * parameter_values[coordinate.parameter] + coordinate.offset
    return coordinate or 0.0


def start_value(parameter: Parameter) -> float:
    """The value that a search starts from: the given `start`, or else the allowed value nearest to mid-range."""
    value = parameter.value
    if isinstance(value, Variable) and value.start is not None:
        return nearest_option(value, value.start)
    low, high = bounds_of(value)
    return nearest_option(value, (low + high) / 2)


def _generic_value(parameter: Parameter, row_number: int, shares: tuple[float, float]) -> float:
    """A value off the start, since nodes may coincide or line up by chance in the starting shape.

    Each row gets another share of the way to its farther bound, so that no two move alike.
    """
    low, high = bounds_of(parameter.value)
    start = start_value(parameter)
    farther_bound = low if start - low > high - start else high
    share = shares[0] + (shares[1] - shares[0]) * (GOLDEN_RATIO_CONJUGATE * row_number % 1)
    return start + (farther_bound - start) * share


def id_in(row: object, column: str = "id") -> str | None:
    """The id in one column of a row that may be invalid, or None if there is none."""
    value = row.get(column) if isinstance(row, dict) else getattr(row, column, None)
    try:
        return to_id(value)
    except ValueError:
        return None


def _validated(row_class: type[AnyRow], data: object) -> AnyRow | None:
    """The data as a row, or None if it is invalid."""
    try:
        return row_class.model_validate(data)
    except ValidationError:
        return None


def _valid_rows(row_class: type[Row], rows: Iterable[object]) -> dict[int, Row]:
    """By row number, the rows that pass validation."""
    valid = {}
    for index, data in enumerate(rows):
        row = _validated(row_class, data)
        if row is not None:
            valid[index] = row
    return valid


def _by_id(rows: Iterable[NamedRow]) -> dict[str, NamedRow]:
    """Where an id is used twice, the first row counts."""
    by_id: dict[str, NamedRow] = {}
    for row in rows:
        by_id.setdefault(row.id, row)
    return by_id
