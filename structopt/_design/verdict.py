"""How a design stands against its limits: the worst place of each, and how hard each section works."""

from typing import Any

import numpy as np

from structopt._arrays import Array, Index
from structopt._design.problem import SizingProblem
from structopt._design.sensitivity import objective_per_percent
from structopt._limits.registry import LIMIT_TYPES, cases_of
from structopt._optimize.problem import Point
from structopt._wording import TOLERANCE, fails

_ROWS_TRACED = 50


class Verdict:
    def __init__(self, problem: SizingProblem, point: Point) -> None:
        self._problem, self._point = problem, point
        self._context, self._groups = problem.setup.context, problem.setup.groups
        self._checks = problem.setup.checks
        self._searched = 1 - point.constraint_values[: problem.first_constraint[len(self._checks)]]
        self._utilization = self._searched.copy()
        for check, items, first in zip(self._checks, point.detail.items, problem.first_constraint, strict=False):
            if (own := check.reported_utilization(point.detail.state, items)) is not None:
                self._utilization[first : first + own.size] = own.ravel()
        self._limit = self._by_row([check.items.limit for check in self._checks])
        self._section = self._by_row(
            [check.items.get("section", -1) if check.counts_for_section else -1 for check in self._checks]
        )

    def _by_row(self, columns: list[Array | int]) -> Index:
        parts = (
            np.repeat(np.broadcast_to(column, len(check)), check.constraints_per_item)
            for check, column in zip(self._checks, columns, strict=True)
        )
        return np.concatenate([np.zeros(0, dtype=np.intp), *parts])

    def limits(self, unstable: dict[str, str]) -> list[dict[str, Any]]:
        rows, model = [], self._context.model
        for index, limit in enumerate(model.limits):
            rows.append(self._worst_place(index))
            case = next((name for name in cases_of(limit, model) if name in unstable), None)
            # A buckling factor is of first order, so it has a value even then.
            if case is not None and not (LIMIT_TYPES[limit.type].is_first_order and fails(rows[-1]["utilization"])):
                unknown = {"utilization": None, "value": None, "where": "the whole structure", "case": case}
                rows[-1] |= unknown | {"reason": f"unstable: {unstable[case]}"}
        return rows

    def _worst_place(self, index: int) -> dict[str, Any]:
        kind = self._context.model.limits[index].type
        rows = np.flatnonzero(self._limit == index)
        row = rows[self._utilization[rows].argmax()]
        number = int(np.searchsorted(self._problem.first_constraint, row, side="right")) - 1
        check, state = self._checks[number], self._point.detail.state
        position, column = divmod(int(row - self._problem.first_constraint[number]), check.constraints_per_item)
        item = self._point.detail.items[number].select(np.array([position]))
        value, allowed = (
            np.broadcast_to(part, (1, check.constraints_per_item))[0, column]
            for part in check.value_and_limit(state, item)
        )
        dimension = check.quantity or LIMIT_TYPES[kind].quantity
        scale = self._context.scales.stress if dimension == "stress" else 1.0
        return {
            "type": kind,
            "utilization": max(float(self._utilization[row]), 0.0),
            "value": float(value / scale) + 0.0 if value == value else None,
            "limit": float(f"{abs(allowed) / scale:.15g}") if abs(allowed) < 1e99 else None,
            "unit": self._context.scales.label(dimension),
            "where": check.describe_place(state, item, column),
            "case": self._context.cases[item.case[0]] if "case" in item else None,
            **check.result_fields(state, item),
        }

    def sections(self, unstable: dict[str, str]) -> dict[str, dict[str, Any]]:
        model, state = self._context.model, self._point.detail.state
        order = np.argsort(self._utilization, kind="stable")
        worst = np.full(len(model.sections) + 1, -1)
        worst[self._section[order]] = order  # the last, which is the greatest, stays
        rows, lengths = [], self._problem.lengths(self._point.detail)
        is_known = unstable.keys().isdisjoint(self._context.cases)
        for index, mass in enumerate(self._problem.masses(self._point.detail)):
            sizes = zip(self._groups.names[index], state.dimensions[index].tolist(), strict=False)
            profile = self._groups.profiles.get(index)
            utilization = max(float(self._utilization[worst[index]]), 0.0) if worst[index] >= 0 else 0.0
            rows.append(
                {
                    **(
                        {"profile": profile[-1].name}
                        if profile
                        else {name: size for name, size in sizes if size == size}
                    ),
                    "length": float(lengths[index]),
                    "mass": float(mass),
                    "utilization": utilization if is_known and utilization < np.inf else None,
                    "governs": model.limits[self._limit[worst[index]]].type if utilization and is_known else None,
                    "at_bounds": {},
                }
            )
        return {section.id: row for section, row in zip(model.sections, rows, strict=True)}

    def by_element(self) -> Array:
        """The greatest utilization of each: NaN where no limit applies, and infinite where one is unchecked."""
        greatest = np.full(len(self._context.structure.ends), np.nan)
        for check, first, end in zip(
            self._checks, self._problem.first_constraint, self._problem.first_constraint[1:], strict=False
        ):
            if check.counts_for_section and "element" in check.items:
                own = np.full(len(greatest), np.nan)
                np.fmax.at(
                    own,
                    np.repeat(check.items.element, check.constraints_per_item),
                    np.maximum(self._utilization[first:end], 0),
                )
                greatest = np.fmax(
                    greatest, own if check.representative_element is None else own[check.representative_element]
                )
        return greatest

    def by_case(self) -> dict[str, float]:
        greatest = np.full(len(self._context.cases) + 1, np.nan)
        cases = self._by_row([check.items.get("case", -1) for check in self._checks])
        np.fmax.at(greatest, cases, np.maximum(self._utilization, 0))
        return {
            case: float(value) for case, value in zip(self._context.cases, greatest, strict=False) if value == value
        }

    def objective_per_percent(self) -> list[float | None]:
        return objective_per_percent(self._problem, self._point, self._limit, len(self._context.model.limits))

    def _owner(self, variable: int) -> dict[str, str | None]:
        if variable >= self._problem.sizes:
            return {"section": None, "dimension": self._problem.setup.shape.names[variable - self._problem.sizes]}
        section = int(self._groups.section[variable])
        name = self._groups.names[section][int(self._groups.column[variable])]
        return {
            "section": self._context.model.sections[section].id,
            "dimension": "profile" if section in self._groups.profiles else name,
        }

    def _at_bounds(self) -> dict[int, str]:
        problem, x = self._problem, self._point.x
        near = 1e-6 * problem.scale(x)
        sides = {"min": problem.lower, "max": problem.upper}
        for choice in problem.choices:
            near[choice.variables[1:]] = -1  # a profile is at a bound by its area alone
        return {int(i): side for side, bound in sides.items() for i in np.flatnonzero(abs(x - bound) <= near)}

    def sizes_at_bounds(self) -> dict[tuple[str, str], str]:
        owners = ((self._owner(i), side) for i, side in self._at_bounds().items() if i < self._problem.sizes)
        return {(str(owner["section"]), str(owner["dimension"])): side for owner, side in owners}

    def held_by(self, index: int) -> list[dict[str, Any]]:
        """The bounds, and the fixed sections, that keep a failing limit from being met."""
        rows = np.flatnonzero((self._limit == index) & (self._searched > 1 + TOLERANCE))
        rows = rows[np.argsort(-self._searched[rows])[:_ROWS_TRACED]]
        sections, x = self._context.model.sections, self._point.x
        gain = (
            self._problem.gradients(self._point, rows).constraints * self._problem.scale(x) / self._searched[rows, None]
        )
        values: dict[int, Any] = dict(enumerate(x.tolist()))
        profiles = self._groups.chosen_profiles(x)
        bounds = self._at_bounds()
        for number, choice in enumerate(self._problem.choices):
            own, first = choice.variables, int(choice.variables[0])
            if first < self._problem.sizes and self._groups.section[first] in profiles:
                values[first] = profiles[self._groups.section[first]].name
                # The strongest profile need not be the heaviest.
                gains = (gain[:1, own] @ np.log(choice.table / x[own]).T).ravel()
                if number in self._problem.tabulated_choices:
                    looked, margins = self._problem.tabulated_constraints(
                        self._point, number, np.arange(len(choice.table))
                    )
                    if np.isin(rows, looked).any():
                        gains, gain[:, own] = 1.0 * (margins.min(axis=1) >= 0), 1
                if (gains <= 1e-3).all():
                    bounds[first] = "max"
                gain[:, first] = gain[:, own].sum(axis=1)
        listed = {int(choice.variables[0]) for choice in self._problem.choices}
        holds: list[dict[str, Any]] = [
            {**self._owner(i), "bound": side, "value": values[i], **({"discrete": True} if i in listed else {})}
            for i, side in sorted(bounds.items(), key=lambda entry: -np.abs(gain[:, entry[0]]).max(initial=0))
            if ((gain[:, i] if side == "max" else -gain[:, i]) > 1e-3).any()
        ]
        fixed = [row for row in np.setdiff1d(self._section[rows], self._groups.section) if row >= 0]
        return holds + [
            {"section": sections[row].id, "dimension": None, "bound": "fixed", "value": None} for row in fixed
        ]
