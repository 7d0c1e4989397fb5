"""Mechanisms: movements that meet no resistance. They follow from the geometry alone, whatever the sections."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from structopt._arrays import Array, Index, Mask
from structopt._fem.assembly import Assembler
from structopt._fem.dofs import DofMap
from structopt._fem.elements import STRETCH_MODE, Elements
from structopt._fem.loading import AppliedLoads
from structopt._fem.solvers import SingularError, Solver
from structopt._fem.structure import FIRST_ROTATION

# A movement is a mechanism if its scaled strain energy is below this. Rounding leaves a mechanism near 1e-30, and a
# sound cantilever of a thousand elements has 1e-12.
MAX_MECHANISM_ENERGY = 1e-16
# The shifts σ to try in turn, until K + σ S can be factorised.
_SHIFTS = 10.0 ** np.arange(-15, 0)
_INVERSE_ITERATIONS = 4
# A load is rounding if it is below this fraction of the size of its case's loads.
_LOAD_ROUNDING = 1e-9
# How much a rotation counts in choosing the dof to report. A translation says more to the reader.
_ROTATION_WEIGHT = 1e-9


class MechanismError(Exception):
    """A node moves freely in one of its six directions. If `case` is given, that matters only because it loads it."""

    def __init__(self, node: int, direction: int, case: int | None = None) -> None:
        super().__init__(node, direction, case)
        self.node = node
        self.direction = direction
        self.case = case


class _SoftestMovement(NamedTuple):
    displacements: Array  # (node dofs,)
    is_mechanism: bool


def refuse_mechanism(dof_map: DofMap, elements: Elements, assembler: Assembler) -> None:
    """Raise MechanismError if the structure can move without strain. `elements` have no inner modes."""
    softest = _softest_movement(dof_map, elements, assembler, held_by_springs=None)
    if softest.is_mechanism:
        sizes = np.abs(softest.displacements)
        dof = np.where(dof_map.is_rotation, _ROTATION_WEIGHT * sizes, sizes).argmax()
        raise _error_at(dof_map, int(dof))


def refuse_unresisted_loads(dof_map: DofMap, applied: AppliedLoads) -> None:
    """Raise MechanismError if a load acts on an undefined dof or drives a spin."""
    unresisted = np.abs(dof_map.unresisted_loads(applied.forces))
    excess = unresisted - _LOAD_ROUNDING * applied.magnitude[:, None]
    if (excess > 0).any():
        case, dof = np.unravel_index(excess.argmax(), excess.shape)
        raise _error_at(dof_map, int(dof), int(case))


def pin_jointed_movement(dof_map: DofMap, elements: Elements, held_nodes: Index | None) -> Array:
    """(nodes, 3): a mix of all the mechanisms that there would be with pins for joints and no springs.

    The greatest translation is 1, or all are zero if there is no such mechanism. `elements` have no inner modes.
    """
    pinned, held_by_springs = dof_map.pin_jointed(held_nodes)
    softest = _softest_movement(pinned, elements, Assembler(pinned, elements), held_by_springs)
    by_node = softest.displacements.reshape(-1, len(dof_map.directions))
    movement = np.zeros((len(by_node), 3))
    if softest.is_mechanism:
        translations = by_node[:, dof_map.directions < FIRST_ROTATION]
        movement[:, : translations.shape[1]] = translations / np.abs(translations).max()
    return movement


def _error_at(dof_map: DofMap, dof: int, case: int | None = None) -> MechanismError:
    node, position = divmod(dof, len(dof_map.directions))
    return MechanismError(node, int(dof_map.directions[position]), case)


def _softest_movement(
    dof_map: DofMap, elements: Elements, assembler: Assembler, held_by_springs: Mask | None
) -> _SoftestMovement:
    """The lowest eigenvector of K u = λ S u, by inverse iteration. K and the diagonal S are free of sections and units.

    Its energy is summed from the deformations. Unlike a pivot, that stays far above rounding in a structure that is
    sound but slender. If dofs are `held_by_springs`, those take the place of the supports' springs, and only stretch
    counts as strain.
    """
    if not dof_map.transformation.unknown_count:
        return _SoftestMovement(np.zeros(dof_map.node_dof_count), is_mechanism=False)

    # With these stiffnesses, the energy is the sum of the squared strains and angles of bending and twist.
    mode_stiffness = np.ones(elements.compatibility.shape[:2])
    mode_stiffness[:, STRETCH_MODE] = elements.length**-2
    scale = _dof_scales(elements, mode_stiffness)
    supports = dof_map.supports
    springs = (scale[supports.dofs] * supports.vector**2).sum(axis=1) * ~supports.is_rigid
    diagonal = np.zeros_like(scale)
    if held_by_springs is not None:
        mode_stiffness[:, STRETCH_MODE + 1 :] = 0
        springs[:] = 0
        diagonal = scale * held_by_springs
    matrices = elements.matrices(mode_stiffness)
    factorize_with = partial(assembler.factorize_at_nodes, matrices, supports.spring_matrices(springs))
    solve = _factorize_shifted(factorize_with, diagonal, scale)

    # An irregular start has some of every mechanism in it, and is the same on each run.
    movement = np.cos(np.arange(len(scale)) ** 2.0 + 1) / np.sqrt(scale)
    for _ in range(_INVERSE_ITERATIONS):
        movement = solve(scale * movement)
        movement /= np.sqrt(scale @ movement**2)
    deformations = np.einsum("emd,ed->em", elements.compatibility, movement[elements.dofs])
    of_springs = springs @ supports.along_holds(movement) ** 2 + diagonal @ movement**2
    energy = (mode_stiffness * deformations**2).sum() + of_springs
    return _SoftestMovement(movement, is_mechanism=bool(energy < MAX_MECHANISM_ENERGY))


def _dof_scales(elements: Elements, mode_stiffness: Array) -> Array:
    """(node dofs,): the diagonal of K, summed over a node's translations and over its rotations.

    With one scale for all the translations of a node, a direction that has almost no stiffness still shows as soft.
    """
    element_diagonals = np.einsum("em,emd->ed", mode_stiffness, elements.compatibility**2)
    diagonal = np.bincount(elements.dofs.ravel(), element_diagonals.ravel(), elements.size)
    is_translation = elements.directions < FIRST_ROTATION
    is_same_kind = is_translation == is_translation[:, None]
    scale: Array = (diagonal.reshape(-1, len(is_translation)) @ is_same_kind).ravel()
    scale[scale == 0] = 1
    return scale


def _factorize_shifted(factorize_with: Callable[[Array], Solver], diagonal: Array, scale: Array) -> Solver:
    """Factorise K + σ S, with the least shift σ that makes it positive definite."""
    for shift in _SHIFTS:
        try:
            return factorize_with(diagonal + shift * scale)
        except SingularError:
            continue
    raise SingularError
