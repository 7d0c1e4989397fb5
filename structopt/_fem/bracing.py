"""Which tension-only bars can be counted on when a structure starts to sway."""

from typing import Protocol

import numpy as np
from scipy.spatial import KDTree

from structopt._arrays import Array, Index, Mask
from structopt._fem.equations import Solver
from structopt._fem.response import Response
from structopt._fem.structure import COMPLIANCES, Structure

# A slack bar keeps this share of its stiffness, which holds a bay whose braces are all slack in its place.
SLACK = 1e-8


class Factorizing(Protocol):
    def factorize(self, matrices: Array, diagonal: Array) -> Solver: ...


def mode_stiffness(response: Response) -> Array:
    """(..., elements, modes), as if no bar were slack."""
    loading = response.loading
    return loading.elements.stiffness(
        slice(None), response.section_constants[..., loading.structure.section, COMPLIANCES]
    )


def crossing_partners(structure: Structure) -> Index:
    """For each tension-only bar, the one that it crosses near both their middles, or -1."""
    partner, bars = np.full(len(structure.ends), -1), np.flatnonzero(structure.is_tension_only)
    if len(bars) > 1:
        ends = structure.coordinates.real[structure.ends[bars]]
        chord = ends[:, 1] - ends[:, 0]
        length = np.linalg.norm(chord, axis=1)
        distance, near = KDTree(ends.mean(axis=1)).query(ends.mean(axis=1), k=2)
        other = np.where(near[:, 0] == np.arange(len(bars)), near[:, 1], near[:, 0])
        crosses = np.abs((chord * chord[other]).sum(axis=1)) < 0.999 * length * length[other]
        crosses &= (distance[:, 1] < 0.15 * length) & (other[other] == np.arange(len(bars)))
        partner[bars[crosses]] = bars[other[crosses]]
    return partner


def catching_bars(system: Factorizing, response: Response, is_slack: Mask) -> tuple[Mask, Mask]:
    """The slack bars that would catch a sway one way, and those that would catch it the other way.

    A bar whose bay is held by a taut one is in neither, so that no bay counts two braces.
    """
    loading = response.loading
    structure, elements, stiffness = loading.structure, loading.elements, mode_stiffness(response)
    # Any uneven push will do that racks every bay.
    by_node = np.outer(1.5 + np.cos(np.arange(len(structure.coordinates)) ** 2.0), [1, 0.618, 0.05, 0, 0, 0])
    push = np.zeros(elements.size)
    push[: loading.node_dofs] = by_node[:, elements.directions].ravel()

    def stretch(soft: Mask) -> Array:
        movement = system.factorize(elements.matrices(stiffness * np.where(soft, SLACK, 1)[:, None]), loading.springs)(
            push
        )
        lengthening: Array = np.einsum("ed,ed->e", elements.compatibility[:, 0], movement[elements.dofs])
        return lengthening

    racked, partner = stretch(structure.is_tension_only), crossing_partners(structure)
    is_paired = partner >= 0
    is_needed = is_slack & np.where(is_paired, is_slack[partner], np.abs(stretch(is_slack)) > 0.9 * np.abs(racked))
    strain = racked / elements.length
    lead = strain - np.where(is_paired, strain[partner], 0)
    is_first = (lead > 0) | ((lead == 0) & (np.arange(len(lead)) < partner))
    return is_needed & is_first, is_needed & ~is_first


def buckling_shares(system: Factorizing, response: Response, case: int) -> list[Array]:
    """The share of each element's stiffness that resists buckling: once, or once for each way of swaying."""
    share = (
        np.ones(len(response.loading.all_elements))
        if response.stiffness_fractions is None
        else response.stiffness_fractions[case]
    )
    loading = response.loading
    if not loading.structure.is_tension_only.any():
        return [share]
    # A bar with no force would go slack at once.
    force = response.axial_force(loading.all_elements, np.full(len(share), case))
    is_slack = loading.structure.is_tension_only & (force <= response.force_noise(case))
    ways = catching_bars(system, response, is_slack) if is_slack.any() else ()
    return (
        [np.where(way, 1.0, np.where(is_slack, SLACK, 1.0)) for way in ways]
        if any(way.any() for way in ways)
        else [share]
    )


def vibration_share(response: Response) -> Array:
    """Of a crossed pair, one works at a time, so the weaker is counted. Other tension-only bars are taken as taut."""
    stiffness, partner = mode_stiffness(response)[:, 0], crossing_partners(response.loading.structure)
    ratio = np.where(partner >= 0, stiffness / stiffness[partner], 0)
    section = response.loading.structure.section
    is_twin = (np.abs(ratio - 1) < 1e-9) & (section == section[partner])
    is_stronger = (ratio > 1) | ((ratio == 1) & (np.arange(len(ratio)) < partner))
    return np.where(is_twin, 0.5, np.where(is_stronger, SLACK, 1.0))
