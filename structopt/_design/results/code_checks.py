"""The code checks of a design as the result lists them: every member, and the working for each section."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from structopt._arrays import Array, Index
from structopt._design.problem import SizingProblem
from structopt._design.results.conditions import find_conditions
from structopt._design.results.connections import ConnectionResults
from structopt._design.trial import Trial
from structopt._limits.code.check import CodeCheck
from structopt._limits.code.governing import GoverningRatios
from structopt._limits.code.working import working

# The actions that are listed for each member, with what each measures.
_LISTED_ACTIONS = {
    "compression": "force",
    "tension": "force",
    "moment_major": "moment",
    "moment_minor": "moment",
    "shear_major": "force",
    "shear_minor": "force",
    "torsion": "moment",
}
# Utilizations that agree to this many decimals are equal but for rounding.
_EQUAL_DECIMALS = 9


class _Item(NamedTuple):
    check: CodeCheck
    number: int


class CodeResults:
    """What the result says about the `code` limits of one design."""

    def __init__(self, problem: SizingProblem, trial: Trial, unstable: dict[str, str]) -> None:
        """`unstable` has, by the id of a case, why the structure cannot stand in the model's own analysis."""
        self._context = problem.setup.context
        self._state = trial.state
        self._unstable = unstable
        self._checks_by_limit: dict[int, list[CodeCheck]] = defaultdict(list)
        for check in problem.setup.checks:
            if isinstance(check, CodeCheck):
                self._checks_by_limit[check.basis.limit].append(check)
        self._checks = [check for of_limit in self._checks_by_limit.values() for check in of_limit]
        self._connections = ConnectionResults(self._context, self._checks, self._state)

    @property
    def connectors(self) -> dict[int, int]:
        """By the first element of each member that is a pair of angles, how many it has between its ends."""
        return self._connections.connectors

    def to_list(self) -> list[dict[str, Any]]:
        """The result's `code_checks`: an entry for each limit."""
        return [self._limit_entry(index, checks) for index, checks in self._checks_by_limit.items()]

    def conditions(self) -> list[dict[str, Any]]:
        """The result's `conditions`: what the checks rely on, and the model does not show."""
        return [*find_conditions(self._checks, self._state), *self._connections.conditions()]

    def _limit_entry(self, index: int, checks: list[CodeCheck]) -> dict[str, Any]:
        limit = self._context.model.limits[index]
        governing = {check: self._governing_ratios(check) for check in checks}
        members = self._entries(_worst_items(governing, "element"), governing)
        worst_of_sections = dict(sorted(_worst_items(governing, "section").items()))
        sections = self._entries(worst_of_sections, governing)
        for entry, (check, number) in zip(sections, worst_of_sections.values(), strict=True):
            item = check.items.select(np.array([number]))
            which = governing[check].which[number]
            entry["steps"] = working(check, self._state, item, which) if entry["utilization"] else []
        # The check of the braces repeats the cases of the others.
        one_check_per_batch = {id(check.basis): check for check in checks if check.is_local}.values()
        return {
            "limit": index + 1,
            "code": limit.code,
            "forces": limit.forces or "code",
            "analyses": [entry for check in one_check_per_batch for entry in self._analysis_entries(check)],
            "sections": {entry["section"]: entry for entry in sections},
            "members": members,
        }

    def _governing_ratios(self, check: CodeCheck) -> GoverningRatios:
        """Of all the items. None counts in a case that is unstable in the model's own analysis."""
        governing = check.governing_ratios(self._state, check.items)
        for case, case_id in enumerate(self._context.cases):
            cause = self._unstable.get(case_id)
            if cause:
                governing.reasons[check.items.case == case] = f"unstable: {cause}"
        return governing

    def _entries(self, worst: dict[int, _Item], governing: dict[CodeCheck, GoverningRatios]) -> list[dict[str, Any]]:
        """Of these items, in their order."""
        entries: dict[_Item, dict[str, Any]] = {}
        for check, ratios in governing.items():
            own = [item for item in worst.values() if item.check is check]
            if own:
                numbers = np.array([item.number for item in own])
                entries.update(zip(own, self._item_entries(check, ratios, numbers), strict=True))
        return [entries[item] for item in worst.values()]

    def _item_entries(
        self, check: CodeCheck, governing: GoverningRatios, item_numbers: Index
    ) -> Iterator[dict[str, Any]]:
        """For each of these items: where it is, its verdict, and its design forces in the model's units."""
        context = self._context
        items = check.items.select(item_numbers)
        actions = check.actions(self._state, items)
        units = check.basis.units
        forces = {
            name: getattr(actions, name) / units.per_model_unit(quantity) for name, quantity in _LISTED_ACTIONS.items()
        }
        sway_imperfection = check.response(self._state).sway_imperfection
        for place, number in enumerate(item_numbers.tolist()):
            reason = governing.reasons[number]
            is_unstable = reason is not None and reason.startswith("unstable")
            yield {
                "member": context.members.name(items.element[place]),
                "section": context.model.sections[items.section[place]].id,
                "where": check.describe_place(self._state, items.select(np.array([place])), 0),
                "case": context.cases[items.case[place]],
                "tilt": _listed_imperfection(sway_imperfection, items.analyzed[place]),
                "imperfection": _joint_imperfection(check, items.analyzed[place]),
                "check": None if reason else governing.titles[number],
                "clause": None if reason else governing.clauses[number],
                "utilization": None if reason else float(governing.ratio[number]),
                "reason": reason,
                **{name: None if is_unstable else float(values[place]) for name, values in forces.items()},
            }

    def _analysis_entries(self, check: CodeCheck) -> list[dict[str, Any]]:
        """An entry for each case of the analysis that the code demands, if the limit uses that analysis."""
        basis = check.basis
        response = check.response(self._state)
        if basis.analysis_number is None or response.sway_imperfection is None:
            return []
        is_second_order = np.asarray(response.second_order)
        # An unstable case shows its first-order response, though it was analyzed in second order.
        unstable = self._state.code_unstable[basis.analysis_number]
        return [
            {
                "case": self._context.cases[model_case],
                "tilt": _listed_imperfection(response.sway_imperfection, analyzed),
                "imperfection": _joint_imperfection(check, analyzed),
                "second_order": bool(is_second_order[analyzed]) or analyzed in unstable,
            }
            for analyzed, model_case in zip(basis.analyzed_cases.tolist(), basis.model_cases, strict=True)
        ]


