"""The check that the reactions balance the loads. The loads are summed from the input, not taken from the analysis.

A resultant is six numbers: the forces along x, y and z, and the moments about those axes through the origin.
"""

from typing import Any

import numpy as np

from structopt._arrays import Array
from structopt._design.curves import Curves
from structopt._report.global_loads import ConcentratedLoads, concentrated_loads, distributed_loads, panel_pressures
from structopt._report.table import Cell, Table, header_of
from structopt._schema.loads import FORCES

NOT_BALANCED = "NOT BALANCED"
# Both are shares of `_reference_magnitudes`. A sum within the second is rounding error, and is shown as zero.
BALANCE_TOLERANCE = 1e-6
NEGLIGIBLE_SUM = 1e-9
# Keeps the tolerance above zero in a case that has no forces at all. It is in the model's unit.
MIN_REFERENCE_FORCE = 1e-3

# Two-point Gauss quadrature on 0 to 1, where each point has the weight 1/2. It is exact for a linear load's moment.
_GAUSS_POINTS = 0.5 + np.array([-0.5, 0.5]) / np.sqrt(3)


def balance_table(result: dict[str, Any], curves: Curves) -> Table:
    """Two rows for each stable case: the sum of its loads, and the sum of its reactions with the verdict."""
    components = _components_checked(curves)
    checked = [FORCES.index(component) for component in components]
    load_sums, load_magnitudes = _applied_loads(curves)
    rows: list[list[Cell]] = []
    for case, load_sum, load_magnitude in zip(curves.cases, load_sums, load_magnitudes, strict=True):
        if case not in curves.stable_cases:
            continue
        entry = result["cases"][case]
        reactions = _resultants(_reactions(entry, curves))
        reaction_sum = reactions.sum(axis=0)
        reference = _reference_magnitudes(load_magnitude + np.abs(reactions).sum(axis=0), entry, curves)
        is_balanced = np.abs(load_sum + reaction_sum) <= BALANCE_TOLERANCE * reference
        verdict = "balanced" if is_balanced[checked].all() else NOT_BALANCED
        rows.append([case, "loads", *_without_noise(load_sum, reference)[checked].tolist(), ""])
        rows.append([case, "reactions", *_without_noise(reaction_sum, reference)[checked].tolist(), verdict])
    headers = [header_of(component, curves.context.scales) for component in components]
    return Table("Balance", ["case", "sum of", *headers, "check"], rows)


def unbalanced_cases(balance: Table) -> list[Cell]:
    """The ids of the cases that fail in a `balance_table`."""
    return [case for case, *_, verdict in balance.rows if verdict == NOT_BALANCED]


def _components_checked(curves: Curves) -> list[str]:
    is_space = curves.structure.is_space
    forces = ["fx", "fy", "fz"] if is_space else ["fx", "fy"]
    moments = ["mx", "my", "mz"] if is_space else ["mz"]
    if curves.model.analysis.second_order:
        return forces  # the moments balance on the deformed shape, and not on this one
    return forces + moments


def _resultants(loads: ConcentratedLoads) -> Array:
    """(loads, 6): the resultant of each load."""
    return np.hstack([loads.forces, loads.moments + np.cross(loads.places, loads.forces)])


def _applied_loads(curves: Curves) -> tuple[Array, Array]:
    """The sum of the resultants of each case's loads, and the sum of their magnitudes. Both are (cases, 6)."""
    factors = curves.loads.factors
    _, load_case_count = factors.shape
    sums = np.zeros((load_case_count, 6))
    magnitudes = np.zeros((load_case_count, 6))
    for load_case in range(load_case_count):
        groups = [
            concentrated_loads(curves, load_case),
            _lumped_distributed_loads(curves, load_case),
            _lumped_pressures(curves, load_case),
            _lumped_self_weight(curves, load_case),
        ]
        resultants = np.vstack([_resultants(loads) for loads in groups])
        sums[load_case] = resultants.sum(axis=0)
        magnitudes[load_case] = np.abs(resultants).sum(axis=0)
    return factors @ sums, np.abs(factors) @ magnitudes


def _lumped_distributed_loads(curves: Curves, load_case: int) -> ConcentratedLoads:
    """Each load per length as two forces, at its Gauss points."""
    loads = distributed_loads(curves, load_case)
    # A projected component acts on the element's length as seen along that component: L sin θ.
    direction_cosines = curves.elements.axes[loads.element, 0]
    sines = np.sqrt(np.abs(1 - direction_cosines**2))
    projection = np.where(loads.is_projected[:, None], sines, 1)
    loaded_length = np.diff(loads.extent) * curves.elements.length[loads.element, None]
    forces = loads.intensity_at(_GAUSS_POINTS) * (projection * loaded_length / 2)[:, None]
    return _forces_at(loads.places_at(_GAUSS_POINTS, curves), forces)


def _lumped_pressures(curves: Curves, load_case: int) -> ConcentratedLoads:
    """Each panel's pressure times its own area, at its centroid. Any load that missed the elements then shows."""
    pressures = panel_pressures(curves, load_case)
    centroids = np.array([pressure.outline.centroid for pressure in pressures])
    forces = np.array([pressure.per_area * pressure.outline.area for pressure in pressures])
    return _forces_at(centroids, forces)


def _lumped_self_weight(curves: Curves, load_case: int) -> ConcentratedLoads:
    structure = curves.structure
    places, weights = curves.lumped_weights()
    forces = np.zeros_like(places)
    forces[:, structure.up.axis] = -structure.up.sign * curves.loads.self_weight[load_case] * weights
    return _forces_at(places, forces)


def _forces_at(places: Array, forces: Array) -> ConcentratedLoads:
    """Forces with no moments. Both arrays are (..., 3)."""
    forces = forces.reshape(-1, 3)
    return ConcentratedLoads(places.reshape(-1, 3), np.hstack([forces, np.zeros_like(forces)]))


def _reactions(entry: dict[str, Any], curves: Curves) -> ConcentratedLoads:
    """The reactions that the result reports. `entry` is one of its cases."""
    nodes = [curves.context.row_numbers["nodes"][node] for node in entry["reactions"]]
    actions = [[reaction.get(component, 0) for component in FORCES] for reaction in entry["reactions"].values()]
    return ConcentratedLoads(curves.structure.coordinates[nodes], np.reshape(actions, (-1, 6)))


def _reference_magnitudes(external_magnitudes: Array, entry: dict[str, Any], curves: Curves) -> Array:
    """(6,): the size of a case's forces and moments, against which an error of balance is judged.

    `external_magnitudes` (6,) is the sum of the magnitudes of the resultants of its loads and reactions.
    """
    lever_arm = np.abs(curves.structure.coordinates).max()
    per_unit_force = np.array([1, 1, 1, lever_arm, lever_arm, lever_arm])
    external_force = (external_magnitudes / per_unit_force).max()
    # Heat and settlement have no resultant, so the forces in the elements count too.
    axial_force = max(max(-element["axial_min"], element["axial_max"]) for element in entry["elements"].values())
    reference: Array = (external_force + axial_force + MIN_REFERENCE_FORCE) * per_unit_force
    return reference


def _without_noise(resultant: Array, reference: Array) -> Array:
    return np.where(np.abs(resultant) > NEGLIGIBLE_SUM * reference, resultant, 0.0)
