"""The values that each section's row in the table of dimensions may take."""

import math
from dataclasses import dataclass

import numpy as np

from structopt._arrays import Array, Mask
from structopt._fem.structure import MOMENT_Y, MOMENT_Z, Structure
from structopt._limits.registry import LIMIT_TYPES, section_values_read
from structopt._model.model import Model, partial_model_of
from structopt._model.profiles import start_of
from structopt._schema.sections import Section
from structopt._schema.variables import bounds_of, discrete_values, nearest_option
from structopt._sections.catalog import CatalogProfile
from structopt._sections.family import Family
from structopt._sections.profile_columns import (
    ANGLE_COLUMN,
    PROFILE_COLUMNS,
    ROUNDNESS,
    STRESS_POINT_Y,
    STRESS_POINT_Z,
    profile_rows,
)
from structopt._sections.properties import I_MAJOR, W_MAJOR, W_MINOR
from structopt._sections.table import DIMENSION_COLUMN_COUNT


@dataclass(frozen=True)
class SizeRange:
    """Of one section. Each array has an entry for each column of its row, which is NaN where it has no value.

    Attributes:
        lower: The least value.
        upper: The greatest value.
        start: The value that the search starts from.
        varies: Whether the column is a variable of the search.
        options: For each discrete choice, by its first column: its (options, columns that it sets).
    """

    lower: Array
    upper: Array
    start: Array
    varies: Mask
    options: dict[int, Array]

    @property
    def count(self) -> float:
        """How many sizes there are. It is infinite if a dimension may take any value in a range."""
        has_free_range = self.varies.sum() > sum(table.shape[1] for table in self.options.values() if len(table) > 1)
        return math.inf if has_free_range else math.prod(len(table) for table in self.options.values())


def shape_range(section: Section, family: Family) -> SizeRange:
    """Of a section that gives a shape and its dimensions. With no start given, a dimension starts at its greatest."""
    lower, upper, start = np.full((3, DIMENSION_COLUMN_COUNT), np.nan)
    options = {}
    for column, name in enumerate(family.columns):
        value = getattr(section, name)
        if value is None:
            continue
        lower[column], upper[column] = bounds_of(value)
        start[column] = getattr(value, "start", None) or upper[column]
        listed = discrete_values(value)
        if listed:
            start[column] = nearest_option(value, start[column])
            options[column] = np.array(listed)[:, None]
    return SizeRange(lower, upper, start, lower < upper, options)


def profile_range(
    model: Model, structure: Structure, section: int, profiles: list[CatalogProfile], unit: float
) -> SizeRange:
    """Of a section that takes one of these profiles, in a unit of `unit` metres. By default the last starts."""
    row = model.sections[section]
    first = start_of(row.profile, row.catalog, partial_model_of(model).known_profiles)
    rows = np.full((len(profiles), DIMENSION_COLUMN_COUNT), np.nan)
    rows[:, : len(PROFILE_COLUMNS)] = profile_rows(profiles, unit)
    lower = rows.min(axis=0)
    upper = rows.max(axis=0)
    # What any of the profiles lacks, the section lacks.
    has_value = ~np.isnan(upper)
    start = np.where(has_value, rows[-1 if first is None else first], np.nan)
    if len(profiles) == 1:
        return SizeRange(lower, upper, start, np.zeros_like(has_value), {})

    varies = has_value & _profile_columns_read(model, structure, section)
    # The columns that describe the outline are followed only where they affect a stress, and the profiles differ.
    differs = lower < upper
    varies[ROUNDNESS] = differs[ROUNDNESS] and structure.is_space
    varies[ANGLE_COLUMN] = differs[ANGLE_COLUMN] and varies[I_MAJOR]
    stressed_axes = _bending_axes(structure, section) if any(one.type == "stress" for one in model.limits) else []
    varies[STRESS_POINT_Y] = differs[STRESS_POINT_Y] & varies[W_MAJOR] & ("major" in stressed_axes)
    varies[STRESS_POINT_Z] = differs[STRESS_POINT_Z] & varies[W_MINOR] & ("minor" in stressed_axes)
    if any(LIMIT_TYPES[limit.type].tells_profiles_apart for limit in model.limits):
        varies = _with_columns_to_tell_apart(rows, varies, differs)
    return SizeRange(lower, upper, start, varies, {0: rows[:, varies]})


def _with_columns_to_tell_apart(rows: Array, varies: Mask, differs: Mask) -> Mask:
    """A design's profile is found from its variables, so two profiles must not have the same."""

    def distinct_rows(columns: Mask) -> int:
        return len(set(map(tuple, rows[:, columns].tolist())))

    count = distinct_rows(varies)
    for column in np.flatnonzero(differs & ~varies) if count < len(rows) else ():
        with_column = varies | (np.arange(len(varies)) == column)
        if distinct_rows(with_column) > count:
            varies = with_column
            count = distinct_rows(varies)
    return varies


def _profile_columns_read(model: Model, structure: Structure, section: int) -> Mask:
    """The columns of a profile that the analysis or a limit can depend on. The search need not follow the others."""
    axes = _bending_axes(structure, section)
    names = section_values_read(model.limits, axes)
    is_tapered = section in structure.end_sections[structure.is_tapered]
    if names is None or is_tapered:
        return np.ones(DIMENSION_COLUMN_COUNT, dtype=bool)
    names.add("area")
    for axis in axes:
        names.add(f"i_{axis}")
        if structure.is_space:
            names.add("j")
        if structure.shear_deformation:
            names.add(f"shear_area_{axis}")
    if structure.second_order or model.analysis.preload:
        names |= {"i_major", "i_minor"}
    is_read = np.zeros(DIMENSION_COLUMN_COUNT, dtype=bool)
    is_read[: len(PROFILE_COLUMNS)] = [name in names for name in PROFILE_COLUMNS]
    return is_read


def _bending_axes(structure: Structure, section: int) -> list[str]:
    """Those, out of "major" and "minor", that an element of this section bends about."""
    is_own = (structure.end_sections == section).any(axis=1)
    moments = {"major": MOMENT_Z, "minor": MOMENT_Y}
    return [axis for axis, moment in moments.items() if structure.bends_about(moment)[is_own].any()]
