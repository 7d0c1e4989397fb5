"""The elastic critical moment Mcr for lateral-torsional buckling, which the standard leaves to the designer."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from structopt._arrays import Array
from structopt._codes.common import NOISE, moment_gradient_factor
from structopt._codes.eurocode import twist_modes
from structopt._codes.eurocode.buckling import euler_force
from structopt._codes.eurocode.moment_factors import correction_factor
from structopt._codes.eurocode.settings import Settings
from structopt._codes.inputs import Actions, SteelSection
from structopt._codes.moment_samples import POINTS
from structopt._codes.monosymmetry import angle_critical_moment, tee_critical_moment
from structopt._sections.terms import Value, minimum, named, number_of, plain, sqrt, tabulated, where

# A length with a free end whose mode is not worked out buckles, if loaded on top, as a span this many times as long.
_TOP_LOADED_CANTILEVER_FACTOR = 2.5
# A span buckles, if loaded on top, as one this many times as long plus twice its depth (BS 5950-1, Table 13).
_TOP_LOADED_SPAN_FACTOR = 1.2


class CriticalMoment(NamedTuple):
    """Mcr about the major axis, and the factor kc of Table 6.6 for the same moment diagram."""

    moment: Value
    kc: Value


def critical_moment(section: SteelSection, actions: Actions, settings: Settings) -> CriticalMoment:
    """Mcr = C1 Nz (√(Iw/Iz + G It/Nz + (C2 zg)²) − C2 zg), where Nz = π² E Iz/L²."""
    is_on_top = settings.load_height == "top"
    is_bent = np.abs(number_of(actions.segment_diagram.peak)) > NOISE * number_of(section.fy * section.w_major)
    diagram_counts = actions.has_diagram & is_bent
    c1 = moment_gradient_factor(actions, where(diagram_counts, actions.c1, 1))
    has_given_c1 = number_of(actions.cb) > 0
    kc_of_given_c1 = minimum(1 / sqrt(actions.cb), 1)
    kc_of_diagram = where(diagram_counts, correction_factor(actions.segment_diagram, actions.c1), 1)
    kc = named("kc", where(has_given_c1, kc_of_given_c1, kc_of_diagram), note="Table 6.6")

    if section.eurocode.lateral_buckling in ("tee", "angle"):
        return CriticalMoment(_of_tee_or_angle(section, actions, c1, is_on_top), kc)

    length = actions.unbraced
    c2_zg = 0.0
    if is_on_top:
        length = where(actions.has_free_end, _TOP_LOADED_CANTILEVER_FACTOR * length, length)
        is_span = is_bent & ~actions.has_free_end & (number_of(actions.unbraced) > 0)
        zg = named("zg", section.h / 2, "length", "load on the upper flange")
        c2_zg = where(is_span, _c2_of_span(section, actions, is_span) * zg, 0)

    is_cantilever = is_bent & ~has_given_c1 & (number_of(actions.cantilever_length) > 0)
    if np.any(is_cantilever):
        length = where(is_cantilever, actions.cantilever_length, length)
        c1 = where(is_cantilever, _c1_of_cantilever(section, actions, is_cantilever, is_on_top), c1)

    nz = named("Nz", euler_force(section, section.i_minor, length), "force")
    torsion_term = section.G * section.j / nz
    if section.steel.warps:
        torsion_term = section.cw / section.i_minor + torsion_term
    lever_arm = where(number_of(c2_zg) > 0, sqrt(torsion_term + c2_zg**2) - c2_zg, sqrt(torsion_term))
    return CriticalMoment(named("Mcr", c1 * nz * lever_arm, "moment"), kc)


def _of_tee_or_angle(section: SteelSection, actions: Actions, c1: Value, is_on_top: bool) -> Value:
    """Their formulas have no term for the height of the load, so one on top lengthens the member instead."""
    length = actions.unbraced
    if is_on_top:
        of_span = _TOP_LOADED_SPAN_FACTOR * length + 2 * section.h
        length = where(actions.has_free_end, _TOP_LOADED_CANTILEVER_FACTOR * length, of_span)
    if section.eurocode.lateral_buckling == "tee":
        return tee_critical_moment(section, actions, length)
    return angle_critical_moment(section, actions, length, c1, actions.compressed_side)


def _c2_of_span(section: SteelSection, actions: Actions, is_wanted: Any) -> Value:
    """The C2 with which the formula gives the moment at which this section buckles, under loads on its top."""
    warping, height = _proportions(section, actions.unbraced)
    c1_on_top = _solved(twist_modes.top_loaded_span_c1, is_wanted, actions, warping, height)
    share = np.minimum(c1_on_top / plain(actions.c1), 1)
    c2 = sqrt(1 + np.pi**2 * warping) * (1 - share**2) / (2 * np.pi * height * share)
    return tabulated("C2", c2, "from the buckling mode with the loads on top", like=section.h)


def _c1_of_cantilever(section: SteelSection, actions: Actions, is_wanted: Any, is_on_top: bool) -> Value:
    """It holds the effect of the height of the loads."""
    warping, height = _proportions(section, actions.cantilever_length)
    cannot_warp = actions.is_built_in & np.bool_(section.steel.warps)

    def with_root(is_built_in: bool) -> Array:
        solve = partial(twist_modes.cantilever_c1, is_built_in=is_built_in)
        return _solved(solve, is_wanted & (cannot_warp == is_built_in), actions, warping, height * is_on_top)

    c1: Value = np.where(cannot_warp, with_root(True), with_root(False))
    root = "built in" if np.all(cannot_warp) else "free to warp"
    loads = ", and loads on top" if is_on_top else ""
    return tabulated("C1", c1, f"from the cantilever's buckling mode, with its root {root}{loads}", like=section.h)


def _proportions(section: SteelSection, length: Value) -> tuple[Array, Array]:
    """a² and ε of `twist_modes`, for loads on the upper flange."""
    torsion = section.G * section.j
    warping = section.E * section.cw / (torsion * length**2)
    height = section.h / (2 * length) * sqrt(section.E * section.i_minor / torsion)
    return plain(warping) * section.steel.warps, plain(height)


def _solved(solve: Callable[..., Array], is_wanted: Any, actions: Actions, warping: Array, height: Array) -> Array:
    """C1 from a mode, for only the items that need it, since it costs more than all their other rules. Else 1."""
    samples = np.moveaxis(np.atleast_1d(actions.segment_samples), 0, -1)
    values = np.broadcast_arrays(samples[..., 0], is_wanted, actions.has_upper_flange, warping, height)
    is_chosen = values[1]
    c1 = np.ones(is_chosen.shape, dtype=np.result_type(*values))
    if is_chosen.any():
        diagrams = np.broadcast_to(samples, (*c1.shape, len(POINTS)))[is_chosen].T
        c1[is_chosen] = solve(diagrams, *(value[is_chosen] for value in values[2:]))
    return c1
