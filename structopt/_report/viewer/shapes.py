"""The deformed shapes, and the modes of vibration and of buckling."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from structopt._arrays import Array
from structopt._design.curves import Curves
from structopt._formatting import format_number
from structopt._report.pictures import MAX_MODES
from structopt._report.plots.deformed import NEGLIGIBLE_MOVEMENT, magnification
from structopt._report.viewer.forces import station_stride
from structopt._report.viewer.packing import Steps

# What an element adds to the movement of its nodes is stored in steps of this share of the greatest movement.
_STEP = 1 / 2000


def displacements_of(curves: Curves) -> Array:
    """(cases, nodes, 3) as the result has them: NaN along a direction in which nothing holds the node."""
    response = curves.verification.state.response
    reported = response.loading.dof_map.reported_displacements(response.displacements)
    by_node = reported.reshape(len(reported), len(curves.model.nodes), len(curves.elements.directions))
    axis_count = curves.structure.axis_count
    return np.pad(by_node[..., :axis_count], ((0, 0), (0, 0), (0, 3 - axis_count)))


def shape_data(curves: Curves, movement: Array, at_nodes: Array) -> dict[str, Any]:
    """`movement` is (segments, stations, 3). `bends` is what it adds to the lines between nodes, axis by axis."""
    distance = np.linalg.norm(movement, axis=-1)
    segment, station = np.unravel_index(distance.argmax(), distance.shape)
    greatest = float(distance.max())
    if greatest <= NEGLIGIBLE_MOVEMENT * curves.elements.length.max():
        greatest = 0.0
    step = _STEP * greatest or 1.0
    straight = curves.along(curves.element, curves.stations, np.nan_to_num(at_nodes))
    bends = np.rint((movement - straight)[:, :: station_stride(curves)] / step)
    return {
        "nodes": np.where(np.abs(at_nodes) <= 1e-9 * greatest, 0.0, at_nodes),
        "bends": Steps(np.moveaxis(bends, -1, 0)) if bends.any() else None,
        "step": step,
        "factor": magnification(curves, movement),
        "greatest": greatest,
        "farthest": {"segment": int(segment), "share": int(station) / (distance.shape[1] - 1)},
    }


def mode_shapes(curves: Curves) -> Iterator[tuple[str, dict[str, Any]]]:
    """With their titles. Buckling and vibration take turns, so that both are shown if some must be left out."""
    verification = curves.verification
    weakest_first = sorted((factor, case) for case, factor in verification.buckling_factors.items() if factor)
    for number in range(MAX_MODES):
        if number < len(weakest_first):
            factor, case = weakest_first[number]
            yield f"Buckling in {case}: factor {format_number(factor)}", _mode_data(curves, curves.buckled(case))
        if number < len(verification.frequencies):
            title = f"Vibration mode {number + 1}: {format_number(verification.frequencies[number])} Hz"
            yield title, _mode_data(curves, curves.vibration(number))


def _mode_data(curves: Curves, mode_shape: Array) -> dict[str, Any]:
    """A node is taken to move with one of the elements that start or end there."""
    at_nodes = np.zeros_like(curves.structure.coordinates)
    for end in (0, -1):
        is_at_node = curves.stations[:, end] == abs(end)
        at_nodes[curves.structure.ends[curves.element[is_at_node], end]] = mode_shape[is_at_node, end]
    return shape_data(curves, mode_shape, at_nodes)
