"""A fresh, careful analysis of one design in all of its cases. No verdict rests on what the search remembers."""

from collections.abc import Iterator
from contextlib import contextmanager
from copy import copy
from dataclasses import replace
from typing import Self

import numpy as np

from structopt._arrays import Array
from structopt._design.analysis_input import asks_for_vibration
from structopt._design.problem import NO_LIMIT_ROW, SizingProblem
from structopt._design.trial import SolvedAnalysis, state_of
from structopt._errors import Fault, ModelError
from structopt._fem.newton_steps import PAST_CRITICAL
from structopt._fem.solvers import SingularError
from structopt._limits.core.context import CheckContext
from structopt._limits.core.limit_type import Analyses
from structopt._limits.frequency import NEIGHBOR_MODES, natural_frequencies, preload_case
from structopt._limits.registry import analyses_read
from structopt._limits.stability import NO_BUCKLING, PinnedBars, StabilityRule, stability_checks
from structopt._model.model import locate_faults

_ILL_CONDITIONED = (
    "the stiffnesses differ so widely that rounding would spoil the answer. "
    "Look for a very short element, a very stiff or very soft part, or a value in the wrong unit."
)
# A mode above this many Hz has no mass, and is not reported.
_MASSLESS_FREQUENCY = 1e20


@contextmanager
def _refusing_singular(problem: SizingProblem) -> Iterator[None]:
    try:
        with np.errstate(all="ignore"):
            yield
    except SingularError:
        raise ModelError(locate_faults(problem.setup.context.model, [Fault((), _ILL_CONDITIONED)])) from None


def _with_all_cases(context: CheckContext) -> CheckContext:
    return replace(context, loading=context.analysis.loading, cases=list(context.row_numbers["cases"]))


