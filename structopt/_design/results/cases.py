"""The displacements, reactions and element forces of every case, as the result lists them."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from structopt._arrays import Array, Index
from structopt._fem.polynomials import evaluate, peak_stations
from structopt._fem.response import Response
from structopt._fem.structure import AXIAL, MOMENT_Y, MOMENT_Z, SHEAR_Y, SHEAR_Z, TORQUE
from structopt._limits.core.context import CheckContext
from structopt._limits.core.items import Items
from structopt._limits.core.state import DesignState
from structopt._limits.stress import StressSelection, lacking_moduli, stress_checks
from structopt._schema.loads import FORCES
from structopt._schema.tables import DIRECTIONS

_EXTREME_KEYS = ("axial_min", "axial_max", "stress_min", "stress_max")
# The result's key for the greatest magnitude of each internal force of a frame element.
_MAGNITUDE_KEYS = {
    "moment_major": MOMENT_Z,
    "moment_minor": MOMENT_Y,
    "shear_major": SHEAR_Y,
    "shear_minor": SHEAR_Z,
    "torsion": TORQUE,
}


class CaseResults:
    """The `cases` of a result."""

    def __init__(self, context: CheckContext, state: DesignState) -> None:
        """`context` and `state` have a case for each of the model's load cases and combinations."""
        self._context = context
        self._state = state
        # The stress limit's own checks find the stresses: on every element, with one case that is replaced in turn.
        one_case = np.zeros((1, 1), dtype=np.intp)
        everywhere = StressSelection(0, context.loading.all_elements, one_case, [1.0, -1.0])
        self._stress_checks = [check for check in stress_checks(context, [everywhere]) if len(check)]
        self._has_no_stress = lacking_moduli(context).any(axis=1)

    def to_dict(self, unstable: dict[str, str]) -> dict[str, Any]:
        """By the id of each case. One that is `unstable` has its reason and no values."""
        context = self._context
        response = self._state.response
        dof_map = context.analysis.dof_map
        directions = context.analysis.elements.directions
        node_number = context.row_numbers["nodes"]
        supported = [support.node for support in context.model.supports]
        by_node = (len(response.displacements), len(node_number), len(directions))

        displacements = dof_map.reported_displacements(response.displacements).reshape(by_node)
        reactions = response.reactions().reshape(by_node)[:, [node_number[node] for node in supported]]
        displacement_keys = [DIRECTIONS[direction] for direction in directions]
        reaction_keys = [FORCES[direction] for direction in directions]

        cases: dict[str, Any] = {}
        for name, case in context.row_numbers["cases"].items():
            if name in unstable:
                cases[name] = {"reason": unstable[name], "displacements": {}, "reactions": {}, "elements": {}}
            else:
                cases[name] = {
                    "displacements": _keyed(node_number, displacement_keys, displacements[case]),
                    "reactions": _keyed(supported, reaction_keys, reactions[case]),
                    "elements": self._elements(case),
                }
        return cases

    def _elements(self, case: int) -> dict[str, Any]:
        """By id, each element's extreme forces and stresses in one case, and a frame element's end forces."""
        response = self._state.response
        loading = self._context.loading
        element_ids = list(self._context.row_numbers["elements"])
        axial = response.design_axial_force(loading.all_elements, np.full(len(element_ids), case))
        extremes = np.column_stack([axial, axial, *self._stress_range(case)])
        frames = np.flatnonzero(loading.structure.is_frame)
        if not len(frames):
            return _keyed(element_ids, _EXTREME_KEYS, extremes)

        least, greatest = force_range(response, frames, case)
        extremes[frames, 0] = least[:, AXIAL]
        extremes[frames, 1] = greatest[:, AXIAL]
        entries = _keyed(element_ids, _EXTREME_KEYS, extremes)
        magnitudes = _to_lists(np.maximum(-least, greatest)[:, list(_MAGNITUDE_KEYS.values())])
        end_forces = _to_lists(response.end_forces(frames, np.full(len(frames), case)))
        for element, own_magnitudes, (at_start, at_end) in zip(frames, magnitudes, end_forces, strict=True):
            entry = entries[element_ids[element]]
            entry.update(zip(_MAGNITUDE_KEYS, own_magnitudes, strict=True))
            entry["end_forces"] = {
                "start": dict(zip(FORCES, at_start, strict=True)),
                "end": dict(zip(FORCES, at_end, strict=True)),
            }
        return entries

    def _stress_range(self, case: int) -> Array:
        """(least and greatest, elements), in the model's unit of stress. NaN where a section has no modulus."""
        count = len(self._context.model.elements)
        least = np.full(count, np.inf)
        greatest = np.full(count, -np.inf)
        for check in self._stress_checks:
            items = Items(check.items, case=np.full(len(check), case))
            stresses, _ = check.value_and_limit(self._state, items)
            np.minimum.at(least, items.element, stresses.min(axis=1))
            np.maximum.at(greatest, items.element, stresses.max(axis=1))
        return np.where(self._has_no_stress, np.nan, np.stack([least, greatest]) / self._context.scales.stress)


def force_range(response: Response, elements: Index, case: int) -> tuple[Array, Array]:
    """(elements, 6) twice: the least and the greatest of each internal force along each element."""
    segments = response.loading.load_segments
    owner, segment = segments.of(elements)
    forces = response.internal_forces(segment, np.full(len(segment), case))
    # The least value is minus the greatest of the negated diagram.
    both_signs = np.stack([-forces, forces])
    stations = peak_stations(both_signs, segments.start[segment, None], segments.end[segment, None])
    by_segment = evaluate(both_signs, stations).max(axis=-1)
    first_segment = np.searchsorted(owner, np.arange(len(elements)))
    negated_least, greatest = np.maximum.reduceat(by_segment, first_segment, axis=1)
    return -negated_least, greatest


def _to_lists(values: Array) -> Any:
    """Nested lists for JSON, with None for NaN and no negative zero."""
    values = values + 0.0
    is_missing = np.isnan(values)
    if is_missing.any():
        values = values.astype(object)
        values[is_missing] = None
    return values.tolist()


def _keyed(ids: Iterable[str], keys: Sequence[str], values: Array) -> dict[str, Any]:
    """A table (ids, keys) as a dictionary of dictionaries."""
    return {name: dict(zip(keys, row, strict=True)) for name, row in zip(ids, _to_lists(values), strict=True)}
