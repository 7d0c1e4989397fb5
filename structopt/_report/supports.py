"""The envelope of the reactions at each support, with the forces that act together."""

from typing import Any, NamedTuple

import numpy as np

from structopt._arrays import Array
from structopt._model.model import Model, case_table_of, partial_model_of
from structopt._report.table import Cell, Table, header_of
from structopt._schema.settings import UnitScales

# A reaction is taken as zero below the first share of the greatest, or the second of the greatest force or moment.
_ROUNDING = 1e-9
_TRIFLING = 1e-6
_STRENGTH = "strength"


class Extreme(NamedTuple):
    node: str
    value: float
    case: str


class SupportEnvelope:
    """Over some cases of a result.

    Attributes:
        name: What those cases are, such as "the strength combinations".
        cases: The ids of those that are stable.
        unstable: Those that have no reactions, and so make the envelope incomplete.
        nodes: The supports that carry anything.
    """

    def __init__(self, name: str, cases: list[str], result: dict[str, Any], model: Model) -> None:
        self.name = name
        self.unstable = [case for case in cases if "reason" in result["cases"][case]]
        self.cases = [case for case in cases if case not in self.unstable]
        self._scales = UnitScales(model.units)
        by_case = [result["cases"][case]["reactions"] for case in self.cases]
        nodes = list(by_case[0]) if by_case else []
        self._keys = list(by_case[0][nodes[0]]) if nodes else []
        values = [[[value or 0.0 for value in one[node].values()] for one in by_case] for node in nodes]
        # (supports, cases, components)
        forces: Array = np.array(values).reshape(len(nodes), len(by_case), len(self._keys))
        forces[np.abs(forces) <= _ROUNDING * np.abs(forces).max(initial=0)] = 0
        self._is_moment = np.array([key.startswith("m") for key in self._keys], dtype=bool)
        for is_of_kind in (self._is_moment, ~self._is_moment) if nodes else ():
            forces[(np.abs(forces) <= _TRIFLING * np.abs(forces * is_of_kind).max()) & is_of_kind] = 0
        carries = np.abs(forces).sum(axis=(1, 2)) > 0
        self.nodes = [node for node, is_kept in zip(nodes, carries, strict=True) if is_kept]
        self._forces = forces[carries]
        up = partial_model_of(model).up
        self._vertical = up.axis
        self._bearing = up.sign * self._forces[..., up.axis] if self.nodes else np.zeros((0, 0))
        self._shown = np.flatnonzero(self._forces.any(axis=(0, 1))).tolist()

    def uplift(self) -> Extreme | None:
        """The greatest force that holds down: negative if all supports bear, None if none takes a vertical force."""
        if not self._bearing.any():
            return None
        bearing = np.where(self._bearing.any(axis=1, keepdims=True), self._bearing, np.inf)
        node, case = np.unravel_index(bearing.argmin(), bearing.shape)
        return Extreme(self.nodes[node], 0 - float(bearing.min()), self.cases[case])

    def moment(self) -> Extreme | None:
        """The greatest resultant of the moments at a support. None if no support takes one."""
        moments = np.linalg.norm(self._forces[..., self._is_moment], axis=-1)
        if not moments.any():
            return None
        node, case = np.unravel_index(moments.argmax(), moments.shape)
        return Extreme(self.nodes[node], float(moments.max()), self.cases[case])

    def extremes_table(self) -> Table:
        """A row for each support. The other components are their greatest magnitudes."""
        others = [number for number in self._shown if number != self._vertical]
        force = self._scales.label("force")
        headers = ["node", f"bearing [{force}]", "in case", f"uplift [{force}]", "in case"]
        headers += [f"± {header_of(self._keys[number], self._scales)}" for number in others]
        rows: list[list[Cell]] = []
        for node, bearing, forces in zip(self.nodes, self._bearing, self._forces, strict=True):
            magnitudes = np.abs(forces[:, others]).max(axis=0).tolist()
            rows.append([node, *self._greatest(bearing), *self._greatest(-bearing), *magnitudes])
        return Table("Supports", headers, rows, has_rounding_noise=True, finds="node")

    def _greatest(self, values: Array) -> list[Cell]:
        """With its case. Both are blank unless it is positive."""
        return [float(values.max()), self.cases[values.argmax()]] if values.max() > 0 else [None, None]

    def together_table(self) -> Table:
        """For each support, a row for each case in which some component is at its greatest or its least."""
        headers = ["node", "extreme", "case", *(header_of(self._keys[number], self._scales) for number in self._shown)]
        rows: list[list[Cell]] = []
        for node, forces in zip(self.nodes, self._forces, strict=True):
            extremes: dict[int, list[str]] = {}
            for number in sorted(self._shown, key=lambda number: number != self._vertical):
                values = forces[:, number]
                for word, case, sign in (("max", values.argmax(), 1), ("min", values.argmin(), -1)):
                    # The least bearing decides sliding and overturning, even where it is no uplift.
                    if sign * values[case] > 0 or (number == self._vertical and np.ptp(values)):
                        extremes.setdefault(int(case), []).append(f"{word} {self._keys[number]}")
            for row, words in extremes.items():
                rows.append([node, ", ".join(words), self.cases[row], *forces[row, self._shown].tolist()])
        return Table("Support envelope", headers, rows, has_rounding_noise=True, finds="node")


def support_envelopes(result: dict[str, Any], model: Model) -> list[SupportEnvelope]:
    """Over the combinations or, with none, the load cases. Where some are for strength, the others have their own."""
    combinations = case_table_of(model).combinations
    cases = [name for name in combinations if name in result["cases"]]
    if not cases:
        groups = {"the load cases, each alone": list(result["cases"])}
    elif any(combinations[name].set == _STRENGTH for name in cases):
        # One that is in no set is checked by every limit.
        for_strength = [name for name in cases if combinations[name].set in (_STRENGTH, None)]
        others = [name for name in cases if combinations[name].set not in (_STRENGTH, None)]
        groups = {"the strength combinations": for_strength, "the other combinations": others}
    else:
        groups = {"all the combinations": cases}
    return [SupportEnvelope(name, group, result, model) for name, group in groups.items() if group]


def support_envelope_table(result: dict[str, Any], model: Model) -> Table:
    """For the workbook. An envelope that lacks an unstable case would look complete, so it is left out."""
    envelopes = [one for one in support_envelopes(result, model) if not one.unstable]
    tables = [one.together_table() for one in envelopes]
    headers = list(dict.fromkeys(header for table in tables for header in table.headers))
    rows: list[list[Cell]] = []
    for envelope, table in zip(envelopes, tables, strict=True):
        by_header = (dict(zip(table.headers, row, strict=True)) for row in table.rows)
        rows += [[envelope.name, *(row.get(header, 0.0) for header in headers)] for row in by_header]
    return Table("Support envelope", ["over", *headers], rows, has_rounding_noise=True)