class VerificationAnalysis:
    """The analysis behind a result, for a problem with no shape variables. Raises ModelError.

    Attributes:
        problem: The problem.
        trial: The design, analysed in the cases that the limits apply to.
        point: Its objective and constraints.
        context: The problem's context, but with every load case and combination of the model.
        state: The design's state in all of those cases.
        unstable: By id, why a case has no stable equilibrium.
        frequencies: The lowest natural frequencies in Hz, if the model asks for vibration and stands under its preload.
        buckling_factors: By id, the lowest factor of each case, if the model asks for buckling, second order or a
            preload. None where nothing buckles.
        buckled_bar: By the id of a case, the bar that buckles between its pins before the structure does as a whole.
    """

    def __init__(self, problem: SizingProblem, x: Array) -> None:
        self.problem = problem
        context = problem.setup.context
        self.context = _with_all_cases(context)
        self.frequencies: list[float] = []
        self.buckling_factors: dict[str, float | None] = {}
        self.buckled_bar: dict[str, int] = {}
        model = context.model
        analyses = analyses_read(model.limits)
        with _refusing_singular(problem):
            self._analyze_all_cases(x)
            if Analyses.BUCKLING in analyses or model.analysis.second_order or model.analysis.preload:
                self._find_buckling_factors()
            self._check_preload()
            if asks_for_vibration(model) and model.analysis.preload not in self.unstable:
                self._find_frequencies()

    @property
    def unstable_where_checked(self) -> dict[str, str]:
        """A load case that is only part of combinations need not stand on its own."""
        checked = self.problem.setup.context.cases
        return {case: reason for case, reason in self.unstable.items() if case in checked}

    @property
    def passes(self) -> bool:
        """Whether it stands in every case that is checked, and meets every constraint."""
        return self.point.is_feasible and self.trial.is_stable and not self.unstable_where_checked

    def extended_to(self, problem: SizingProblem) -> Self:
        """Under a problem that has further code analyses and checks, and is otherwise the same. Raises ModelError."""
        extended = copy(self)
        extended.problem = problem
        extended.context = _with_all_cases(problem.setup.context)
        with _refusing_singular(problem):
            extended.trial = problem.extended_trial(self.trial)
            extended.point = problem.point(self.point.x, extended.trial)
            if extended.point.is_failed:
                raise SingularError
        if self.state is self.trial.state:
            extended.state = extended.trial.state
        return extended

    def _analyze_all_cases(self, x: Array) -> None:
        context = self.context
        self.trial = self.problem.trial(x, refine=True)
        self.point = self.problem.point(x, self.trial)
        if self.point.is_failed:
            raise SingularError
        self.state = self.trial.state
        solution = self.trial.solution
        has_unchecked_cases = context.loading is not self.problem.setup.context.loading
        if has_unchecked_cases:
            solution = context.analysis.solve(self.state.response.section_constants, context.loading, refine=True)
            solved = SolvedAnalysis(context.analysis, solution)
            self.state = state_of(solved, self.state.dimensions, self.state.properties, profiles=self.state.profiles)
        self.unstable = {context.cases[case]: reason for case, reason in solution.unstable.items()}

    def _check_preload(self) -> None:
        """A preload that buckles the structure, or one of its bars, is unstable even in first order."""
        case = preload_case(self.context)
        if case is None:
            return
        name = self.context.cases[case]
        factor = self.buckling_factors[name]
        if factor is not None and factor <= 1:
            self.unstable.setdefault(name, f"as the preload, it buckles the structure at {factor:.3g} of its load")
        elif self.state.modes.preload_buckling(case) is not None:
            self.unstable.setdefault(name, PAST_CRITICAL)

    def _find_frequencies(self) -> None:
        """Up to a few modes past the highest that a limit names. Raises ModelError if that one has no mass."""
        model = self.context.model
        highest_mode = max((limit.mode or 1 for limit in model.limits), default=1)
        if len(self.context.analysis.unknowns):
            found = natural_frequencies(
                self.context, self.state, highest_mode + NEIGHBOR_MODES, preload_case(self.context)
            )
            self.frequencies = [hertz for hertz in found.tolist() if hertz < _MASSLESS_FREQUENCY]
        cause = f"only {len(self.frequencies)} modes have mass. Give a density, masses or mass_from."
        faults = [
            Fault(("limits", index, "mode"), cause)
            for index, limit in enumerate(model.limits)
            if (limit.mode or 0) > len(self.frequencies)
        ]
        if faults:
            raise ModelError(locate_faults(model, faults))

    def _find_buckling_factors(self) -> None:
        """The lowest of each case, whether the structure buckles as a whole or one bar does."""
        context = self.context
        structure = context.structure
        greatest_inverse = dict.fromkeys(context.cases, 0.0)
        for check in stability_checks(context, [StabilityRule(NO_LIMIT_ROW, context.loading.all_cases, 1.0)]):
            inverse_of_item = check.inverse_factors(self.state, check.items).max(axis=1)
            for case, name in enumerate(context.cases):
                in_case = np.where(check.items.case == case, inverse_of_item, 0)
                inverse = float(in_case.max())
                if isinstance(check, PinnedBars) and inverse > max(greatest_inverse[name], NO_BUCKLING):
                    self._record_buckled_bar(name, int(check.items.element[in_case.argmax()]), inverse)
                greatest_inverse[name] = max(greatest_inverse[name], inverse)

        for name, inverse in greatest_inverse.items():
            self.buckling_factors[name] = 1 / inverse if inverse > NO_BUCKLING else None
            # With slack braces, an equilibrium may be found although a sway the other way would not be caught.
            if inverse >= 1 and structure.second_order and structure.is_tension_only.any():
                self.unstable.setdefault(name, PAST_CRITICAL)

    def _record_buckled_bar(self, case: str, element: int, inverse_factor: float) -> None:
        """A second-order analysis cannot see a bar buckle between its pins, so that case is marked unstable here."""
        self.buckled_bar[case] = element
        if inverse_factor >= 1 and self.context.structure.second_order:
            element_id = self.context.model.elements[element].id
            self.unstable.setdefault(case, f"element {element_id} is past its Euler load")
