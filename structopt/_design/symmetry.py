"""Finds the members that are alike by symmetry, in their geometry and in their forces.

Every symmetry of a structure leaves its centroid where it is. So alike members have ends at the same distances from
it, whether they are mirrored or turned through any angle.
"""

from collections import defaultdict

import numpy as np

from structopt._arrays import Array, Index
from structopt._design.results.cases import force_range
from structopt._design.verification import VerificationAnalysis
from structopt._fem.structure import AXIAL, MOMENT_Y, MOMENT_Z
from structopt._limits.registry import cases_of
from structopt._model.model import Model
from structopt._schema.members import MEMBER_COLUMNS

# Of the size of the structure, and of the greatest force in a section. They allow for rounded coordinates and loads.
_SAME_DISTANCE = 2e-4
_SAME_FORCE = 2e-3


def alike_members(design: VerificationAnalysis) -> Index:
    """(elements,): a number that is the same for the elements of one member and section, and of those like them."""
    context = design.context
    structure = context.structure
    piece_keys = np.column_stack([context.members.first_element, structure.section])
    _, first, piece = np.unique(piece_keys, axis=0, return_index=True, return_inverse=True)
    piece = piece.ravel()

    def greatest_in_piece(values: Array) -> Array:
        greatest = np.full((len(first), values.shape[1]), -np.inf)
        np.maximum.at(greatest, piece, values)
        return greatest

    distances = np.linalg.norm(structure.end_points - structure.end_points.mean(axis=(0, 1)), axis=-1)
    of_elements = np.column_stack([distances.max(axis=1), -distances.min(axis=1)])
    lengths = np.bincount(piece, context.analysis.elements.length)
    geometry = np.column_stack([greatest_in_piece(of_elements), lengths]) / (_SAME_DISTANCE * distances.max())
    forces = greatest_in_piece(_envelopes(design))

    pieces_by_kind = defaultdict(list)
    columns_of = {chain.elements[0]: chain.columns for chain in context.member_chains}
    for number, element in enumerate(first.tolist()):
        columns = columns_of.get(int(context.members.first_element[element]), {})
        given = tuple(columns.get(name) for name in MEMBER_COLUMNS if name != "cantilever")
        pieces_by_kind[structure.section[element], structure.is_frame[element], given].append(number)

    like = np.arange(len(first))
    for numbers in map(np.array, pieces_by_kind.values()):
        force_scale = _SAME_FORCE * np.abs(forces[numbers]).max(initial=0) or 1.0
        like[numbers] = numbers[_first_alike(np.hstack([geometry[numbers], forces[numbers] / force_scale]))]
    return _joined_as_given(like[piece], context.model)


def _joined_as_given(alike: Index, model: Model) -> Index:
    """A member of another program's file has one size, though joints divide it."""
    number_of = {element.id: number for number, element in enumerate(model.elements)}
    for member in model._source.split_members:
        own = alike[[number_of[element] for element in member]]
        alike[np.isin(alike, own)] = own.min()
    return alike


def _envelopes(design: VerificationAnalysis) -> Array:
    """(elements, n): in each limit's cases, the greatest tension, compression, and moments over the length."""
    context = design.context
    elements = context.loading.all_elements
    case_sets = {tuple(cases_of(limit, context.model)) for limit in context.model.limits} - {()}
    by_case = {}
    for name in {name for names in case_sets for name in names}:
        least, greatest = force_range(design.state.response, elements, context.row_numbers["cases"][name])
        moments = np.maximum(-least, greatest)[:, [MOMENT_Y, MOMENT_Z]] / context.lengths.member[:, None]
        by_case[name] = np.column_stack([greatest[:, AXIAL], -least[:, AXIAL], moments])
    envelopes = [np.max([by_case[name] for name in names], axis=0) for names in sorted(case_sets)]
    return np.hstack([np.zeros((len(elements), 0)), *envelopes])


def _first_alike(marks: Array) -> Index:
    """For each row, the first whose every entry is within 1 of its own."""
    first = np.full(len(marks), -1)
    for row in range(len(marks)):
        if first[row] < 0:
            first[(first < 0) & (np.abs(marks - marks[row]).max(axis=1) <= 1)] = row
    return first
