"""The fresh, careful analysis of one design in all of its cases. No verdict rests on what the search remembers."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from structopt._arrays import Array
from structopt._design.problem import SizingProblem
from structopt._design.trial import state_of
from structopt._errors import Fault, ModelError
from structopt._fem.equations import SingularError
from structopt._fem.nonlinear import PAST_CRITICAL
from structopt._fem.structure import MOMENT_Y, MOMENT_Z
from structopt._limits.core.limit_type import Analyses
from structopt._limits.frequency import NEIGHBOR_MODES, natural_frequencies
from structopt._limits.registry import analyses_read
from structopt._limits.stability import PinnedBars, StabilityRule, stability_checks
from structopt._model.model import locate_faults

_ILL_CONDITIONED = (
    "the stiffnesses differ so widely that rounding would spoil the answer. "
    "Look for a very short element, a very stiff or very soft part, or a value in the wrong unit."
)
_TAUTEST = 10  # L √(N/EI)
_NO_MASS = 1e20  # Hz


class VerificationAnalysis:
    """For a problem with no shape variables. `state` and `context` cover all cases. Raises ModelError."""

    def __init__(self, problem: SizingProblem, x: Array) -> None:
        self.problem, own = problem, problem.setup.context
        self.context = replace(own, loading=own.analysis.loading, cases=list(own.row_numbers["cases"]))
        self.frequencies: list[float] = []
        self.buckling_factors: dict[str, float | None] = {}
        # By case, the bar that buckles first, if it does so before the structure as a whole.
        self.buckled_bar: dict[str, int] = {}
        try:
            with np.errstate(all="ignore"):
                self._analyze(x)
        except SingularError:
            raise ModelError(locate_faults(own.model, [Fault((), _ILL_CONDITIONED)])) from None

    def _analyze(self, x: Array) -> None:
        context, model = self.context, self.context.model
        self.trial = self.problem.trial(x, refine=True)
        self.point = self.problem.point(x, self.trial)
        if self.point.is_failed:
            raise SingularError
        self.state, solution = self.trial.state, self.trial.solution
        if context.loading is not self.problem.setup.context.loading:
            solution = context.analysis.solve(self.state.response.section_constants, context.loading, refine=True)
            self.state = state_of(context.analysis, solution, self.state.dimensions, self.state.properties)
        self.unstable = {context.cases[case]: reason for case, reason in solution.unstable.items()}
        analyses = analyses_read(model.limits)
        if Analyses.VIBRATION in analyses or model.masses or model.analysis.mass_from:
            self._find_frequencies()
        if Analyses.BUCKLING in analyses or model.analysis.second_order:
            self._find_buckling_factors()

    def _find_frequencies(self) -> None:
        model = self.context.model
        count = max((limit.mode or 1 for limit in model.limits), default=1) + NEIGHBOR_MODES
        if len(self.context.analysis.unknowns):
            self.frequencies = [
                hz for hz in natural_frequencies(self.context, self.state, count).tolist() if hz < _NO_MASS
            ]
        cause = f"only {len(self.frequencies)} modes have mass. Give a density, masses or mass_from."
        missing = [index for index, limit in enumerate(model.limits) if (limit.mode or 0) > len(self.frequencies)]
        if missing:
            raise ModelError(locate_faults(model, (Fault(("limits", index, "mode"), cause) for index in missing)))

    def _find_buckling_factors(self) -> None:
        context = self.context
        inverse = np.zeros(len(context.cases))
        for check in stability_checks(context, [StabilityRule(-1, context.loading.all_cases, 1.0)]):
            values = check.inverse_factors(self.state, check.items).max(axis=1)
            for case, name in enumerate(context.cases):
                own = np.where(check.items.case == case, values, 0)
                if isinstance(check, PinnedBars) and own.max() > max(inverse[case], 1e-12):
                    self.buckled_bar[name] = element = int(check.items.element[own.argmax()])
                    if own.max() >= 1 and context.structure.second_order:
                        self.unstable.setdefault(
                            name, f"element {context.model.elements[element].id} is past its Euler load"
                        )
                inverse[case] = max(inverse[case], own.max())
        for name, value in zip(context.cases, inverse.tolist(), strict=True):
            self.buckling_factors[name] = 1 / value if value > 1e-12 else None
            # With slack braces, a balance may be found although a sway the other way would not be caught.
            if value >= 1 and context.structure.second_order and context.structure.is_tension_only.any():
                self.unstable.setdefault(name, PAST_CRITICAL)

    def too_coarse(self) -> Iterator[Fault]:
        """Elements whose buckling or second-order bending is too sharp for the polynomials of one element."""
        structure, loading, response = self.context.structure, self.context.loading, self.state.response
        if not (self.buckling_factors or self.context.code_analyses) or not structure.is_frame.any():
            return
        points, elements = loading.loads.points, loading.elements
        along = np.where(
            points.local, points.force[:, 0], (points.force[:, :3] * elements.axes[points.element, 0]).sum(axis=1)
        )
        is_axial = (np.abs(along) > 0.5 * np.linalg.norm(points.force[:, :3], axis=1)) & (points.at % 1 > 0)
        for element in np.unique(points.element[is_axial])[:5]:
            cause = "an axial load between its nodes can overstate the buckling factor by several percent"
            yield Fault(("elements", int(element)), f"{cause}. Put a node at the load.")
        bent = [one for one in (response, *self.trial.state.code_responses) if np.any(one.second_order)]
        if bent:
            softness = response.section_constants[structure.section][:, [MOMENT_Z, MOMENT_Y]]
            softness = (
                softness.max(axis=1)
                if structure.is_space
                else np.where(structure.on_its_side, softness[:, 1], softness[:, 0])
            )
            tension = np.vstack([one.axial_force(loading.all_elements, one.loading.all_cases) for one in bent]).max(
                axis=0, initial=0
            )
            tautness = elements.length * np.sqrt(tension * softness) * structure.is_frame
            for element in np.flatnonzero(tautness > _TAUTEST)[:5]:
                cure = f"Divide it into {math.ceil(tautness[element] / _TAUTEST)} elements or more, or make it a bar."
                yield Fault(
                    ("elements", int(element)),
                    f"it is nearly a cable, so its second-order moments are not accurate. {cure}",
                )
