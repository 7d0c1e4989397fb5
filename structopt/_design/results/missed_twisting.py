"""What limits on stress and on flexural buckling miss: a section with no double symmetry also buckles by twisting.

The ends of each member are taken as forks, and its greatest compression as acting all along it.
"""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from structopt._arrays import Array, Index
from structopt._design.results.elastic_beams import steel_sections
from structopt._design.results.missed_buckling import LEAST_FACTOR
from structopt._design.verification import VerificationAnalysis
from structopt._errors import Fault, quoted
from structopt._fem.polynomials import evaluate
from structopt._fem.structure import AXIAL, MOMENT_Z
from structopt._limits.core.coverage import covered_by
from structopt._limits.core.scope import LimitScope
from structopt._limits.core.state import DesignState

if TYPE_CHECKING:
    from structopt._codes.inputs import SteelSection

_STATIONS = np.linspace(0, 1, 9)
# Restraints that are closer than this fraction of the member are taken at that spacing.
_LEAST_SPACING = 1e-3


def missed_twisting(verification: VerificationAnalysis, scopes: list[LimitScope]) -> Iterator[Fault]:
    """One warning, for the member that twists at the lowest factor below its load."""
    context = scopes[0].context
    structure = context.structure
    families = context.sections.families
    can_twist = np.array([all(one.steel and not one.is_doubly_symmetric for one in options) for options in families])
    is_suspect = can_twist[structure.section] & ~structure.is_tension_only & (context.members.columns["unbraced"] != 0)
    if not is_suspect.any():
        return
    is_suspect &= ~covered_by(context, lambda limit: limit.type == "code")
    state = verification.trial.state
    # By member: its lowest factor, with the case and the limit.
    lowest: dict[int, tuple[float, int, int]] = {}
    # The warning goes to a limit on buckling if there is one, since that is the one that misleads.
    for scope in sorted(scopes, key=lambda scope: scope.limit.type == "stress"):
        elements = scope.elements[is_suspect[scope.elements]]
        for case in scope.cases.ravel().tolist() if len(elements) else ():
            element, inverse = _inverse_factors(scope, state, elements, case)
            for position in np.flatnonzero(inverse * LEAST_FACTOR > 1).tolist():
                member = int(context.members.first_element[element[position]])
                factor = float(1 / inverse[position])
                if member not in lowest or factor < lowest[member][0]:
                    lowest[member] = factor, case, scope.index
    if not lowest:
        return
    member = min(lowest, key=lowest.__getitem__)
    factor, case, limit = lowest[member]
    others = f", and {len(lowest) - 1} more below their load" if len(lowest) > 1 else ""
    yield Fault(
        ("limits", limit),
        f"this limit is met, but {context.members.name(member)} buckles by twisting at {factor:.2g} times the load of "
        f"case {quoted(context.cases[case])}{others}. Its shear centre is off its centroid, which this limit leaves "
        'out. If something holds it, give its unbraced length. Otherwise add a limit of the type "code".',
    )


def _inverse_factors(scope: LimitScope, state: DesignState, elements: Index, case: int) -> tuple[Index, Array]:
    """For each segment of these elements: its element, and one over its buckling factor."""
    context = scope.context
    segments = context.loading.load_segments
    _, segment = segments.of(elements)
    element = segments.element[segment]
    stations = segments.start[segment, None] + (segments.end - segments.start)[segment, None] * _STATIONS
    diagrams = state.response.internal_forces(segment, np.full(len(segment), case))
    compression = -evaluate(diagrams[:, AXIAL], stations)
    moment = evaluate(diagrams[:, MOMENT_Z], stations)

    columns = context.members.columns
    length = context.lengths.member[element]
    bay = np.clip(np.nan_to_num(columns["unbraced"][element], nan=np.inf), _LEAST_SPACING * length, length)
    k_major, k_minor = (np.nan_to_num(columns[name][element], nan=1.0) for name in ("k_major", "k_minor"))
    lengths = np.stack([k_major * length, k_minor * bay, bay])

    inverse = np.zeros(len(segment))
    for items, section, units in steel_sections(context, state, context.structure.section[element]):
        inverse[items] = _of_one_family(
            section,
            lengths[:, items] * units.per_model_unit("length"),
            compression[items] * units.per_model_unit("force"),
            moment[items] * units.per_model_unit("moment"),
            checks_flexure=scope.limit.type != "stress",
        )
    return element, inverse


def _of_one_family(
    section: "SteelSection", lengths: Array, compression: Array, moment: Array, checks_flexure: bool
) -> Array:
    """(items,), from the lengths for the major axis, the minor axis and twist, and forces (items, stations)."""
    from structopt._codes.twisting import flexural_torsional_load, polar_radius_squared, torsional_rigidity

    rigidity = torsional_rigidity(section, lengths[2])
    radius_squared = polar_radius_squared(section)
    # A moment that compresses the stem of a tee, or the long leg of an angle, works on its twist as a force does.
    on_twist = compression.T * radius_squared + moment.T * section.beta
    by_twist_alone = on_twist.max(axis=0) / rigidity

    greatest = compression.max(axis=1)
    euler_loads = np.pi**2 * section.E * np.stack([section.i_major, section.i_minor]) / lengths[:2] ** 2
    # A limit that finds flexure alone to hold knows more of the member. Where none does, that has its own warning.
    flexure_holds = checks_flexure | (euler_loads.min(axis=0) >= greatest)
    major, minor = np.maximum(euler_loads, greatest)
    with_flexure = flexure_holds * greatest / flexural_torsional_load(section, major, minor, rigidity / radius_squared)
    inverse: Array = np.maximum(by_twist_alone, with_flexure)
    return inverse
