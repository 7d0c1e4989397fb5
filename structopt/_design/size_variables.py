"""The size variables of a model: which dimensions the search chooses, and what follows from their values."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from structopt._arrays import COMPLEX_STEP, Array, Index, Mask
from structopt._design.size_ranges import SizeRange, profile_range, shape_range
from structopt._design.tapered_sizes import TaperedSizes
from structopt._feasibility import FEASIBILITY_TOLERANCE
from structopt._fem.perturbation import ChangedRows
from structopt._fem.structure import COMPLIANCES, INCLINATION, SHEAR_Y, SHEAR_Z, WEIGHT, Structure
from structopt._limits.core.section_data import MAX_LISTED_SIZES, SectionData
from structopt._limits.core.tapered_sections import TaperedSections
from structopt._model.model import Model, partial_model_of
from structopt._optimize.problem import DiscreteChoice
from structopt._schema.grades import with_grade_defaults
from structopt._schema.settings import UnitScales
from structopt._sections.catalog import CatalogProfile
from structopt._sections.families import FAMILIES
from structopt._sections.family import Family
from structopt._sections.profile_columns import ROUNDNESS
from structopt._sections.properties import AREA
from structopt._sections.table import DIMENSION_COLUMN_COUNT, PRINCIPAL_ANGLE, SectionTable, columns_of

# Walls may fill this much of the room that they have, so that a design on the limit is still a valid section.
_MAX_WALL_FILL = 0.999
# A relative difference that is only rounding.
_ROUNDING = 1e-9
_DEFAULT_POISSON_RATIO = 0.3


@dataclass(frozen=True)
class WallRule:
    """thickness ≤ ratio × outer, where `thickness` and `outer` are columns of one section's dimensions."""

    section: int
    thickness: int
    outer: int
    ratio: float


class PerturbedSections(NamedTuple):
    """What a complex step in each size variable, one at a time, makes of the rows that it alters."""

    dimensions: ChangedRows
    properties: ChangedRows
    constants: ChangedRows  # what the analysis takes: the compliances, the inclination and the weight

    def select(self, variables: slice) -> "PerturbedSections":
        change = self.dimensions.change
        is_kept = (change >= variables.start) & (change < variables.stop)
        kept = (
            ChangedRows(change[is_kept] - variables.start, rows.row[is_kept], rows.values[is_kept]) for rows in self
        )
        return PerturbedSections(*kept)


