"""Cases that are not linear, because of second-order effects or of tension-only bars that go slack.

Each case is iterated on its own by a modified Newton method, u ← u + (K + Kg)⁻¹ r, where r is the load that is out of
balance and Kg is the geometric stiffness. After each step, bars in compression go slack and slack bars in tension are
made taut.
"""

from dataclasses import replace

import numpy as np

from structopt._arrays import Array, Mask
from structopt._fem.assembly import Assembler
from structopt._fem.bracing import SLACK_FRACTION, bars_that_resist_sway
from structopt._fem.elements import STRETCH_MODE
from structopt._fem.linear import NEGLIGIBLE_DISPLACEMENT
from structopt._fem.response import Response
from structopt._fem.solution import Solution, SolverByCase
from structopt._fem.solvers import SingularError, Solver

# The reasons why a case has no stable equilibrium.
PAST_CRITICAL = "the load is past the critical load"
NO_BRACE = "a tension-only bar would have to take compression"
UNSETTLED = "the tension-only bars do not settle"

MAX_ITERATIONS = 100
# How often slack braces may be made taut to stop a case from buckling.
MAX_BRACE_ENGAGEMENTS = 8
# Switching all the wrong bars at once can cycle, so after this many rounds only one is switched at a time.
MAX_ROUNDS_SWITCHING_ALL = 9
# If the iterations run out after more rounds of switching than this, the bars are to blame and not the load.
MAX_ORDINARY_SWITCH_ROUNDS = 20

# The size of a step is relative to the greatest displacement. This size counts as converged.
_CONVERGED_STEP = 1e-11
# So does this size, if rounding keeps each step above this ratio to the one before.
_STALLED_STEP = 1e-7
_STALLED_RATIO = 0.95
# K + Kg is factorised again if a step exceeds this ratio to the one before, or if it is so small that the end is near.
_SLOW_RATIO = 0.1
_NEARLY_CONVERGED_STEP = 1e-9

# A bar's force is rounding if it is below this fraction of the greatest axial force.
_SWITCHING_TOLERANCE = 1e-10
# A slack bar is taken to hold the structure up if it carries more than this fraction of the greatest axial force, and
# has also shortened by more than this strain, which neither heat nor a settlement could cause.
MAX_SLACK_FORCE = 10 * SLACK_FRACTION
MAX_SLACK_SHORTENING = 0.1


class UnstableError(Exception):
    """One case has no stable equilibrium. The argument is the reason."""


def solve_nonlinear(
    assembler: Assembler, start: Response, second_order: bool, waived_above: float | None = None
) -> Solution:
    """Iterate each case to equilibrium, from a response of first order.

    An unstable case keeps its start, and is listed with the reason. A case whose buckling factor exceeds
    `waived_above` stays in first order.
    """
    loading = start.loading
    case_count = len(start.displacements)
    elastic_matrices = loading.elements.matrices(start.mode_stiffness())
    displacements = start.displacements.copy()
    stiffness_fractions = np.ones((case_count, len(loading.all_elements)))
    is_second_order = np.zeros(case_count, dtype=bool)
    solvers: list[Solver] = []
    unstable: dict[int, str] = {}

    for case in range(case_count):
        iteration = _CaseIteration(assembler, start, case, elastic_matrices)
        try:
            if start.sway_imperfection is not None and start.stiffness_fractions is not None:
                iteration.brace_against_imperfection()
            needs_second_order = second_order and (waived_above is None or iteration.buckles_below(waived_above))
            solvers.append(iteration.find_equilibrium(needs_second_order))
            is_second_order[case] = needs_second_order
            displacements[case] = iteration.displacements
        except UnstableError as error:
            unstable[case] = str(error)
            iteration = _CaseIteration(assembler, start, case, elastic_matrices)
            solvers.append(iteration.factorize(load_factor=0))
        stiffness_fractions[case] = iteration.stiffness_fractions

    response = replace(
        start,
        displacements=displacements,
        stiffness_fractions=stiffness_fractions if loading.structure.is_tension_only.any() else None,
        second_order=is_second_order if second_order else False,
    )
    return Solution(response, SolverByCase(solvers), unstable)


