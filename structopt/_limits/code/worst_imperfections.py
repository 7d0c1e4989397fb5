"""Finds the offsets of the joints that load the members of a design most.

By the principle of Müller-Breslau, the influence of a load on an internal force is the movement that a unit dislocation
against that force causes. Axial forces act on offset joints as loads, so that movement is also the imperfection that
raises the force most. It is taken with the tangent stiffness K + Kg, so near buckling it becomes the buckling mode. Far
from buckling it still finds the kink that a brace must hold.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import sparse

from structopt._arrays import Array, Index, Mask
from structopt._fem.analysis import Analysis
from structopt._fem.polynomials import evaluate
from structopt._fem.solvers import Solver
from structopt._fem.structure import AXIAL, MOMENT_Y, MOMENT_Z
from structopt._limits.code.check import CodeCheck
from structopt._limits.code.chords import Chords
from structopt._limits.code.large_rotations import with_large_rotations
from structopt._limits.core.context import CheckContext
from structopt._limits.core.imperfection import JointImperfection
from structopt._limits.core.state import DesignState
from structopt._schema.grades import with_grade_defaults
from structopt._sections.properties import AREA, I_MAJOR, I_MINOR, W_MAJOR, W_MINOR

# An imperfection that adds less than this to a member's utilization is left out.
_NEGLIGIBLE_EFFECT = 0.01
# One that adds less than this is analysed only if the member may then come near its limit.
_SMALL_EFFECT = 0.05
_NEAR_LIMIT = 0.9
# The effect is estimated from rough resistances, which may be this many times too high.
_ESTIMATE_FACTOR = 2.0
# The members of a section are alike, so only the imperfections that are worst for a few of them are analysed.
_MAX_PER_SECTION = 2
# Two imperfections are one if the cosine between their rotations exceeds this.
SAME_SHAPE_COSINE = 0.98
# An imperfection is a lean if steep chords hold this share of it, and turn one way to this degree.
_LEAN_SHARE = 0.9
# Bounds the work of one case, as influence lines × dofs. Beyond it, random imperfections first rank the forces.
_MAX_INFLUENCE_ENTRIES = 1_500_000
_MIN_INFLUENCE_LINES = 200
_RANKING_TRIALS = 16
# An influence line that turns no chord by more than this, for a dislocation of 1 or a kink of 1, is only rounding.
_NO_ROTATION = 1e-9

_FORCE_NAMES = {AXIAL: "axial force", MOMENT_Y: "minor moment", MOMENT_Z: "major moment"}


class _Shapes(NamedTuple):
    """Imperfections of amplitude 1, each for one internal force."""

    rotation: Array  # (forces, chords, 3)
    force_per_amplitude: Array  # (forces,): what each adds to its own force


class _Candidate(NamedTuple):
    """An imperfection, the section that it is aimed at, and the utilization that it is estimated to cause there."""

    estimate: float
    section: int
    imperfection: JointImperfection
    either_sign: bool


class _InternalForces(NamedTuple):
    """The axial force of each checked element, and its moments at both ends. Each array has an entry for each."""

    element: Index
    force: Index
    resistance: Array
    matrix: sparse.csr_array  # (forces, dofs): each force for a unit of each displacement


class ImperfectionFinder:
    """For one `code` limit on one design."""

    def __init__(self, context: CheckContext, analysis: Analysis, state: DesignState, checks: list[CodeCheck]) -> None:
        """`analysis` has the geometry of the design, and `checks` are those of the limit in its own cases."""
        self._context = context
        self._state = state
        self._basis = checks[0].basis
        self._utilization = _utilization_by_case(context, state, checks)
        self._checked = np.flatnonzero(~np.isnan(self._utilization).all(axis=0))

        demanded = self._basis.code.build_analysis(context, np.unique(self._basis.model_cases))
        geometry = demanded.analysis
        if context.changes_shape:
            geometry = geometry.with_coordinates(analysis.structure.coordinates)
        self._solution = demanded.solve(geometry, state.response.section_constants, refine=False)
        self._demanded = demanded
        self._chords = Chords(context, geometry)
        self._forces = self._internal_forces()

    def find(self) -> list[JointImperfection]:
        """The imperfections that may govern a section."""
        candidates: list[_Candidate] = []
        found: list[JointImperfection] = []
        for model_case in np.unique(self._demanded.case).tolist():
            analyzed = np.flatnonzero(self._demanded.case == model_case).tolist()
            unstable = [case for case in analyzed if case in self._solution.unstable]
            if not unstable:
                candidates += self._candidates(analyzed[0], model_case)
            elif not self._basis.uses_code_analysis:
                # The limit's own analysis does not show this, so a case is added that does.
                no_offsets = np.zeros((len(self._chords.length), 3))
                found.append(self._imperfection(model_case, no_offsets, "no offsets, in second order"))

        taken: dict[int, list[JointImperfection]] = defaultdict(list)
        for candidate in sorted(candidates, key=lambda candidate: -candidate.estimate):
            imperfection = candidate.imperfection
            of_section = taken[candidate.section]
            if len(of_section) == _MAX_PER_SECTION or any(are_alike(imperfection, other) for other in of_section):
                continue
            variants = [imperfection]
            if candidate.either_sign and not of_section:
                variants.append(replace(imperfection, chord_rotation=-imperfection.chord_rotation))
            of_section.append(imperfection)
            found += [variant for variant in variants if not any(are_alike(variant, other) for other in found)]
        if not found:
            return []
        return with_large_rotations(found, self._context, self._demanded, self._chords, self._solution.response)

    def _imperfection(self, model_case: int, rotation: Array, description: str) -> JointImperfection:
        """From the rotations (chords, 3) of the chords."""
        return JointImperfection(
            limit=self._basis.limit,
            case=self._context.cases[model_case],
            chord_rotation=self._chords.element_rotations(rotation),
            large_rotation=np.zeros((len(self._chords.of_element), 3)),
            description=description,
        )

    def _candidates(self, case: int, model_case: int) -> Iterator[_Candidate]:
        """The worst imperfections of one case for each section. `case` is its number in the code's analysis."""
        response = self._solution.response
        all_elements = response.loading.all_elements
        axial_force = response.axial_force(all_elements, np.full(len(all_elements), case))
        if -axial_force.min() <= response.force_noise(case):
            return
        forces = self._forces
        solve = self._solution.solver(case)
        utilization = np.nan_to_num(self._utilization[model_case, forces.element], posinf=0)
        chosen = self._most_sensitive(solve, axial_force, utilization)
        shapes, is_lean = self._unit_shapes(solve, axial_force, chosen)

        amplitudes = self._basis.code.joint_imperfection
        is_axial = forces.force[chosen] == AXIAL
        amplitude = np.where(is_axial, amplitudes.for_axial_force, amplitudes.for_moment)
        added_force = amplitude * shapes.force_per_amplitude
        effect = np.abs(added_force) / forces.resistance[chosen] / self._demanded.load_factor
        estimate = utilization[chosen] + _ESTIMATE_FACTOR * effect
        matters = (effect > _SMALL_EFFECT) | ((effect > _NEGLIGIBLE_EFFECT) & (estimate > _NEAR_LIMIT))
        if self._basis.uses_code_analysis:
            matters &= ~is_lean  # the code's own sway imperfection covers it

        section = self._context.structure.section[forces.element[chosen]]
        count_by_section: dict[int, int] = defaultdict(int)
        for line in np.argsort(-estimate, kind="stable"):
            # The two ends of a joint give the same shape, so a few spare are offered.
            if not matters[line] or count_by_section[section[line]] == 3 * _MAX_PER_SECTION:
                continue
            count_by_section[section[line]] += 1
            element = int(forces.element[chosen[line]])
            force = int(forces.force[chosen[line]])
            wanted_sign = self._unfavourable_sign(case, element, force, abs(added_force[line]))
            rotation = shapes.rotation[line] * amplitude[line] * wanted_sign * np.sign(added_force[line])
            description = (
                f"joints offset by 1/{1 / amplitude[line]:.0f} of the members' lengths, "
                f"in the worst shape for the {_FORCE_NAMES[force]} in {self._context.members.name(element)}"
            )
            imperfection = self._imperfection(model_case, rotation, description)
            yield _Candidate(estimate[line], int(section[line]), imperfection, either_sign=force != AXIAL)

    def _internal_forces(self) -> _InternalForces:
        response = self._solution.response
        elements = response.loading.elements
        checked = self._checked
        patterns = elements.force_patterns[checked]
        at_start = patterns[..., 0]
        at_end = patterns.sum(axis=-1)
        forces = np.array([AXIAL, MOMENT_Y, MOMENT_Y, MOMENT_Z, MOMENT_Z])
        by_mode = np.stack(
            [
                at_start[..., AXIAL],
                at_start[..., MOMENT_Y],
                at_end[..., MOMENT_Y],
                at_start[..., MOMENT_Z],
                at_end[..., MOMENT_Z],
            ],
            axis=1,
        )
        # A hinge, a bar, and the plane that a plane model does not bend in carry no moment.
        position, kind = np.nonzero(np.abs(by_mode).max(axis=2) > 1e-9)
        element = checked[position]
        by_deformation = by_mode[position, kind] * response.mode_stiffness()[element]
        by_dof = np.einsum("fm,fmd->fd", by_deformation, elements.compatibility[element])
        rows = np.arange(len(element)).repeat(by_dof.shape[1])
        matrix = sparse.csr_array(
            (by_dof.ravel(), (rows, elements.dofs[element].ravel())), (len(element), elements.size)
        )
        resistance = self._rough_resistances()[element, forces[kind]]
        return _InternalForces(element, forces[kind], resistance, matrix)

    def _rough_resistances(self) -> Array:
        """(elements, 6): by Rankine's formula in compression, and at first yield in bending. They only rank."""
        context = self._context
        model = context.model
        yield_stress = {
            material.id: (with_grade_defaults(material, context.scales).fy or np.inf) * context.scales.stress
            for material in model.materials
        }
        section = context.structure.section
        fy = np.array([yield_stress[row.material] for row in model.sections])[section]
        properties = self._state.properties[section]
        rigidity = context.sections.modulus[section] * np.minimum(properties[:, I_MAJOR], properties[:, I_MINOR])
        euler_load = np.pi**2 * rigidity / self._chords.length[self._chords.of_element] ** 2
        euler_load[np.isnan(euler_load) | context.structure.is_tension_only] = np.inf

        resistances = np.full((len(section), 6), np.nan)
        with np.errstate(divide="ignore"):
            resistances[:, AXIAL] = 1 / (1 / (fy * properties[:, AREA]) + 1 / euler_load)
        resistances[:, MOMENT_Y] = fy * properties[:, W_MINOR]
        resistances[:, MOMENT_Z] = fy * properties[:, W_MAJOR]
        return resistances

    def _most_sensitive(self, solve: Solver, axial_force: Array, utilization: Array) -> Index:
        """The internal forces to draw influence lines for: all of them, unless the model is large.

        Then they are ranked by their response to random imperfections, and each section gets an equal share.
        """
        forces = self._forces
        force_count, dof_count = forces.matrix.shape
        allowed = max(_MAX_INFLUENCE_ENTRIES // dof_count, _MIN_INFLUENCE_LINES)
        if force_count <= allowed:
            return np.arange(force_count)
        random = np.random.default_rng(0)
        rotations = self._chords.across(random.standard_normal((_RANKING_TRIALS, len(self._chords.length), 3)))
        loads = np.array([self._chords.notional_loads(axial_force, rotation) for rotation in rotations])
        deviation = np.sqrt(((forces.matrix @ solve(loads).T) ** 2).mean(axis=1))
        amplitude = self._basis.code.joint_imperfection.for_axial_force
        estimate = utilization + _ESTIMATE_FACTOR * amplitude * deviation / forces.resistance

        section = self._context.structure.section[forces.element]
        order = np.lexsort((-estimate, section))
        rank_in_section = np.arange(force_count) - np.searchsorted(section[order], section[order])
        per_section = max(allowed // len(np.unique(section)), _MAX_PER_SECTION)
        chosen: Index = order[rank_in_section < per_section]
        return chosen

    def _unit_shapes(self, solve: Solver, axial_force: Array, chosen: Index) -> tuple[_Shapes, Mask]:
        """The influence lines of these internal forces as imperfections, and whether each is a lean of the whole."""
        chords = self._chords
        rotation = chords.rotations(solve(self._forces.matrix[chosen].toarray()))
        force_times_length = chords.force_times_length(axial_force)
        squared = np.vecdot(rotation, rotation)
        # The share of each chord in the work of the compression.
        compression = np.maximum(-force_times_length, 0)
        work = compression * squared
        total_work = work.sum(axis=1)
        # The rotation of the chords that do the work. Unlike the greatest, it ignores a chord that rides along.
        typical = np.sqrt((work * squared).sum(axis=1) / np.maximum(total_work, 1e-300))
        is_axial = self._forces.force[chosen] == AXIAL
        dimensionless = typical * np.where(is_axial, chords.length.max(), 1)
        scale = np.divide(1, typical, out=np.zeros_like(typical), where=dimensionless > _NO_ROTATION)

        # No chord is further out of line than the amplitude.
        size = np.sqrt(squared) * scale[:, None]
        factor = scale[:, None] / np.maximum(size, 1)
        # By the reciprocal theorem, the force is the work of the notional loads on the influence line.
        force_per_amplitude = -(squared * factor) @ force_times_length

        steep = chords.is_steep
        net_lean = np.linalg.norm(np.einsum("c,vcd->vd", compression[steep], rotation[:, steep]), axis=1)
        gross_lean = np.sqrt(squared[:, steep]) @ compression[steep]
        is_lean = (work[:, steep].sum(axis=1) > _LEAN_SHARE * total_work) & (net_lean > _LEAN_SHARE * gross_lean)
        return _Shapes(rotation * factor[..., None], force_per_amplitude), is_lean

    def _unfavourable_sign(self, case: int, element: int, force: int, added: float) -> float:
        """The sign of the internal force that the element has already. An axial force near zero is made compression."""
        response = self._solution.response
        _, segments = response.loading.load_segments.of(np.array([element]))
        diagram = response.internal_forces(segments[:1], np.array([case]))[0, force]
        values = evaluate(diagram, np.array([0, 0.5, 1]))
        present = values[np.abs(values).argmax()]
        if force != AXIAL:
            return 1.0 if present >= 0 else -1.0
        stays_in_tension = present > added or self._context.structure.is_tension_only[element]
        return 1.0 if stays_in_tension else -1.0


def are_alike(first: JointImperfection, second: JointImperfection) -> bool:
    """Whether two imperfections are of the same case, and of nearly the same shape and sign."""
    if (first.limit, first.case) != (second.limit, second.case):
        return False
    sizes = np.linalg.norm(first.chord_rotation), np.linalg.norm(second.chord_rotation)
    if not all(sizes):
        return not any(sizes)
    return bool(np.vdot(first.chord_rotation, second.chord_rotation) > SAME_SHAPE_COSINE * math.prod(sizes))


def _utilization_by_case(context: CheckContext, state: DesignState, checks: list[CodeCheck]) -> Array:
    """(the context's cases, elements): the greatest utilization, or NaN where these checks do not apply."""
    utilization = np.full((len(context.cases), len(context.structure.ends)), np.nan)
    for check in checks:
        by_item = check.governing_ratios(state, check.items).utilization
        np.fmax.at(utilization, (check.items.case, check.items.element), by_item)
    return utilization[:, checks[0].basis.parts.first_element]