def _worst_items(governing: dict[CodeCheck, GoverningRatios], column: str) -> dict[int, _Item]:
    """By each value in a column of the items, the most utilized of any check. Of equals it is the first."""
    worst: dict[int, _Item] = {}
    greatest: dict[int, float] = {}
    for check, ratios in governing.items():
        group = check.items[column]
        utilization = np.round(ratios.utilization, _EQUAL_DECIMALS)
        in_order = np.lexsort((-utilization, group))
        keys, first_places = np.unique(group[in_order], return_index=True)
        for key, number in zip(keys.tolist(), in_order[first_places].tolist(), strict=True):
            if key not in worst or utilization[number] > greatest[key]:
                worst[key] = _Item(check, number)
                greatest[key] = utilization[number]
    return worst


def _joint_imperfection(check: CodeCheck, analyzed_case: int) -> str | None:
    """In words, how the joints are offset in one case, if they are."""
    imperfections = check.basis.joint_imperfections
    return imperfections[analyzed_case].description if imperfections else None


def _listed_imperfection(sway_imperfection: Array | None, analyzed_case: int) -> list[float] | None:
    """The sway imperfection of one case along the plan axes, if the analysis has any."""
    if sway_imperfection is None:
        return None
    listed: list[float] = (sway_imperfection[analyzed_case] + 0.0).tolist()  # adding zero turns −0.0 into 0.0
    return listed
