"""Lateral-torsional buckling of a wide I that is bent about its minor axis."""

from structopt._codes.common import NOISE
from structopt._codes.eurocode.buckling import IMPERFECTION_FACTORS, ColumnResistances, euler_force, reduction_factor
from structopt._codes.eurocode.lateral_buckling import BeamResistances
from structopt._codes.eurocode.settings import Settings
from structopt._codes.inputs import Actions, SteelSection
from structopt._codes.wide_i import is_any_wide, unbraced_across_depth, wide_share
from structopt._sections.terms import Value, named, number_of, sqrt, where

# C2 for a load on top, between those of a uniform and of a central load. With C1 = 1 it is safe for both.
_LOAD_HEIGHT_FACTOR = 0.5


def wide_i_ratio(
    section: SteelSection, actions: Actions, settings: Settings, columns: ColumnResistances, beam: BeamResistances
) -> Value:
    """Mz,Ed/Mb,z,Rd on curve d, for a uniform moment. It is zero for any other section.

    Annex B does not foresee this buckling, so the forces that push the member the same way are added in full.
    """
    if not is_any_wide(section):
        return 0.0
    characteristic = (section.z_minor if beam.is_plastic else section.w_minor) * section.fy
    slenderness = named("λLT,z", sqrt(characteristic / _critical_moment(section, actions, settings)))
    chi = named("χLT,z", reduction_factor("LT,z", slenderness, IMPERFECTION_FACTORS["d"]))
    resistance = named("Mb,z,Rd", chi * characteristic / settings.gamma_m1, "moment", "(6.55)")
    bending = actions.moment_minor / resistance
    others = actions.member_compression / columns.major.resistance + actions.moment_major / beam.major
    ratio = where(number_of(others) > NOISE, bending + others, bending)
    return where(number_of(bending) > NOISE, wide_share(section) * ratio, 0)


def _critical_moment(section: SteelSection, actions: Actions, settings: Settings) -> Value:
    force = named("Ny", euler_force(section, section.i_major, unbraced_across_depth(actions)), "force")
    torsion_term = section.cw / section.i_major + section.G * section.j / force
    lever_arm = sqrt(torsion_term)
    if settings.load_height == "top":
        height = named("C2·yg", _LOAD_HEIGHT_FACTOR * section.b / 2, "length", "load on the tips of the flanges")
        lever_arm = sqrt(torsion_term + height**2) - height
    return named("Mcr,z", force * lever_arm, "moment", "fork ends")
