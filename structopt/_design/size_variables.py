"""Section groups: which dimensions are variables, and the properties that follow from their values."""

from dataclasses import dataclass

import numpy as np

from structopt._arrays import STEP, Array, Index, Mask
from structopt._fem.structure import COMPLIANCES, SHEAR_Y, SHEAR_Z, WEIGHT, Structure
from structopt._limits.core.section_data import SectionData
from structopt._limits.registry import section_values_read
from structopt._model.model import Model, partial_model_of
from structopt._optimize.problem import DiscreteChoice
from structopt._schema.fields import bounds_of, discrete_values, nearest_option
from structopt._schema.grades import with_grade_defaults
from structopt._schema.settings import UnitScales
from structopt._sections.catalog import CatalogProfile
from structopt._sections.shapes import AREA, ROUNDNESS, SHAPES
from structopt._sections.table import WIDTH, SectionTable

# Walls may fill this much of the room that they have, so that a design on the limit is still a valid section.
WALL_FILL = 0.999


@dataclass(frozen=True)
class WallRule:
    """thickness ≤ ratio × outer, as columns of one section's dimensions."""

    section: int
    thickness: int
    outer: int
    ratio: float


class SizeVariables:
    """`section` and `column` place each variable in the table of dimensions."""

    def __init__(self, model: Model, scales: UnitScales, structure: Structure) -> None:
        draft = partial_model_of(model)
        self._shapes = [section.shape or "profile" for section in model.sections]
        self._unit = scales.section
        self._table = SectionTable(self._shapes, self._unit)
        self.names = [SHAPES[shape].columns for shape in self._shapes]
        self.profiles = {
            row: draft.options[section.id] for row, section in enumerate(model.sections) if section.profile
        }
        self.is_round: Mask = np.array([SHAPES[shape].is_round for shape in self._shapes])

        low, high, start = np.full((3, len(model.sections), WIDTH), np.nan)
        # By section and first column, the rows that a discrete choice may take.
        options: dict[tuple[int, int], Array] = {}
        for row, section in enumerate(model.sections):
            for column, name in enumerate(self.names[row] if section.shape else ()):
                if (value := getattr(section, name)) is not None:
                    low[row, column], high[row, column] = bounds_of(value)
                    start[row, column] = getattr(value, "start", None) or high[row, column]
                    if listed := discrete_values(value):
                        start[row, column] = nearest_option(value, start[row, column])
                        options[row, column] = np.array(listed)[:, None]
        varies = low < high
        for row, profiles in self.profiles.items():
            values = [
                one.in_unit(draft.section_unit) | {"roundness": 1.0 + SHAPES[one.shape].is_round} for one in profiles
            ]
            table = np.array([[one.get(name, np.nan) for name in self.names[row]] for one in values])
            low[row], high[row] = table.min(axis=0), table.max(axis=0)
            start[row] = table[-1] + 0 * high[row]  # what any of them lacks, the section lacks
            self.is_round[row] = all(SHAPES[profile.shape].is_round for profile in profiles)
            if len(profiles) > 1:
                varies[row] = _in_play(model, structure, row) & ~np.isnan(high[row])
                is_mixed = low[row, ROUNDNESS] < high[row, ROUNDNESS]
                varies[row, ROUNDNESS] = is_mixed and structure.is_space
                options[row, 0] = table[:, varies[row]]
        self.is_sometimes_round: Mask = varies[:, ROUNDNESS]
        self._low, self._high, self._is_discrete = low, high, set(options)
        self.walls = list(self._wall_rules())
        self._start = self._fitted(start)
        in_use = np.bincount(structure.section, minlength=len(model.sections)) > 0
        self.section, self.column = np.nonzero(varies & in_use[:, None])
        self.has_variable_dimension: Mask = varies.any(axis=1) & [shape != "profile" for shape in self._shapes]
        self.lower, self.upper, self.start = (table[self.section, self.column] for table in (low, high, self._start))
        self.has_value: Mask = ~np.isnan(self._start)
        self.has_property: Mask = ~np.isnan(self._table.properties(self._start))
        places = zip(self.section.tolist(), self.column.tolist(), strict=True)
        self.choices = [
            DiscreteChoice(first + np.arange(options[place].shape[1]), options[place])
            for first, place in enumerate(places)
            if place in options
        ]

        materials = {material.id: with_grade_defaults(material, scales) for material in model.materials}
        rows = [materials[section.material] for section in model.sections]
        # The objective for each unit of mass.
        self.rate: Array = np.array(
            [1.0 if model.objective == "mass" else getattr(row, model.objective) for row in rows]
        )
        self.density: Array = np.array([row.density for row in rows])
        self.modulus: Array = np.array([row.E for row in rows]) * scales.stress
        poisson = np.array([0.3 if row.nu is None else row.nu for row in rows])
        given = np.array([row.G or np.nan for row in rows]) * scales.stress
        self.shear_modulus = shear = np.where(np.isnan(given), self.modulus / (2 + 2 * poisson), given)
        self._strained = self.has_property[:, COMPLIANCES].copy()
        self._strained[:, [SHEAR_Y, SHEAR_Z]] &= model.analysis.shear_deformation
        self._softness = self._strained / np.array([self.modulus, shear, shear, shear, self.modulus, self.modulus]).T
        self._unit_weight = self.density * scales.weight

    @property
    def section_data(self) -> SectionData:
        """The sections as limits see them."""
        return SectionData(
            modulus=self.modulus,
            shear_modulus=self.shear_modulus,
            dimension_names=self.names,
            has_dimension=self.has_value,
            has_property=self.has_property,
            has_variable_dimension=self.has_variable_dimension,
            is_round=self.is_round,
            is_sometimes_round=self.is_sometimes_round,
            profiles=self.profiles,
        )

    def _wall_rules(self) -> list[WallRule]:
        """Only those that the bounds do not already settle."""
        rules = []
        for row, shape in enumerate(self._shapes):
            for wall in SHAPES[shape].walls:
                thickness, outer = self.names[row].index(wall.thickness), self.names[row].index(wall.outer)
                least = self._low[row, thickness] / self._high[row, outer]
                ratio = max(WALL_FILL / wall.count, least)
                if self._high[row, thickness] / self._low[row, outer] > ratio:
                    rules.append(WallRule(row, thickness, outer, ratio))
        return rules

    def _fitted(self, dimensions: Array) -> Array:
        """Thin the walls that do not fit, and failing that widen their sections."""
        for rule in self.walls:
            row, thinnest = dimensions[rule.section], self._low[rule.section, rule.thickness]
            if row[rule.thickness] > rule.ratio * row[rule.outer] * (1 + 1e-6):
                widest = self._high[rule.section, rule.outer]
                # A listed dimension must stay on its list, and its ends are on it.
                is_listed = [(rule.section, column) in self._is_discrete for column in (rule.thickness, rule.outer)]
                row[rule.thickness] = thinnest if is_listed[0] else max(rule.ratio * row[rule.outer], thinnest)
                if (needed := row[rule.thickness] / rule.ratio) > row[rule.outer] * (1 + 1e-9):
                    row[rule.outer] = widest if is_listed[1] else min(needed, widest)
        return dimensions

    def buildable(self, x: Array) -> Array:
        """With walls that fit, and on its bounds where only rounding keeps it off them."""
        for bound in (self.lower, self.upper):
            x = np.where(np.abs(x - bound) <= 1e-9 * x, bound, x)
        fitted: Array = self._fitted(self.dimensions(x))[self.section, self.column]
        return fitted

    def dimensions(self, x: Array) -> Array:
        dimensions = self._start.copy()
        dimensions[self.section, self.column] = x
        return dimensions

    def chosen_profiles(self, x: Array) -> dict[int, CatalogProfile]:
        """By section."""
        numbers = self.profile_numbers(x)
        return {row: profiles[numbers[row]] for row, profiles in self.profiles.items()}

    def profile_numbers(self, x: Array) -> Index:
        """For each section, the number of its option: the last, if it has no choice."""
        numbers = np.full(len(self._shapes), -1)
        for choice in self.choices:
            if (row := int(self.section[choice.variables[0]])) in self.profiles:
                numbers[row] = np.abs(choice.table / x[choice.variables] - 1).sum(axis=1).argmin()
        return numbers

    def areas(self, section: int, dimensions: Array) -> Array:
        """Of one section, for many rows of its dimensions."""
        return SectionTable([self._shapes[section]], self._unit).properties(dimensions)[:, AREA]

    def properties(self, dimensions: Array) -> Array:
        return self._table.properties(dimensions)

    def stiffness(self, properties: Array, section: Index | slice = slice(None)) -> Array:
        """The rows that the analysis takes, from the properties of these sections."""
        rows = np.zeros((len(properties), WEIGHT + 1), dtype=properties.dtype)
        np.divide(
            self._softness[section], properties[:, COMPLIANCES], rows[:, COMPLIANCES], where=self._strained[section]
        )
        rows[:, WEIGHT] = self._unit_weight[section] * properties[:, AREA]
        return rows

    def stepper(self, variables: slice = slice(None)) -> "Stepper":
        section = self.section[variables]
        table = SectionTable([self._shapes[row] for row in section], self._unit)
        return Stepper(section, 1j * STEP * (self.column[variables, None] == np.arange(WIDTH)), table)