class _CaseIteration:
    """The state of one case while it is iterated.

    Attributes:
        stiffness_fractions: (elements,) 1 for an element that works, and `SLACK_FRACTION` for a slack bar.
    """

    def __init__(self, assembler: Assembler, start: Response, case: int, elastic_matrices: Array) -> None:
        """`elastic_matrices` are those of the elements, as if no bar were slack."""
        self._assembler = assembler
        self._elastic_matrices = elastic_matrices
        self._loading = start.loading.single_case(case)
        self._has_tension_only_bars = bool(self._loading.structure.is_tension_only.any())

        this_case = slice(case, case + 1)
        sway_imperfection = None if start.sway_imperfection is None else start.sway_imperfection[this_case]
        chord_imperfection = None if start.chord_imperfection is None else start.chord_imperfection[this_case]
        # The present displacements, with every bar taken as taut.
        self._all_taut = Response(
            self._loading,
            start.section_constants,
            start.displacements[this_case],
            sway_imperfection=sway_imperfection,
            chord_imperfection=chord_imperfection,
        )
        self.stiffness_fractions: Array = np.ones(len(self._loading.all_elements))
        if start.stiffness_fractions is not None:
            self.stiffness_fractions[:] = start.stiffness_fractions[case]

    @property
    def displacements(self) -> Array:
        """(dofs,)."""
        return self._all_taut.displacements.ravel()

    @property
    def _is_slack(self) -> Mask:
        return self.stiffness_fractions < 1

    def _response(self, second_order: bool = False) -> Response:
        """The present displacements, with the slack bars slack."""
        return replace(self._all_taut, stiffness_fractions=self.stiffness_fractions[None], second_order=second_order)

    def _forces_if_taut(self) -> Array:
        """(elements,): the axial force that each element would carry if it could not go slack."""
        return self._all_taut.axial_force(self._loading.all_elements, self._loading.all_cases).ravel()

    def _strains(self) -> Array:
        """(elements,): the axial strain that goes with those forces."""
        axial_stiffness = self._all_taut.mode_stiffness()[:, STRETCH_MODE]
        strains: Array = self._forces_if_taut() / axial_stiffness / self._loading.elements.length
        return strains

    def factorize(self, load_factor: float) -> Solver:
        """Factorise K + Kg, with Kg for this multiple of the present axial forces. Raises SingularError."""
        matrices = self._elastic_matrices * self.stiffness_fractions[:, None, None]
        if load_factor:
            response = self._response(second_order=True)
            axial_force = load_factor * response.axial_at_gauss_stations(0)
            matrices += self._loading.shape_functions.geometric_matrices(axial_force)
            self._correct_for_tautness(matrices, response, load_factor)
        return self._assembler.factorize_stiffness(matrices)

    def _correct_for_tautness(self, matrices: Array, response: Response, load_factor: float) -> None:
        """Give the frame elements that are nearly cables, in place, the true stiffness of their ends."""
        elements = self._loading.elements
        element = self._loading.all_elements
        case = np.zeros_like(element)
        for taut in response.taut_bending(element, case, load_factor * response.axial_force(element, case)):
            correction = np.zeros(elements.compatibility.shape[:2])
            taut.add_stiffness(correction)
            matrices += elements.matrices(correction)

    def buckles_below(self, load_factor: float) -> bool:
        """Whether the buckling factor of the present axial forces is below this."""
        try:
            self.factorize(load_factor)
        except SingularError:
            return True
        return False

    def brace_against_imperfection(self) -> None:
        """Find, in first order, which tension-only bars the sway imperfection makes taut.

        Its horizontal forces are kept constant meanwhile, because trial states with the wrong bars slack would spoil
        them.
        """
        imperfect = self._all_taut
        with_imperfection = self._response().out_of_balance()
        self._all_taut = replace(imperfect, sway_imperfection=None, chord_imperfection=None)
        notional_loads = with_imperfection - self._response().out_of_balance()
        self.find_equilibrium(second_order=False, extra_loads=notional_loads)
        self._all_taut = replace(imperfect, displacements=self._all_taut.displacements)

    def find_equilibrium(self, second_order: bool, extra_loads: Array | float = 0.0) -> Solver:
        """Iterate until the case is in balance, and return its last factorisation. Raises UnstableError."""
        negligible_displacement = NEGLIGIBLE_DISPLACEMENT * self._loading.elements.length.max()
        solve: Solver | None = None
        previous_size = np.inf
        engagements = 0
        switch_rounds = 0
        for _ in range(MAX_ITERATIONS):
            # Only a factorisation of the present state proves that it is stable.
            is_up_to_date = solve is None or not second_order
            if solve is None:
                try:
                    solve = self.factorize(load_factor=1 if second_order else 0)
                except SingularError:
                    if not second_order:
                        raise UnstableError(NO_BRACE) from None
                    engagements += 1
                    if engagements > MAX_BRACE_ENGAGEMENTS or not self._engage_slack_braces():
                        raise UnstableError(PAST_CRITICAL) from None
                    continue

            step = solve(self._response(second_order).out_of_balance() + extra_loads)
            self._all_taut = replace(self._all_taut, displacements=self._all_taut.displacements + step)

            if self._switch_bars(all_at_once=switch_rounds < MAX_ROUNDS_SWITCHING_ALL):
                switch_rounds += 1
                previous_size = np.inf
                solve = None
                continue

            size = np.abs(step).max() / (np.abs(self.displacements).max() + negligible_displacement)
            has_stalled = _STALLED_RATIO * previous_size < size <= _STALLED_STEP
            if is_up_to_date and (size <= _CONVERGED_STEP or has_stalled):
                if self._rests_on_slack_bar():
                    raise UnstableError(NO_BRACE)
                return solve
            if second_order and (size <= _NEARLY_CONVERGED_STEP or size > _SLOW_RATIO * previous_size):
                solve = None
            previous_size = size
        raise UnstableError(UNSETTLED if switch_rounds > MAX_ORDINARY_SWITCH_ROUNDS else PAST_CRITICAL)

    def _switch_bars(self, all_at_once: bool) -> bool:
        """Slacken taut bars that are in compression, and tighten slack ones in tension. Returns whether any were."""
        if not self._has_tension_only_bars:
            return False
        force = self._forces_if_taut()
        noise = _SWITCHING_TOLERANCE * np.abs(force * self.stiffness_fractions).max()
        contradicts_state = np.where(self._is_slack, force > noise, force < -noise)
        wrong_bars = np.flatnonzero(self._loading.structure.is_tension_only & contradicts_state)
        switched = wrong_bars if all_at_once else wrong_bars[:1]
        self.stiffness_fractions[switched] = np.where(force[switched] > 0, 1, SLACK_FRACTION)
        return len(switched) > 0

    def _engage_slack_braces(self) -> bool:
        """Make taut the slack braces that would stop the frame as it starts to sway. Returns whether there were any."""
        if not self._is_slack.any():
            return False
        senses = bars_that_resist_sway(self._assembler, self._all_taut, self._is_slack)
        candidates = [braces for braces in senses if braces.any()]
        if not candidates:
            return False
        # The frame is taken to sway on in the sense whose braces are nearest to being taut.
        strains = self._strains()
        engaged = max(candidates, key=lambda braces: strains[braces].mean())
        self.stiffness_fractions[engaged] = 1
        return True

    def _rests_on_slack_bar(self) -> bool:
        """Whether equilibrium was found only through the trace of stiffness that a slack bar keeps."""
        is_slack = self._is_slack
        if not is_slack.any():
            return False
        carried = np.abs(self._forces_if_taut() * self.stiffness_fractions)
        carries_load = carried[is_slack].max() > MAX_SLACK_FORCE * carried.max()
        return bool(carries_load and -self._strains()[is_slack].min() > MAX_SLACK_SHORTENING)
