"""Chooses the offsets of the joints that a design is checked with: those estimated to load its members most."""

from bisect import insort
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial
from itertools import chain
from typing import NamedTuple

import numpy as np

from structopt._arrays import Array, Index
from structopt._fem.polynomials import evaluate
from structopt._fem.solution import Solution
from structopt._fem.solvers import Solver
from structopt._fem.structure import AXIAL, MOMENT_Y, MOMENT_Z
from structopt._limits.code.check import CodeCheck
from structopt._limits.code.chords import Chords
from structopt._limits.code.influence_lines import influence_lines, internal_forces
from structopt._limits.code.large_rotations import with_large_rotations
from structopt._limits.core.context import CheckContext
from structopt._limits.core.imperfection import JointImperfection, are_alike
from structopt._limits.core.state import DesignState
from structopt._schema.grades import with_grade_defaults
from structopt._sections.properties import AREA, I_MAJOR, I_MINOR, W_MAJOR, W_MINOR

# An imperfection that adds less than this to a member's utilization is left out.
_NEGLIGIBLE_EFFECT = 0.01
# One that adds less than this is analysed only if the member may then come near its limit, or if it is a brace.
_SMALL_EFFECT = 0.05
_NEAR_LIMIT = 0.9
# A member is a brace if the imperfection gives it more axial force than the loads do, and at least this share of the
# imperfection's own notional load. It may be weaker as a whole than any estimate from its section.
_MIN_BRACE_SHARE = 0.1
# The effect is estimated from rough resistances, which may be this many times too high.
_ESTIMATE_FACTOR = 2.0
# So many imperfections are analysed for each section, and up to the second number if they are estimated to fail it.
_USUAL_PER_SECTION = 2
_MAX_PER_SECTION = 8
# They are taken from this many, over all the cases. Many are alike.
_SHORTLISTED = 8 * _MAX_PER_SECTION
# A lean is left to the code's sway imperfection if that is tried in a direction within this cosine of it.
_COVERED_LEAN_COSINE = 0.7
# Bounds the work of one case, as influence lines × dofs. Beyond it, random imperfections first rank the forces.
_MAX_INFLUENCE_ENTRIES = 1_500_000
_MIN_INFLUENCE_LINES = 200
_RANKING_TRIALS = 16

_SIGNS = np.array([1.0, -1.0])
_FORCE_NAMES = {AXIAL: "axial force", MOMENT_Y: "minor moment", MOMENT_Z: "major moment"}


class _Candidate(NamedTuple):
    """An imperfection, the section that it is aimed at, and what it is estimated to do there."""

    rank: float  # the utilization, with the effect counted `_ESTIMATE_FACTOR` times
    may_fail: bool
    section: int
    imperfection: Callable[[], JointImperfection]


