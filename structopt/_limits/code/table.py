"""The model's sections as the rules take them, in the units that the code is worked in."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

import numpy as np

from structopt._arrays import Array, Index
from structopt._codes.inputs import Range, SteelSection
from structopt._limits.code.units import CodeUnits
from structopt._limits.core.context import CheckContext
from structopt._limits.core.state import DesignState
from structopt._limits.core.tapered_sections import TaperedSections
from structopt._schema.grades import THICK_PLATE_FACTORS, with_grade_defaults
from structopt._sections.catalog import CatalogProfile
from structopt._sections.families import FAMILIES
from structopt._sections.family import Family
from structopt._sections.properties import CODE_PROPERTIES, PROPERTIES
from structopt._sections.tapered import EndSection, plain_properties, section_between, size_by_name

# A row of the table holds the number of its family and three flags, then these fields of `SteelSection`, and last the
# family's own dimensions, from which those along a taper follow.
_FAMILY, _IS_ROLLED, _IS_HOT_FINISHED, _IS_COLD_FORMED, _FIRST_VALUE = range(5)
_DIMENSIONS = ("h", "b", "tw", "tf", "fillet", "web_panel", "gap")
_VALUES = (*_DIMENSIONS, "area", "i_major", "i_minor", "w_major", "w_minor", "j", *CODE_PROPERTIES)
_FIRST_SIZE = _FIRST_VALUE + len(_VALUES)
_FILLET = _FIRST_VALUE + _VALUES.index("fillet")
_WEB_PANEL = _FIRST_VALUE + _VALUES.index("web_panel")
_FAMILIES = list(FAMILIES.values())
_SIZE_COUNT = max(len(family.length_columns) for family in _FAMILIES)

# In mm. A grade has its full strength up to the first of these, with room for the rounding of a change of units.
_MAX_FULL_STRENGTH_THICKNESS = 40.0001
_MAX_TABULATED_THICKNESS = 80
_MAX_COLD_FORMED_THICKNESS = 40


class FamilyGroup(NamedTuple):
    """The items whose sections are of one family. An item is one unbraced segment in one case.

    Attributes:
        items: Their places among all the items. A slice stands for all of them.
        section: Their sections, with an entry for each of these items.
        grade_range: Each one's thickness over the greatest that its grade is tabulated for.
    """

    items: Index | slice
    section: SteelSection
    grade_range: Range


class _Strength(NamedTuple):
    """fy or fu of each section of the model, and the share of it that a thick plate has."""

    full: Array
    thick_share: Array

    def of(self, sections: Index, is_thick: Array) -> Array:
        strength: Array = self.full[sections] * np.where(is_thick, self.thick_share[sections], 1)
        return strength


def _table_rows(family: Family, known: Mapping[str, Array], hot_finished: Sequence[bool | None]) -> Array:
    """(..., columns), from sections' dimensions and properties. What is not `known` follows from the plain shape.

    `hot_finished` has what is said of each section, if anything.
    """
    formulas = SteelSection(family).steel
    known = {name: np.array(np.nan) for name in family.length_columns} | dict(known)
    size = [known[name] for name in family.length_columns]
    values = {**formulas.code_properties(*size), **known}
    # The family alone says which of its dimensions the codes' h, b, tw and tf stand for.
    values = {name: value for name, value in values.items() if name in PROPERTIES or name in CODE_PROPERTIES}
    values |= formulas.code_dimensions(known)
    zero = 0 * known["area"]  # of the same shape and type as the other columns
    is_rolled = values.get("fillet", zero).real > 0
    is_hot_finished = np.array([said is True for said in hot_finished])
    is_said_not_to_be = np.array([said is False for said in hot_finished])
    is_formed = is_rolled | family.is_round | is_said_not_to_be
    is_cold_formed = formulas.may_be_cold_formed & is_formed & ~is_hot_finished
    flags = [_FAMILIES.index(family) + zero, is_rolled, is_hot_finished + zero, is_cold_formed + zero]
    sizes = [dimension + zero for dimension in size] + [zero] * (_SIZE_COUNT - len(size))
    return np.stack([*flags, *(values.get(name, zero) for name in _VALUES), *sizes], axis=-1)


def _tapered_rows(family: Family, start: Array, end: Array, tapered: TaperedSections, chosen: Index) -> Array:
    """(..., chosen, columns): the rows at some places along tapers, from those of the sections at their ends.

    The flange in the middle of a haunch is left out of its resistance, but it does divide the web.
    """

    def plain_values(size: Array) -> Array:
        known = size_by_name(family, size) | plain_properties(family, size)
        return _table_rows(family, known, [None])[..., _FIRST_VALUE:_FIRST_SIZE]

    sizes = slice(_FIRST_SIZE, _FIRST_SIZE + len(family.length_columns))
    first, last = (EndSection(rows[..., sizes], rows[..., _FIRST_VALUE:_FIRST_SIZE]) for rows in (start, end))
    section = section_between(family, first, last, tapered.fraction[chosen], tapered.deepening[chosen], plain_values)
    rows = start.copy()
    rows[..., _FIRST_VALUE:_FIRST_SIZE] = section.values
    # It is as it is made only if both ends say so. Cold-formed is the worse.
    rows[..., [_IS_ROLLED, _IS_HOT_FINISHED]] *= end[..., [_IS_ROLLED, _IS_HOT_FINISHED]]
    rows[..., _IS_COLD_FORMED] += end[..., _IS_COLD_FORMED]
    if family.cutting is not None:
        is_haunch = tapered.is_haunch[chosen]
        rows[..., _WEB_PANEL] = family.cutting(size_by_name(family, first.size)).depth * is_haunch
        # No mill rolls a taper, so it is welded.
        rows[..., [_IS_ROLLED, _FILLET]] *= is_haunch[:, None]
    return rows


class SteelTable:
    """A table with a row of numbers for each section, from which `SteelSection`s are made.

    Attributes:
        options: By section, (profiles, columns): the row of each profile that it may take.
    """

    def __init__(self, context: CheckContext, sections: Index, units: CodeUnits) -> None:
        """`sections` are those that the code checks. The rows of the others are zero."""
        self._context = context
        self._units = units
        self._hot_finished = [section.hot_finished for section in context.model.sections]

        shaped: dict[Family, list[int]] = {}
        self.options: dict[int, Array] = {}
        # Sections with the same choice share one list of profiles, and so can share its rows.
        rows_by_choice: dict[tuple[int, bool | None], Array] = {}
        for section in sections.tolist():
            profiles = context.sections.profiles.get(section)
            if profiles is None:
                [family] = context.sections.families[section]
                shaped.setdefault(family, []).append(section)
                continue
            hot_finished = self._hot_finished[section]
            choice = (id(profiles), hot_finished)
            if choice not in rows_by_choice:
                rows_by_choice[choice] = self._profile_rows(profiles, hot_finished)
            self.options[section] = rows_by_choice[choice]
        self._shaped_sections = {family: np.array(numbers) for family, numbers in shaped.items()}
        self._read_materials()

        tapered = context.sections.tapered
        self._section_of_row = tapered.section_of_row
        self._tapered_by_family: dict[Family, list[int]] = {}
        for number in np.flatnonzero(np.isin(tapered.start, sections) & np.isin(tapered.end, sections)).tolist():
            self._tapered_by_family.setdefault(context.sections.families[tapered.start[number]][0], []).append(number)
        self._last_with_tapers: tuple[Array, Array] | None = None
        self._options_in_haunch: dict[int, Array] = {}

    def _read_materials(self) -> None:
        context = self._context
        to_code_stress = self._units.per_model_unit("stress")
        self._young_modulus = context.sections.modulus * to_code_stress
        self._shear_modulus = context.sections.shear_modulus * to_code_stress

        strengths = []
        thick_shares = []
        for section in context.model.sections:
            material = context.model.materials[context.row_numbers["materials"][section.material]]
            with_grade = with_grade_defaults(material, context.scales)
            strengths.append((with_grade.fy or 0, with_grade.fu or 0))
            # A strength that the model gives holds for any thickness.
            fy_share, fu_share = THICK_PLATE_FACTORS.get(material.grade or "", (1, 1))
            thick_shares.append((fy_share if material.fy is None else 1, fu_share if material.fu is None else 1))
        fy, fu = np.array(strengths).T * context.scales.stress * to_code_stress
        fy_shares, fu_shares = np.array(thick_shares).T
        self._fy = _Strength(fy, fy_shares)
        self._fu = _Strength(fu, fu_shares)

    def _profile_rows(self, profiles: Sequence[CatalogProfile], hot_finished: bool | None) -> Array:
        """`hot_finished` is what the section says, if anything. That overrules the catalogue."""
        rows = []
        for (family, names), group in groupby(profiles, lambda profile: (profile.family, tuple(profile.values))):
            alike = list(group)
            values = [profile.in_unit(self._units.meters) for profile in alike]
            known = {name: np.array([one[name] for one in values]) for name in names if name in values[0]}
            said = [True if hot_finished is None and profile.is_hot_finished else hot_finished for profile in alike]
            rows.append(_table_rows(family, known, said))
        return np.concatenate(rows)

    def rows(self, state: DesignState) -> Array:
        """(..., rows, columns) for a design. A profile is looked up, so its row carries no complex step."""
        if not self._tapered_by_family:
            return self._own_rows(state)
        last = self._last_with_tapers
        if last is None or last[0] is not state.properties:
            last = state.properties, self._with_tapered_rows(self._own_rows(state))
            self._last_with_tapers = last
        return last[1]

    def _with_tapered_rows(self, table: Array) -> Array:
        tapered = self._context.sections.tapered
        for family, numbers in self._tapered_by_family.items():
            chosen = np.array(numbers)
            start, end = (table[..., sections[chosen], :] for sections in (tapered.start, tapered.end))
            table[..., tapered.first_row + chosen, :] = _tapered_rows(family, start, end, tapered, chosen)
        return table

    def options_at(self, state: DesignState, row: int) -> Array:
        """(profiles, columns): what a row would be with each profile of its section, if the others stayed the same."""
        tapered = self._context.sections.tapered
        section = int(self._section_of_row[row])
        options = self.options[section]
        if row == section:
            return options
        if row in self._options_in_haunch:
            return self._options_in_haunch[row]
        number = row - tapered.first_row
        start, end = (
            options if other == section else self.rows(state)[[other] * len(options)]
            for other in (tapered.start[number], tapered.end[number])
        )
        [family] = self._context.sections.families[section]
        rows = _tapered_rows(family, start, end, tapered, np.full(len(options), number))
        if tapered.is_haunch[number]:
            self._options_in_haunch[row] = rows
        return rows

    def _own_rows(self, state: DesignState) -> Array:
        """With those along tapers left at zero."""
        column_count = _FIRST_SIZE + _SIZE_COUNT
        if self._shaped_sections:
            table = np.zeros((*state.properties.shape[:-1], column_count), dtype=state.properties.dtype)
        else:
            table = np.zeros((len(self._section_of_row), column_count))
        for family, sections in self._shaped_sections.items():
            table[..., sections, :] = self._shaped_rows(state, family, sections)
        for section, options in self.options.items():
            table[..., section, :] = options[state.profiles[section]]
        return table

    def _shaped_rows(self, state: DesignState, family: Family, sections: Index) -> Array:
        """The rows of sections given by dimensions. Those are in the unit of section size, unlike the properties."""
        to_code_length = self._units.per_model_unit("length")
        known = {}
        for name in family.length_columns:
            size = state.dimensions[..., sections, family.columns.index(name)]
            known[name] = size * to_code_length * self._context.scales.section
        for column, (name, power) in enumerate(PROPERTIES.items()):
            known[name] = state.properties[..., sections, column] * to_code_length**power
        return _table_rows(family, known, [self._hot_finished[section] for section in sections])

    def by_family(self, rows: Array, sections: Index) -> Iterator[FamilyGroup]:
        """Sort items into families. `rows` (..., items, columns) and `sections` (items,) are those of each item.

        The number of a row may stand for its section.
        """
        # The family and the flags are the same in every perturbation.
        flags = rows.reshape(-1, *rows.shape[-2:])[0, :, :_FIRST_VALUE].real
        family_numbers = np.unique(flags[:, _FAMILY])
        for number in family_numbers:
            items = np.flatnonzero(flags[:, _FAMILY] == number) if len(family_numbers) > 1 else slice(None)
            columns = np.moveaxis(rows[..., items, _FIRST_VALUE:_FIRST_SIZE], -1, 0)
            geometry = SteelSection(
                _FAMILIES[int(number)],
                is_rolled=flags[items, _IS_ROLLED] > 0,
                is_hot_finished=flags[items, _IS_HOT_FINISHED] > 0,
                is_cold_formed=flags[items, _IS_COLD_FORMED] > 0,
                **dict(zip(_VALUES, columns, strict=True)),
            )
            yield FamilyGroup(items, *self._with_material(geometry, self._section_of_row[sections[items]]))

    def _with_material(self, geometry: SteelSection, sections: Index) -> tuple[SteelSection, Range]:
        """The sections with their moduli and their strengths; and their `FamilyGroup.grade_range`."""
        thickness = geometry.steel.nominal_thickness(geometry) * self._units.meters * 1000  # in mm
        is_thick = thickness.real > _MAX_FULL_STRENGTH_THICKNESS
        section = replace(
            geometry,
            millimeter=0.001 / self._units.meters,
            E=self._young_modulus[sections],
            G=self._shear_modulus[sections],
            fy=self._fy.of(sections, is_thick),
            fu=self._fu.of(sections, is_thick),
        )
        max_thickness = np.where(geometry.is_cold_formed, _MAX_COLD_FORMED_THICKNESS, _MAX_TABULATED_THICKNESS)
        depends_on_thickness = self._fy.thick_share[sections] < 1
        reason = "it is thicker than its grade is tabulated for, so its material needs an fy of its own"
        return section, Range(reason, np.where(depends_on_thickness, thickness / max_thickness, 0))