class SizeVariables:
    """The size variables are entries of a table of dimensions, which has a row for each section.

    A choice of profiles is a group of variables: those of the profile's properties that the design depends on.

    Attributes:
        section: (variables,) the row of each variable in the table of dimensions.
        column: (variables,) its column.
        lower: (variables,) its least value, in the model's unit of section size.
        upper: (variables,) its greatest value.
        start: (variables,) the value that the search starts from.
        choices: The groups of variables that take their values from a list.
        walls: The rules that keep walls inside their sections, where the bounds alone do not.
        names: For each section, the names of the columns in its row.
        profiles: By section, the profiles that it may take. A section with a shape has no entry.
        density: (sections,) in the model's units.
        rate: (sections,) the objective for each unit of mass.
        tapered: The sections along tapers, which `tables` adds.
        section_data: The sections as the limits see them.
    """

    def __init__(self, model: Model, scales: UnitScales, structure: Structure, tapered: TaperedSections) -> None:
        partial_model = partial_model_of(model)
        self._unit = scales.section
        self.tapered = tapered
        self._section_of_row = tapered.section_of_row
        # None for a section with a profile.
        self._families = [FAMILIES[section.shape] if section.shape else None for section in model.sections]
        self._table = SectionTable(self._families, self._unit)
        self.names = [columns_of(family) for family in self._families]

        self.profiles: dict[int, list[CatalogProfile]] = {}
        self._ranges: list[SizeRange] = []
        for index, (section, family) in enumerate(zip(model.sections, self._families, strict=True)):
            if family is None:
                profiles = self.profiles[index] = partial_model.profile_options[section.id]
                self._ranges.append(profile_range(model, structure, index, profiles, partial_model.section_unit))
            else:
                self._ranges.append(shape_range(section, family))
        self.walls = self._wall_rules()
        self._start_dimensions = self._with_fitting_walls(np.array([size.start for size in self._ranges]))

        varies = np.array([size.varies for size in self._ranges])
        self._place_variables(varies, structure)
        has_property = ~np.isnan(self._table.properties(self._start_dimensions))
        self._read_materials(model, scales, has_property)
        self.section_data = self._describe_sections(varies, has_property)
        families = [options[0] for options in self.section_data.families]
        self._tapered_sizes = TaperedSizes(tapered, families, self.names, self._unit)

    def _place_variables(self, varies: Mask, structure: Structure) -> None:
        """Make a variable of each entry that varies, in the sections that some element uses."""
        is_in_use = np.bincount(structure.end_sections.ravel(), minlength=len(varies)) > 0
        self.section, self.column = np.nonzero(varies & is_in_use[:, None])
        self.lower = np.array([size.lower for size in self._ranges])[self.section, self.column]
        self.upper = np.array([size.upper for size in self._ranges])[self.section, self.column]
        self.start = self._start_dimensions[self.section, self.column]
        self.choices = []
        for variable, (section, column) in enumerate(zip(self.section.tolist(), self.column.tolist(), strict=True)):
            options = self._ranges[section].options.get(column)
            if options is not None:
                self.choices.append(DiscreteChoice(variable + np.arange(options.shape[1]), options))

    def _read_materials(self, model: Model, scales: UnitScales, has_property: Mask) -> None:
        """Keep what turns a section's properties into its mass, its weight and its stiffness."""
        by_id = {material.id: with_grade_defaults(material, scales) for material in model.materials}
        materials = [by_id[section.material] for section in model.sections]
        self.density: Array = np.array([material.density for material in materials])
        self._unit_weight = self.density * scales.weight
        self.rate: Array = np.ones(len(materials))
        if model.objective != "mass":
            self.rate = np.array([getattr(material, model.objective) for material in materials])

        young = np.array([material.E for material in materials]) * scales.stress
        poisson = np.array([_DEFAULT_POISSON_RATIO if material.nu is None else material.nu for material in materials])
        given_shear = np.array([material.G or np.nan for material in materials]) * scales.stress
        shear = np.where(np.isnan(given_shear), young / (2 + 2 * poisson), given_shear)
        self._young_modulus = young
        self._shear_modulus = shear

        # (sections, 6), for the six internal forces: whether each strains the section, and if so 1/E or 1/G.
        self._is_strained = has_property[:, COMPLIANCES].copy()
        self._is_strained[:, [SHEAR_Y, SHEAR_Z]] &= model.analysis.shear_deformation
        self._inverse_moduli = self._is_strained / np.array([young, shear, shear, shear, young, young]).T

    def _describe_sections(self, varies: Mask, has_property: Mask) -> SectionData:
        families: list[tuple[Family, ...]] = []
        for section, family in enumerate(self._families):
            if family is None:
                families.append(tuple(dict.fromkeys(profile.family for profile in self.profiles[section])))
            else:
                families.append((family,))
        has_shape = np.array([family is not None for family in self._families])
        return SectionData(
            modulus=self._young_modulus,
            shear_modulus=self._shear_modulus,
            density=self.density,
            dimension_names=self.names,
            has_dimension=~np.isnan(self._start_dimensions),
            has_property=has_property,
            has_variable_dimension=has_shape & varies.any(axis=1),
            is_listed=np.array([size.count <= MAX_LISTED_SIZES for size in self._ranges]),
            is_round=np.array([all(family.is_round for family in options) for options in families]),
            is_sometimes_round=~has_shape & varies[:, ROUNDNESS],
            may_be_inclined=np.array([any(family.principal_angle for family in options) for options in families]),
            families=families,
            profiles=self.profiles,
            tapered=self.tapered,
        )

    def _wall_rules(self) -> list[WallRule]:
        """A rule for each wall that could be too thick for its section somewhere within the bounds."""
        rules = []
        for section, (family, size) in enumerate(zip(self._families, self._ranges, strict=True)):
            for wall in family.walls if family else ():
                thickness = self.names[section].index(wall.thickness)
                outer = self.names[section].index(wall.outer)
                least_ratio = size.lower[thickness] / size.upper[outer]
                greatest_ratio = size.upper[thickness] / size.lower[outer]
                allowed_ratio = max(_MAX_WALL_FILL / wall.count, least_ratio)
                if greatest_ratio > allowed_ratio:  # never for a dimension that is left out, which is NaN
                    rules.append(WallRule(section, thickness, outer, allowed_ratio))
        return rules

    def _with_fitting_walls(self, dimensions: Array) -> Array:
        """Thin the walls that do not fit, and failing that widen their sections. This changes `dimensions` itself."""
        for rule in self.walls:
            row = dimensions[rule.section]
            size = self._ranges[rule.section]
            room = rule.ratio * row[rule.outer]
            if row[rule.thickness] <= room * (1 + FEASIBILITY_TOLERANCE):
                continue
            # A dimension from a list goes to the end of its range, which is sure to be on the list.
            thinnest = size.lower[rule.thickness]
            row[rule.thickness] = thinnest if rule.thickness in size.options else max(room, thinnest)
            needed_outer = row[rule.thickness] / rule.ratio
            if needed_outer > row[rule.outer] * (1 + _ROUNDING):
                widest = size.upper[rule.outer]
                row[rule.outer] = widest if rule.outer in size.options else min(needed_outer, widest)
        return dimensions

    def walls_fit(self, section: int, dimensions: Array) -> Mask:
        """For each of many rows of one section's dimensions."""
        fits = np.ones(len(dimensions), dtype=bool)
        for rule in self.walls:
            if rule.section == section:
                room = rule.ratio * dimensions[:, rule.outer]
                fits &= dimensions[:, rule.thickness] <= room * (1 + FEASIBILITY_TOLERANCE)
        return fits

    def buildable(self, x: Array) -> Array:
        """These values of the variables with walls that fit, and on their bounds where only rounding keeps them off."""
        for bound in (self.lower, self.upper):
            x = np.where(np.abs(x - bound) <= _ROUNDING * x, bound, x)
        fitted: Array = self._with_fitting_walls(self.dimensions(x))[self.section, self.column]
        return fitted

    def dimensions(self, x: Array) -> Array:
        """The table of dimensions (sections, columns), for these values of the variables."""
        dimensions = self._start_dimensions.copy()
        dimensions[self.section, self.column] = x
        return dimensions

    def chosen_profiles(self, x: Array) -> dict[int, CatalogProfile]:
        """By section, the profile that is nearest to these values of the variables."""
        numbers = self.profile_numbers(x)
        return {section: profiles[numbers[section]] for section, profiles in self.profiles.items()}

    def profile_numbers(self, x: Array) -> Index:
        """(sections,) the number of the nearest among each section's profiles. It is −1 where there is no choice."""
        numbers = np.full(len(self._families), -1)
        for choice in self.choices:
            section = int(self.section[choice.variables[0]])
            if section in self.profiles:
                distances = np.abs(choice.table / x[choice.variables] - 1).sum(axis=1)
                numbers[section] = distances.argmin()
        return numbers

    def areas(self, section: int, dimensions: Array) -> Array:
        """The area of one section, for each of many rows of its dimensions."""
        return SectionTable([self._families[section]], self._unit).properties(dimensions)[:, AREA]

    def tables(self, x: Array) -> tuple[Array, Array]:
        """The dimensions and the properties of a `DesignState`, for these values of the variables."""
        dimensions = self.dimensions(x)
        properties = self._table.properties(dimensions)
        if not len(self.tapered):
            return dimensions, properties
        ends = np.column_stack([self.tapered.start, self.tapered.end])
        along_tapers = self._tapered_sizes.between(np.arange(len(ends)), dimensions[ends], properties[ends])
        return np.vstack([dimensions, along_tapers[0]]), np.vstack([properties, along_tapers[1]])

    def stiffness(self, properties: Array, rows: Index | slice = slice(None)) -> Array:
        """The section constants that the analysis takes, from the properties of these rows."""
        section = self._section_of_row[rows]
        constants = np.zeros((len(properties), WEIGHT + 1), dtype=properties.dtype)
        np.divide(
            self._inverse_moduli[section],
            properties[:, COMPLIANCES],
            out=constants[:, COMPLIANCES],
            where=self._is_strained[section],
        )
        constants[:, INCLINATION] = properties[:, PRINCIPAL_ANGLE]
        constants[:, WEIGHT] = self._unit_weight[section] * properties[:, AREA]
        return constants

    def perturbed(self, dimensions: Array, properties: Array) -> PerturbedSections:
        """From the `tables` of a design."""
        step, table = self._steps
        variable = np.arange(len(self.section))
        row = self.section
        new_dimensions = dimensions[row] + step
        new_properties = table.properties(new_dimensions)
        ends = np.column_stack([self.tapered.start, self.tapered.end])
        altering, tapered = np.nonzero((self.section[:, None, None] == ends).any(axis=-1))
        if len(tapered):
            is_altered = (ends[tapered] == self.section[altering, None])[..., None]
            end_dimensions = np.where(is_altered, new_dimensions[altering, None], dimensions[ends[tapered]])
            end_properties = np.where(is_altered, new_properties[altering, None], properties[ends[tapered]])
            along_tapers = self._tapered_sizes.between(tapered, end_dimensions, end_properties)
            variable = np.append(variable, altering)
            row = np.append(row, self.tapered.first_row + tapered)
            new_dimensions = np.vstack([new_dimensions, along_tapers[0]])
            new_properties = np.vstack([new_properties, along_tapers[1]])
        tables = (new_dimensions, new_properties, self.stiffness(new_properties, row))
        return PerturbedSections(*(ChangedRows(variable, row, values) for values in tables))

    @cached_property
    def _steps(self) -> tuple[Array, SectionTable]:
        """What each variable's step adds to its section's dimensions, and the table that gives their properties."""
        is_own_column = self.column[:, None] == np.arange(DIMENSION_COLUMN_COUNT)
        table = SectionTable([self._families[section] for section in self.section], self._unit)
        return 1j * COMPLEX_STEP * is_own_column, table
