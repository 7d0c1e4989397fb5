"""The displacements, reactions and element forces of every case, as the result lists them."""

from typing import Any

import numpy as np

from structopt._arrays import Array, Index
from structopt._errors import quoted
from structopt._fem.polynomials import evaluate, peak_stations
from structopt._fem.response import Response
from structopt._fem.structure import AXIAL, MOMENT_Y, MOMENT_Z, SHEAR_Y, SHEAR_Z, TORQUE
from structopt._limits.core.context import CheckContext
from structopt._limits.core.items import Items
from structopt._limits.core.state import DesignState
from structopt._limits.stress import lacking_moduli, stress_checks
from structopt._schema.loads import FORCES
from structopt._schema.tables import DIRECTIONS

_LARGE_TURN = 0.1
_EXTREMES = ("axial_min", "axial_max", "stress_min", "stress_max")
_MAGNITUDES = {
    "moment_major": MOMENT_Z,
    "moment_minor": MOMENT_Y,
    "shear_major": SHEAR_Y,
    "shear_minor": SHEAR_Z,
    "torsion": TORQUE,
}


def plain(values: Array) -> Any:
    """Nested lists, with None for NaN and no negative zero."""
    missing = np.isnan(values)
    return (np.where(missing, None, values + 0.0) if missing.any() else values + 0.0).tolist()  # type: ignore[call-overload]


class CaseResults:
    def __init__(self, context: CheckContext, state: DesignState) -> None:
        """`state` has a case for each of the model's load cases and combinations."""
        self._context = context
        self._state, self._model = state, context.model
        everything = (0, context.loading.all_elements, np.zeros((1, 1), dtype=np.intp), [1.0, -1.0])
        self._stress_checks = [check for check in stress_checks(context, [everything]) if len(check)]
        self._has_no_stress = lacking_moduli(context).any(axis=1)

    def to_dict(self, unstable: dict[str, str]) -> dict[str, Any]:
        context, response = self._context, self._state.response
        dof_map, directions = context.analysis.dof_map, context.analysis.elements.directions
        shape = (len(response.displacements), len(self._model.nodes), len(directions))
        movements = np.where(
            dof_map.undefined, np.nan, dof_map.without_spins(response.displacements[:, : context.loading.node_dofs])
        ).reshape(shape)
        supported = [support.node for support in self._model.supports]
        reactions = response.reactions().reshape(shape)[:, [context.row_numbers["nodes"][node] for node in supported]]
        nodes = list(context.row_numbers["nodes"])
        return {
            name: {"reason": unstable[name], "displacements": {}, "reactions": {}, "elements": {}}
            if name in unstable
            else {
                "displacements": _table(nodes, [DIRECTIONS[index] for index in directions], movements[case]),
                "reactions": _table(supported, [FORCES[index] for index in directions], reactions[case]),
                "elements": self._elements(case),
            }
            for name, case in context.row_numbers["cases"].items()
        }

    def _elements(self, case: int) -> dict[str, Any]:
        response, loading = self._state.response, self._context.loading
        axial = response.axial_force(loading.all_elements, np.full(len(loading.all_elements), case))
        extremes = np.column_stack([axial, axial, *self._stresses(case)])
        frames = np.flatnonzero(loading.structure.is_frame)
        if not len(frames):
            return _table(list(self._context.row_numbers["elements"]), _EXTREMES, extremes)

        least, greatest = _force_range(response, frames, case)
        extremes[frames, 0], extremes[frames, 1] = least[:, AXIAL], greatest[:, AXIAL]
        magnitudes = np.maximum(-least, greatest)[:, list(_MAGNITUDES.values())]
        ends = response.end_forces(frames, np.full(len(frames), case))
        rows = _table(list(self._context.row_numbers["elements"]), _EXTREMES, extremes)
        for element, sizes, (start, end) in zip(frames, plain(magnitudes), plain(ends), strict=True):
            row = rows[self._model.elements[element].id]
            row.update(zip(_MAGNITUDES, sizes, strict=True))
            row["end_forces"] = {
                "start": dict(zip(FORCES, start, strict=True)),
                "end": dict(zip(FORCES, end, strict=True)),
            }
        return rows

    def _stresses(self, case: int) -> Array:
        """(least and greatest, elements), in the model's stress unit."""
        stresses = np.tile([[np.inf], [-np.inf]], len(self._model.elements))
        for check in self._stress_checks:
            items = Items(check.items, case=np.full(len(check), case))
            values = check.value_and_limit(self._state, items)[0]
            np.minimum.at(stresses[0], items.element, values.min(axis=1))
            np.maximum.at(stresses[1], items.element, values.max(axis=1))
        return np.where(self._has_no_stress, np.nan, stresses / self._context.scales.stress)


def large_movements(context: CheckContext, response: Response, unstable: dict[str, str]) -> list[str]:
    """A warning if an element turns, stretches or bends so far that its first geometry no longer describes it."""
    loading, structure = response.loading, context.structure
    segments, length = loading.segments, loading.elements.length
    ends = response.translation(
        structure.ends[..., None], np.arange(structure.up_axis + 1), loading.all_cases[..., None, None]
    )
    turn = np.linalg.norm(ends[:, :, 1] - ends[:, :, 0], axis=-1) / length
    if structure.is_frame.any():
        middle = (segments.start + segments.end)[:, None, None] / 2
        for case, row in enumerate(turn):
            curves = response.deflections(np.arange(len(middle)), np.full(len(middle), case))
            sag = np.linalg.norm(evaluate(curves, middle)[..., 0], axis=-1)
            np.maximum.at(row, segments.element, np.pi * sag / length[segments.element])
    turn[[context.cases.index(name) for name in unstable]] = 0
    if turn.max(initial=0) <= _LARGE_TURN:
        return []
    worst_case, element = np.unravel_index(turn.argmax(), turn.shape)
    name = list(context.row_numbers["cases"])[worst_case]
    place = f"in case {quoted(name)}, element {quoted(context.model.elements[element].id)}"
    return [
        f"the displacements are too large for linear theory: {place} turns or strains by {turn.max():.2g}. "
        "Check the units and the supports."
    ]


def _force_range(response: Response, elements: Index, case: int) -> tuple[Array, Array]:
    """The least and the greatest of each internal force along each element."""
    segments = response.loading.segments
    owner, segment = segments.of(elements)
    forces = response.internal_forces(segment, np.full(len(segment), case))
    signed = np.stack([-forces, forces])
    peaks = evaluate(signed, peak_stations(signed, segments.start[segment, None], segments.end[segment, None]))
    peaks = np.maximum.reduceat(peaks.max(axis=-1), np.searchsorted(owner, np.arange(len(elements))), axis=1)
    return -peaks[0], peaks[1]


def _table(ids: list[str], columns: list[str] | tuple[str, ...], values: Array) -> dict[str, Any]:
    return {name: dict(zip(columns, row, strict=True)) for name, row in zip(ids, plain(values), strict=True)}
