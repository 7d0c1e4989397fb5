"""Section groups: which dimensions are variables, and the properties that follow from their values."""

from dataclasses import dataclass

import numpy as np

from structopt._arrays import STEP, Array, Index, Mask
from structopt._fem.structure import COMPLIANCES, SHEAR_Y, SHEAR_Z, WEIGHT
from structopt._model.fields import limits_of
from structopt._model.model import Model
from structopt._model.settings import Scales
from structopt._sections.shapes import AREA, SHAPES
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


class Groups:
    """`section` and `column` place each variable in the table of dimensions."""

    def __init__(self, model: Model, scales: Scales, in_use: Mask) -> None:
        self._shapes = [str(section.shape) for section in model.sections]
        self._unit = scales.section
        self._table = SectionTable(self._shapes, self._unit)
        self.names = [SHAPES[shape].columns for shape in self._shapes]

        low, high, start = np.full((3, len(model.sections), WIDTH), np.nan)
        for row, section in enumerate(model.sections):
            for column, name in enumerate(self.names[row]):
                if (value := getattr(section, name)) is not None:
                    low[row, column], high[row, column] = limits_of(value)
                    start[row, column] = getattr(value, "start", None) or high[row, column]
        self._low, self._high = low, high
        self.walls = list(self._wall_rules())
        self._start = self._fitted(start)
        self.section, self.column = np.nonzero((low < high) & in_use[:, None])
        self.lower, self.upper, self.start = (table[self.section, self.column] for table in (low, high, self._start))
        self.has_property: Mask = ~np.isnan(self._table.properties(self._start))

        materials = {material.id: material for material in model.materials}
        rows = [materials[section.material] for section in model.sections]
        self.density: Array = np.array([row.density for row in rows])
        self.modulus: Array = np.array([row.E for row in rows]) * scales.stress
        poisson = np.array([0.3 if row.nu is None else row.nu for row in rows])
        given = np.array([row.G or np.nan for row in rows]) * scales.stress
        shear = np.where(np.isnan(given), self.modulus / (2 + 2 * poisson), given)
        self._strained = self.has_property[:, COMPLIANCES].copy()
        self._strained[:, [SHEAR_Y, SHEAR_Z]] &= model.analysis.shear_deformation
        self._softness = self._strained / np.column_stack([self.modulus, shear, shear, shear, *[self.modulus] * 2])
        self._unit_weight = self.density * scales.weight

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
                row[rule.thickness] = max(rule.ratio * row[rule.outer], thinnest)
                row[rule.outer] = min(row[rule.thickness] / rule.ratio, self._high[rule.section, rule.outer])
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

    def properties(self, dimensions: Array) -> Array:
        return self._table.properties(dimensions)

    def stiffness(self, properties: Array, section: Index | slice = slice(None)) -> Array:
        """The rows that the analysis takes, from the properties of these sections."""
        rows = np.empty((len(properties), WEIGHT + 1), dtype=properties.dtype)
        rows[:, COMPLIANCES] = self._softness[section] / np.where(
            self._strained[section], properties[:, COMPLIANCES], 1
        )
        rows[:, WEIGHT] = self._unit_weight[section] * properties[:, AREA]
        return rows

    def stepper(self, variables: Index) -> "Stepper":
        section = self.section[variables]
        table = SectionTable([self._shapes[row] for row in section], self._unit)
        return Stepper(section, 1j * STEP * (self.column[variables, None] == np.arange(WIDTH)), table)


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
