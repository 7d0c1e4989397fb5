"""The code checks of a design as the result lists them: every member, and the working for each section."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np

from structopt._arrays import Index
from structopt._design.problem import SizingProblem
from structopt._design.trial import Trial
from structopt._errors import quoted
from structopt._fem.structure import MOMENT_Y, MOMENT_Z
from structopt._limits.code.check import CodeCheck, Findings
from structopt._limits.code.working import working

# Torsion is not checked, so a warning is due where it takes this share of the strength in shear.
_SIGNIFICANT_TORSION = 0.1
_SIGNIFICANT_PUSH = 0.01  # of a cantilever's Euler load
_FORCES = {
    "compression": "force",
    "tension": "force",
    "moment_major": "moment",
    "moment_minor": "moment",
    "shear_major": "force",
    "shear_minor": "force",
}


def _worst_of_each(labels: Index, found: Findings) -> Index:
    """The first, where several are equal but for rounding."""
    order = np.lexsort((-np.round(found.utilization, 9), labels))
    return order[np.flatnonzero(np.append(True, np.diff(labels[order])))]


class CodeResults:
    def __init__(self, problem: SizingProblem, trial: Trial, unstable: dict[str, str]) -> None:
        self._context, self._state, self._unstable = problem.setup.context, trial.state, unstable
        self._checks: dict[int, list[CodeCheck]] = defaultdict(list)
        for check in problem.setup.checks:
            if isinstance(check, CodeCheck):
                self._checks[check.code.limit].append(check)

    def to_list(self) -> list[dict[str, Any]]:
        entries = []
        for index, checks in self._checks.items():
            limit, groups = self._context.model.limits[index], {}
            members: list[dict[str, Any]] = []
            for check in checks:
                found = self._findings(check)
                members += self._rows(check, found, _worst_of_each(check.items.element, found))
                worst = _worst_of_each(check.items.section, found)
                for item, row in zip(worst, self._rows(check, found, worst), strict=True):
                    one = check.items.select(np.array([item]))
                    steps = working(check, self._state, one, found.which[item]) if row["utilization"] else []
                    groups[row.pop("section")] = {**row, "steps": steps}
            entries.append(
                {
                    "limit": index + 1,
                    "code": limit.code,
                    "forces": limit.forces or "code",
                    "analyses": list(self._analyses(checks[0])),
                    "sections": {row.id: groups[row.id] for row in self._context.model.sections if row.id in groups},
                    "members": members,
                }
            )
        return entries

    def _findings(self, check: CodeCheck) -> Findings:
        found = check.findings(self._state, check.items)
        for item, case in enumerate(check.items.case.tolist() if self._unstable else ()):
            if cause := self._unstable.get(self._context.cases[case]):
                found.reasons[item] = f"unstable: {cause}"
        return found

    def _rows(self, check: CodeCheck, found: Findings, chosen: Index) -> Iterator[dict[str, Any]]:
        context, items = self._context, check.items.select(chosen)
        actions, sway_imperfection = check.actions(self._state, items), check.response(self._state).sway_imperfection
        forces = {
            name: getattr(actions, name) / check.code.units.per_model_unit(unit) for name, unit in _FORCES.items()
        }
        for place, item in enumerate(chosen.tolist()):
            reason = found.reasons[item]
            title, clause = (None, None) if reason else found.names[item]
            has_forces = not (reason or "").startswith("unstable")
            yield {
                "member": context.members.name(items.element[place]),
                "section": context.model.sections[items.section[place]].id,
                "where": check.describe_place(self._state, items.select(np.array([place])), 0),
                "case": context.cases[items.case[place]],
                "tilt": None
                if sway_imperfection is None
                else (sway_imperfection[items.analyzed[place]] + 0.0).tolist(),
                "check": title,
                "clause": clause,
                "utilization": None if reason else float(found.ratio[item]),
                "reason": reason,
                **{name: float(values[place]) if has_forces else None for name, values in forces.items()},
            }

    def _analyses(self, check: CodeCheck) -> Iterator[dict[str, Any]]:
        response = check.response(self._state)
        if check.code.analysis is not None and response.sway_imperfection is not None:
            cases, unstable = (
                self._context.code_analyses[check.code.analysis].case,
                self._state.code_unstable[check.code.analysis],
            )
            for number, (case, sway_imperfection) in enumerate(
                zip(cases, response.sway_imperfection + 0.0, strict=True)
            ):
                bends = bool(np.asarray(response.second_order)[number]) or number in unstable
                yield {"case": self._context.cases[case], "tilt": sway_imperfection.tolist(), "second_order": bends}

    def warnings(self) -> Iterator[str]:
        checks = [check for checks in self._checks.values() for check in checks]
        yield from self._of_torsion(checks)
        yield from dict.fromkeys(warning for check in checks for warning in self._of_cantilevers(check))

    def _of_cantilevers(self, check: CodeCheck) -> Iterator[str]:
        """The lean tries the sway of a steep member, in the directions that the model has. Any other needs its k."""
        context, structure, members = self._context, self._context.structure, self._context.members
        items = check.items.select((structure.is_frame & (members.cantilever_root >= 0))[check.items.element])
        element, response = items.element, check.response(self._state)
        if not len(element):
            return
        push = check.actions(self._state, items).member_compression / check.code.units.per_model_unit("force")
        leans = (check.code.analysis is not None) & context.lengths.is_steep[element]
        for name, force, is_modeled in (
            ("k_major", MOMENT_Z, structure.is_space | ~structure.on_its_side[element]),
            ("k_minor", MOMENT_Y, structure.is_space | structure.on_its_side[element]),
        ):
            share = (
                push
                * response.section_constants[items.section, force]
                * (2 * context.lengths.member[element] / np.pi) ** 2
            )
            is_open = np.isnan(members.columns[name][element]) & ~(leans & is_modeled)
            if name == "k_minor":
                is_open &= np.isnan(members.columns["unbraced"][element])
            for place in np.flatnonzero(is_open & (share > _SIGNIFICANT_PUSH))[:1]:
                way = f"about its {name[2:]} axis" if is_modeled[place] else "out of the plane"
                yield (
                    f"{members.name(element[place])} is a cantilever in compression, but its tip is taken as held "
                    f"against buckling {way}. Give {name}: 2 or more if it is not held, and 1 if it is."
                )

    def _of_torsion(self, checks: list[CodeCheck]) -> Iterator[str]:
        twisted: dict[str, tuple[float, str]] = {}
        for check in checks:
            share = check.torsion(self._state)
            for item in np.flatnonzero(share > _SIGNIFICANT_TORSION):
                name, case = (
                    self._context.members.name(check.items.element[item]),
                    self._context.cases[check.items.case[item]],
                )
                twisted[name] = max(twisted.get(name, (0, "")), (share[item], case))
        if twisted:
            name, (most, case) = max(twisted.items(), key=lambda entry: entry[1])
            others = f", and is significant in {len(twisted) - 1} more" if len(twisted) > 1 else ""
            yield (
                f"torsion is not checked, but it takes {most:.0%} of the strength in shear of {name} "
                f"in case {quoted(case)}{others}. Check it separately."
            )
