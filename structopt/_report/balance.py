"""The check that the reactions balance the loads. The loads are summed from the input, not taken from the analysis."""

from typing import Any

import numpy as np

from structopt._arrays import Array
from structopt._design.curves import Curves
from structopt._report.table import Cell, Table
from structopt._schema.loads import FORCES

# Two Gauss points integrate a linear load's moment exactly.
_GAUSS = 0.5 + np.array([-0.5, 0.5]) / np.sqrt(3)


def _resultant(places: Array, actions: Array) -> Array:
    """(n, 6): forces, and moments about the origin."""
    return np.hstack([actions[:, :3], actions[:, 3:] + np.cross(places, actions[:, :3])])


def applied_loads(curves: Curves) -> tuple[Array, Array]:
    """(cases, 6): their resultants, and the sums of their magnitudes."""
    loads, structure, elements = curves.loads, curves.structure, curves.elements
    lines, points = loads.lines, loads.points
    axes = elements.axes[lines.element]
    line = np.where(lines.local[:, None, None], lines.intensity @ axes, lines.intensity)
    line = line * np.where(lines.projected[:, None], np.sqrt(np.abs(1 - axes[:, 0] ** 2)), 1)[:, None]
    loaded = np.diff(lines.extent) * elements.length[lines.element, None]
    lumps = (line[:, :1] + _GAUSS[:, None] * np.diff(line, axis=1)) * loaded[:, None] / 2
    lumps = np.concatenate([lumps, 0 * lumps], axis=2)
    lump_places = curves.along(lines.element, lines.extent[:, :1] + _GAUSS * np.diff(lines.extent))
    turned = (points.force.reshape(-1, 2, 3) @ elements.axes[points.element]).reshape(-1, 6)
    point_loads = np.where(points.local[:, None], turned, points.force)
    point_places = curves.along(points.element, points.at[:, None])[:, 0]
    weights = -np.outer(curves.weight * elements.length, np.eye(6)[structure.up_axis])
    middles = structure.coordinates[structure.ends].mean(axis=1)

    totals, sizes = np.zeros((2, len(loads.nodal), 6))
    for case in range(len(totals)):
        on_line, at_point = lines.case == case, points.case == case
        places = [structure.coordinates, lump_places[on_line].reshape(-1, 3), point_places[at_point], middles]
        actions = [
            loads.nodal[case],
            lumps[on_line].reshape(-1, 6),
            point_loads[at_point],
            loads.self_weight[case] * weights,
        ]
        parts = _resultant(np.vstack(places), np.vstack(actions))
        totals[case], sizes[case] = parts.sum(axis=0), np.abs(parts).sum(axis=0)
    return loads.factors @ totals, np.abs(loads.factors) @ sizes


def balance_table(data: dict[str, Any], curves: Curves) -> Table:
    structure, scales = curves.structure, curves.context.scales
    shown = [0, 1, 2, 3, 4, 5] if structure.is_space else [0, 1, 5]
    if curves.model.analysis.second_order:
        shown = [index for index in shown if index < 3]  # moments balance on the deformed shape, not on this one
    reach = np.abs(structure.coordinates).max()
    rows: list[list[Cell]] = []
    for name, applied, size in zip(curves.cases, *applied_loads(curves), strict=True):
        if name not in curves.stable_cases:
            continue
        reactions = data["cases"][name]["reactions"]
        places = structure.coordinates[[curves.context.row_numbers["nodes"][node] for node in reactions]]
        parts = _resultant(
            places, np.reshape([[row.get(key, 0) for key in FORCES] for row in reactions.values()], (-1, 6))
        )
        # Heat and settlement have no resultant, so the element forces set the scale too.
        inner = max(max(-row["axial_min"], row["axial_max"]) for row in data["cases"][name]["elements"].values())
        force = (size + np.abs(parts).sum(axis=0)) / [1, 1, 1, reach, reach, reach]
        scale = (force.max() + inner + 1e-3) * np.array([1, 1, 1, reach, reach, reach])
        carried = parts.sum(axis=0)
        verdict = "balanced" if (np.abs(applied + carried) <= 1e-6 * scale)[shown].all() else "NOT BALANCED"
        applied, carried = (
            np.where(np.abs(sums) > 1e-9 * scale, sums, 0.0)[shown].tolist() for sums in (applied, carried)
        )
        rows += [[name, "loads", *applied, ""], [name, "reactions", *carried, verdict]]
    headers = [f"{FORCES[index]} [{scales.label('force' if index < 3 else 'moment')}]" for index in shown]
    return Table("Balance", ["case", "sum of", *headers, "check"], rows)
