"""What the elastic theory of lateral-torsional buckling needs of a design: rigidities and strong-axis moments."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from structopt._arrays import Array, Index, Mask, distinct
from structopt._fem.polynomials import evaluate
from structopt._fem.structure import AXIAL, MOMENT_Y, MOMENT_Z
from structopt._limits.core.context import CheckContext
from structopt._limits.core.state import DesignState
from structopt._sections.properties import AREA, I_MAJOR, I_MINOR, J

if TYPE_CHECKING:
    from structopt._codes.inputs import SteelSection
    from structopt._limits.code.units import CodeUnits


def steel_sections(
    context: CheckContext, state: DesignState, sections: Index
) -> Iterator[tuple[Index | slice, "SteelSection", "CodeUnits"]]:
    """For each family: its places among these sections, and all that the codes know of them, with the units of that."""
    if not len(sections):
        return
    # Imported here, so that a model with no such section starts without the codes.
    from structopt._limits.code.table import SteelTable
    from structopt._limits.code.units import CodeUnits

    units = CodeUnits(context.scales, is_customary=False)
    table = SteelTable(context, distinct(sections), units)
    for items, section, _ in table.by_family(table.rows(state)[sections], sections):
        yield items, section, units


class ElasticBeams:
    """Each array has an entry for each element, in the model's units. The forces are those of the model's analysis.

    Attributes:
        bending: E I about the weaker axis.
        torsion: G J.
        warping: E Cw. It is found only for the elements `is_beam`, which must have a shape.
        monosymmetry: Wagner's β, likewise. It is positive if a positive strong moment makes the section twist sooner.
        polar_radius_squared: (Ix + Iy) / A.
    """

    def __init__(self, context: CheckContext, state: DesignState, is_beam: Mask) -> None:
        self._context = context
        self._response = state.response
        section = context.structure.section
        sections = context.sections
        properties = state.properties[: len(sections)]
        weak, strong = np.sort(properties[:, [I_MINOR, I_MAJOR]]).T
        is_deep = properties[:, I_MAJOR] >= strong
        self._strong_moment = np.where(is_deep, MOMENT_Z, MOMENT_Y)[section]
        # A taper is taken to have the lesser of each rigidity of its two ends.
        at_ends = context.structure.end_sections
        self.bending: Array = (sections.modulus * weak)[at_ends].min(axis=1)
        self.torsion: Array = (sections.shear_modulus * properties[:, J])[at_ends].min(axis=1)
        constants, beta = self._twist_constants(state, distinct(at_ends[is_beam]))
        self.warping: Array = (sections.modulus * constants * is_deep)[at_ends].min(axis=1)
        self.monosymmetry: Array = (beta * is_deep)[section]
        self.polar_radius_squared: Array = ((weak + strong) / properties[:, AREA])[section]

    def _twist_constants(self, state: DesignState, sections: Index) -> Array:
        """(Cw and β, all sections). Only these are filled in."""
        constants = np.zeros((2, len(self._context.sections)))
        for items, section, units in steel_sections(self._context, state, sections):
            constants[0, sections[items]] = section.cw * section.steel.warps / units.per_model_unit("warping")
            constants[1, sections[items]] = section.beta / units.per_model_unit("length")
        return constants

    def moments(self, segment: Index, stations: Array, cases: Index) -> Array:
        """(segments, stations, cases): about the strong axis, for stations (segments, stations) of the elements."""
        force = self._strong_moment[self._context.loading.load_segments.element[segment]]
        return self._forces(force, segment, stations, cases)

    def axial_forces(self, segment: Index, stations: Array, cases: Index) -> Array:
        """As `moments`. Tension is positive."""
        return self._forces(np.full(len(segment), AXIAL), segment, stations, cases)

    def _forces(self, force: Index, segment: Index, stations: Array, cases: Index) -> Array:
        forces = self._response.internal_forces(segment.repeat(len(cases)), np.tile(cases, len(segment)))
        diagrams = forces[np.arange(len(forces)), force.repeat(len(cases))].reshape(len(segment), len(cases), -1)
        return evaluate(diagrams, stations[:, None]).swapaxes(1, 2)

    def sagging_signs(self, elements: Index) -> Array:
        """For elements in line, the sign that makes each one's moment positive where it sags."""
        local_y = self._context.analysis.elements.axes[elements, 1]
        upward = local_y[0] if self._context.structure.up.part_of(local_y[0]) >= 0 else -local_y[0]
        return np.where(local_y @ upward < 0, -1.0, 1.0)