def _in_play(model: Model, structure: Structure, section: int) -> Mask:
    """The columns of a profile that the analysis or a limit can depend on. The search need not follow the others."""
    frames = (structure.section == section) & structure.is_frame
    bends = {"major": (frames & ~structure.on_its_side).any(), "minor": (frames & structure.on_its_side).any()}
    axes = [axis for axis, does in bends.items() if does or (structure.is_space and frames.any())]
    names = section_values_read(model.limits, axes)
    if names is None:
        return np.ones(len(SHAPES["profile"].columns), dtype=bool)
    names.add("area")
    for axis in axes:
        names |= {f"i_{axis}", *["j"] * structure.is_space}
        names |= {f"shear_area_{axis}"} if structure.shear_deformation else set()
    if structure.second_order:
        names |= {"i_major", "i_minor"}
    return np.array([name in names for name in SHAPES["profile"].columns])


@dataclass(frozen=True)
class Stepper:
    """Takes a complex step in each of some variables, one at a time."""

    section: Index
    step: Array
    table: SectionTable

    def stepped(self, dimensions: Array) -> tuple[Array, Array]:
        """The dimensions and properties of each variable's section."""
        moved = dimensions[self.section] + self.step
        return moved, self.table.properties(moved)

    def among(self, table: Array, rows: Array) -> Array:
        """(variables, sections, n): a copy of the table for each variable, with its row in place."""
        copies = np.empty((len(rows), *table.shape), dtype=complex)
        copies[:] = table
        copies[np.arange(len(rows)), self.section] = rows
        return copies
