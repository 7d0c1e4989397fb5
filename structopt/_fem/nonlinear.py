"""Cases that are not linear, each settled on its own: second-order effects, and bars that go slack."""

from dataclasses import dataclass, replace

import numpy as np

from structopt._arrays import Array
from structopt._fem.bracing import SLACK, Factorizing, catching_bars, mode_stiffness
from structopt._fem.equations import SingularError, Solver
from structopt._fem.response import Response

_MOST_STEPS = 100
_MOST_CATCHES = 8

PAST_CRITICAL = "the load is past the critical load"
NO_BRACE = "a tension-only bar would have to take compression"
UNSETTLED = "the tension-only bars do not settle"


class UnstableError(Exception):
    """One case has no stable equilibrium. The argument is the reason."""


@dataclass(frozen=True)
class ByCase:
    """A solver for loads (..., cases, dofs), where each case has a factorisation of its own."""

    solvers: list[Solver]

    def __call__(self, loads: Array) -> Array:
        solved = [solve(loads[..., case, :]) for case, solve in enumerate(self.solvers)]
        return np.stack(solved, axis=-2) if solved else loads


class _Case:
    """One case of a response, which the other cases do not disturb."""

    def __init__(self, system: Factorizing, response: Response, case: int, elastic: Array) -> None:
        """`elastic` has the element matrices, as if no bar were slack."""
        self._elastic = elastic
        self._system, self._loading = system, response.loading.only(case)
        loading = self._loading
        sway_imperfection = None if response.sway_imperfection is None else response.sway_imperfection[case : case + 1]
        self.response = Response(
            loading,
            response.section_constants,
            response.displacements[case : case + 1],
            sway_imperfection=sway_imperfection,
        )
        self.share = (
            np.ones(len(loading.all_elements))
            if response.stiffness_fractions is None
            else response.stiffness_fractions[case].copy()
        )
        self._stiffness = mode_stiffness(response)

    def current(self, second_order: bool = False) -> Response:
        return replace(self.response, stiffness_fractions=self.share[None], second_order=second_order)

    def factorize(self, load_factor: float = 0) -> Solver:
        """With the geometric stiffness of this multiple of the present axial forces."""
        matrices = self._elastic * self.share[:, None, None]
        if load_factor:
            matrices += self._loading.fields.geometric_matrices(
                load_factor * self.current().axial_at_stations(self._loading.all_cases)[0]
            )
        return self._system.factorize(matrices, self._loading.springs)

    def buckles_below(self, load_factor: float) -> bool:
        try:
            self.factorize(load_factor)
        except SingularError:
            return True
        return False

    def trial_forces(self) -> Array:
        """What each element would carry if it could not go slack."""
        return self.response.axial_force(self._loading.all_elements, self._loading.all_cases).ravel()

    def _catch(self, attempt: int) -> bool:
        """Let the frame lean until its slack braces catch it. Returns whether there were any to do so."""
        if not (self.share < 1).any() or attempt > _MOST_CATCHES:
            return False
        ways = catching_bars(self._system, self.response, self.share < 1)
        strain = self.trial_forces() / self._stiffness[:, 0] / self._loading.elements.length
        # First the way that it leans already.
        leaning = max(ways, key=lambda way: strain[way].mean() if way.any() else -np.inf)
        self.share[leaning] = 1
        return bool(leaning.any())

    def lean_on_braces(self) -> None:
        """Find the braces that hold the tilt. Its push is held, since slack trial states would spoil it."""
        sway_imperfection, leaning = self.response.sway_imperfection, self.current().out_of_balance()
        self.response = replace(self.response, sway_imperfection=None)
        self.settle(second_order=False, push=leaning - self.current().out_of_balance())
        self.response = replace(self.response, sway_imperfection=sway_imperfection)

    def settle(self, second_order: bool, push: Array | float = 0.0) -> Solver:
        is_tension_only, changes, previous = self._loading.structure.is_tension_only, 0, np.inf
        catches, reach = 0, 1e-9 * self._loading.elements.length.max()
        solve: Solver | None = None
        for _ in range(_MOST_STEPS):
            is_fresh = solve is None or not second_order
            try:
                solve = solve or self.factorize(second_order)
            except SingularError:
                catches += 1
                if not second_order or not self._catch(catches):
                    raise UnstableError(PAST_CRITICAL if second_order else NO_BRACE) from None
                continue
            step = solve(self.current(second_order).out_of_balance() + push)
            self.response = replace(self.response, displacements=self.response.displacements + step)
            force = self.trial_forces() if is_tension_only.any() else self.share
            noise = 1e-10 * np.abs(force * self.share).max()
            wrong = is_tension_only & np.where(self.share < 1, force > noise, force < -noise)
            if wrong.any():
                changes += 1
                # Changing all at once can go round in circles.
                chosen = wrong if changes < 10 else wrong.argmax()
                self.share[chosen] = np.where(force > 0, 1, SLACK)[chosen]
                previous, solve = np.inf, None
                continue
            size = np.abs(step).max() / (np.abs(self.response.displacements).max() + reach)
            # Rounding may keep the steps from getting any smaller.
            is_settled = size <= 1e-11 or 0.95 * previous < size <= 1e-7
            # A factorisation serves while the steps shrink fast. The last is fresh, since it proves the stability.
            is_stale = second_order and (size <= 1e-9 or size > 0.1 * previous)
            previous = size
            if is_settled and is_fresh:
                carried = np.abs(force * self.share)
                if carried[self.share < 1].max(initial=0) > 10 * SLACK * carried.max() and self._is_far():
                    raise UnstableError(NO_BRACE)
                return solve
            solve = None if is_stale else solve
        raise UnstableError(UNSETTLED if changes > 20 else PAST_CRITICAL)

    def _is_far(self) -> bool:
        """Whether a slack bar has shortened by more than heat or a settlement could make it."""
        strain = self.trial_forces() / self._stiffness[:, 0] / self._loading.elements.length
        return bool(-strain[self.share < 1].min() > 0.1)


def settled(
    system: Factorizing, start: Response, second_order: bool, waived_above: float | None = None
) -> tuple[Response, Solver, dict[int, str]]:
    """From a linear response. A case that is unstable keeps its start, and is listed with the reason.

    A case whose buckling factor exceeds `waived_above` stays in first order.
    """
    displacements, unstable = start.displacements.copy(), {}
    shares = np.ones((len(displacements), len(start.loading.all_elements)))
    bends = np.zeros(len(displacements), dtype=bool)
    solvers: list[Solver] = []
    elastic = start.loading.elements.matrices(mode_stiffness(start))
    for number in range(len(displacements)):
        case = _Case(system, start, number, elastic)
        try:
            if start.sway_imperfection is not None and start.stiffness_fractions is not None:
                case.lean_on_braces()
            bends[number] = second_order and (waived_above is None or case.buckles_below(waived_above))
            solvers.append(case.settle(bool(bends[number])))
            displacements[number] = case.response.displacements[0]
        except UnstableError as error:
            unstable[number], bends[number], case = str(error), False, _Case(system, start, number, elastic)
            solvers.append(case.factorize())
        shares[number] = case.share

    slackens = start.loading.structure.is_tension_only.any()
    response = replace(
        start,
        displacements=displacements,
        stiffness_fractions=shares if slackens else None,
        second_order=second_order and bends,
    )
    return response, ByCase(solvers), unstable