class ImperfectionFinder:
    """For one `code` limit on one design."""

    def __init__(
        self, context: CheckContext, state: DesignState, checks: list[CodeCheck], solution: Solution | None
    ) -> None:
        """`checks` are the limit's in its own cases, and `solution` that of the code's analysis, if they use it.

        The nodes are fixed, as in any verification.
        """
        self._context = context
        self._basis = checks[0].basis
        self._utilization = _utilization_by_case(context, state, checks)
        if self._basis.analysis_number is None:
            self._demanded = self._basis.code.build_analysis(
                context, np.unique(np.concatenate([check.basis.model_cases for check in checks]))
            )
        else:
            self._demanded = context.code_analyses[self._basis.analysis_number]
        geometry = self._demanded.analysis
        self._solution = solution or self._demanded.solve(geometry, state.response.section_constants, refine=False)
        self._chords = Chords(context, geometry)

        checked = np.flatnonzero(~np.isnan(self._utilization).all(axis=0))
        self._forces = internal_forces(self._solution.response, checked)
        resistances = _rough_resistances(context, state, checks)[self._forces.element, self._forces.component]
        # (forces, positive and negative), under the loads of the code's analysis
        self._resistance: Array = resistances * self._demanded.load_factor

    def find(self) -> list[JointImperfection]:
        """The imperfections that may govern a section."""
        # By section, and by whether they may fail it, the highest in rank.
        shortlists: dict[tuple[int, bool], list[_Candidate]] = defaultdict(list)
        found: list[JointImperfection] = []
        for model_case in np.unique(self._demanded.case).tolist():
            analyzed = np.flatnonzero(self._demanded.case == model_case)
            if self._solution.unstable.keys().isdisjoint(analyzed.tolist()):
                for candidate in self._candidates(analyzed, model_case):
                    shortlist = shortlists[candidate.section, candidate.may_fail]
                    insort(shortlist, candidate, key=lambda one: -one.rank)
                    del shortlist[_SHORTLISTED:]
                self._solution.forget_factorizations()
            elif not self._basis.uses_code_analysis:
                # The limit's own analysis does not show this, so a case is added that does.
                no_offsets = np.zeros((len(self._chords.length), 3))
                found.append(self._imperfection(model_case, no_offsets, "no offsets, in second order"))

        taken: dict[int, list[JointImperfection]] = defaultdict(list)
        for _, may_fail, section, build in sorted(chain(*shortlists.values()), key=lambda candidate: -candidate.rank):
            if len(taken[section]) >= (_MAX_PER_SECTION if may_fail else _USUAL_PER_SECTION):
                continue
            imperfection = build()
            if any(are_alike(imperfection, other) for other in taken[section]):
                continue
            taken[section].append(imperfection)
            if not any(are_alike(imperfection, other) for other in found):
                found.append(imperfection)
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

    def _candidates(self, analyzed: Index, model_case: int) -> Iterator[_Candidate]:
        """The worst imperfections of one of the model's cases. `analyzed` are its numbers in the code's analysis."""
        case = int(analyzed[0])
        response = self._solution.response
        all_elements = response.loading.all_elements
        axial_force = response.axial_force(all_elements, np.full(len(all_elements), case))
        if -axial_force.min() <= response.force_noise(case):
            return
        solve = self._solution.solver(case)
        utilization = np.nan_to_num(self._utilization[model_case, self._forces.element], posinf=0)
        chosen = self._most_sensitive(solve, axial_force, utilization)
        lines = influence_lines(self._forces, chosen, solve, self._chords, axial_force)
        element = self._forces.element[chosen]
        component = self._forces.component[chosen]
        sizes = self._basis.code.joint_imperfection
        amplitude = np.where(component == AXIAL, sizes.for_axial_force, sizes.for_moment)
        added = amplitude * lines.added_force

        # From here on, arrays are (lines, signs): each line is tried both ways.
        effect = self._effects(chosen, added, axial_force, case)
        estimate = utilization[chosen, None] + effect
        rank = estimate + (_ESTIMATE_FACTOR - 1) * effect
        matters = (effect > _SMALL_EFFECT) | ((effect > _NEGLIGIBLE_EFFECT) & (rank > _NEAR_LIMIT))
        is_brace = (component == AXIAL) & (added > np.abs(axial_force[element]))
        is_brace &= lines.added_force > _MIN_BRACE_SHARE * -axial_force.min()
        matters[:, _SIGNS < 0] |= is_brace[:, None]
        if self._basis.uses_code_analysis:
            in_plan = np.delete(lines.lean, self._context.structure.up.axis, axis=1)
            leans = in_plan[:, None] * _SIGNS[:, None]
            matters &= (leans @ self._demanded.direction[analyzed].T).max(axis=-1) < _COVERED_LEAN_COSINE

        offered: dict[int, int] = defaultdict(int)
        for line, way in sorted(zip(*np.nonzero(matters), strict=True), key=lambda pair: -rank[pair]):
            section = int(self._context.structure.section[element[line]])
            offered[section] += 1
            # The two sides of a joint give the same shape, so more are offered than can be taken.
            if offered[section] > 3 * _MAX_PER_SECTION:
                continue
            description = (
                f"joints offset by 1/{1 / amplitude[line]:.0f} of the members' lengths, in the worst shape for the "
                f"{_FORCE_NAMES[component[line]]} in {self._context.members.name(element[line])}"
            )
            rotation = lines.rotation[line] * amplitude[line] * _SIGNS[way]
            imperfection = partial(self._imperfection, model_case, rotation, description)
            yield _Candidate(rank[line, way], bool(estimate[line, way] > 1), section, imperfection)

    def _effects(self, chosen: Index, added: Array, axial_force: Array, case: int) -> Array:
        """(chosen forces, signs): the utilization that a force of this size adds, if it is positive and if negative."""
        element = self._forces.element[chosen]
        component = self._forces.component[chosen]
        # How much of it only undoes the force that the element has already.
        response = self._solution.response
        first_segment = response.loading.load_segments.first[element]
        diagrams = response.internal_forces(first_segment, np.full(len(element), case))
        present = evaluate(diagrams[np.arange(len(element)), component], np.array([0, 0.5, 1]))
        undone = np.maximum(-(present[:, None] * _SIGNS[:, None]).max(axis=-1), 0)
        effect: Array = np.maximum(added[:, None] - undone, 0) / self._resistance[chosen]
        # A tie that goes slack may leave a mechanism, which only an analysis can tell.
        goes_slack = self._context.structure.is_tension_only[element] & (added > axial_force[element])
        goes_slack &= added > response.force_noise(case)
        effect[:, _SIGNS < 0] = np.where(goes_slack[:, None], 1, effect[:, _SIGNS < 0])
        return effect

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
        estimate = utilization + _ESTIMATE_FACTOR * amplitude * deviation / self._resistance.min(axis=1)

        section = self._context.structure.section[forces.element]
        order = np.lexsort((-estimate, section))
        rank_in_section = np.arange(force_count) - np.searchsorted(section[order], section[order])
        per_section = max(allowed // len(np.unique(section)), _USUAL_PER_SECTION)
        chosen: Index = order[rank_in_section < per_section]
        return chosen


def _rough_resistances(context: CheckContext, state: DesignState, checks: list[CodeCheck]) -> Array:
    """(elements, 6 forces, positive and negative): at first yield, and by Rankine's formula in compression."""
    model = context.model
    yield_stress = {
        material.id: (with_grade_defaults(material, context.scales).fy or np.inf) * context.scales.stress
        for material in model.materials
    }
    section = context.structure.section
    fy = np.array([yield_stress[row.material] for row in model.sections])[section]
    properties = state.properties[context.structure.end_sections].min(axis=1)

    # The greatest L²/I of each element, over the buckling lengths that it is checked with.
    softness = np.zeros(len(section))
    for check in checks:
        lengths = check.member_lengths(state, check.items)
        element = check.items.element
        for name, inertia in (("buckling_major", I_MAJOR), ("buckling_minor", I_MINOR)):
            np.fmax.at(softness, element, lengths[name] ** 2 / properties[element, inertia])
    softness = softness[checks[0].basis.parts.first_element] * ~context.structure.is_tension_only
    squash_load = fy * properties[:, AREA]

    resistances = np.full((len(section), 6, 2), np.nan)
    resistances[:, AXIAL, 0] = squash_load
    with np.errstate(divide="ignore"):
        resistances[:, AXIAL, 1] = 1 / (1 / squash_load + softness / (np.pi**2 * context.sections.modulus[section]))
    resistances[:, MOMENT_Y] = (fy * properties[:, W_MINOR])[:, None]
    resistances[:, MOMENT_Z] = (fy * properties[:, W_MAJOR])[:, None]
    return resistances


def _utilization_by_case(context: CheckContext, state: DesignState, checks: list[CodeCheck]) -> Array:
    """(the context's cases, elements): the greatest utilization, or NaN where these checks do not apply."""
    utilization = np.full((len(context.cases), len(context.structure.ends)), np.nan)
    for check in checks:
        by_item = check.governing_ratios(state, check.items).utilization
        np.fmax.at(utilization, (check.items.case, check.items.element), by_item)
    return utilization[:, checks[0].basis.parts.first_element]
