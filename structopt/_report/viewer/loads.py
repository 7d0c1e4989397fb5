"""The loads of one load case. The scripts sum them into those of a combination."""

from typing import Any

import numpy as np

from structopt._design.curves import Curves
from structopt._report.global_loads import concentrated_loads, distributed_loads, panel_pressures


def loads_data(curves: Curves, load_case: int) -> dict[str, Any]:
    """Each load is a row of `keys`, which say where it acts, and of `values`. Those with the same keys add up.

    Kind       Keys                                   Values
    nodes      node                                   forces, moments, settlements, imposed turns
    points     element, station                       forces, moments
    lines      element, from, to, is projected        the intensity at the start, and at the end
    panels     the nodes at its corners               the force per true area
    heated     element                                the free strain
    """
    loads = curves.loads
    node_count = len(curves.model.nodes)
    actions = concentrated_loads(curves, load_case).actions
    on_nodes = np.hstack([actions[:node_count], loads.settlement[load_case]])
    nodes = np.flatnonzero(on_nodes.any(axis=1))
    in_case = loads.points.case == load_case
    lines = distributed_loads(curves, load_case)
    pressures = panel_pressures(curves, load_case)
    heated = np.flatnonzero(loads.strain[load_case])
    tables = {
        "nodes": (nodes[:, None], on_nodes[nodes]),
        "points": (np.column_stack([loads.points.element, loads.points.at])[in_case], actions[node_count:]),
        "lines": (np.column_stack([lines.element, lines.extent, lines.is_projected]), lines.intensity.reshape(-1, 6)),
        "heated": (heated[:, None], loads.strain[load_case, heated, None]),
    }
    data = {kind: {"keys": keys.tolist(), "values": values} for kind, (keys, values) in tables.items()}
    data["panels"] = {
        "keys": [np.asarray(pressure.panel.corners).tolist() for pressure in pressures],
        "values": np.array([pressure.per_area for pressure in pressures]),
    }
    return {"tables": data, "selfWeight": float(loads.self_weight[load_case])}
