"""Tension (D2, D3), and threaded rods (J3.7)."""

import numpy as np

from structopt._codes.aisc.strength import Method
from structopt._codes.inputs import Actions, Ratio, SteelSection
from structopt._codes.net_section import EndConnection
from structopt._sections.terms import Value, maximum, named, number_of, where

# The rupture strength of a steel whose Fu is not known.
_UNLIMITED_STRENGTH = 1e30
# Table J3.2 gives a threaded part this share of Fu, on its unthreaded area.
_THREADED_SHARE = 0.75
# In mm: the 1/16 in that B4.3b adds to the width of a hole. It is not rounded, so that units do not change a verdict.
_HOLE_DAMAGE = 25.4 / 16


def tension_ratios(section: SteelSection, actions: Actions, method: Method) -> list[Ratio]:
    yielding = named("Tn,y", section.fy * section.area, "force", "D2-1")
    rupture = named("Tn,u", _rupture_strength(section, actions), "force", "D2-2")
    rupture = where(number_of(section.fu) > 0, rupture, _UNLIMITED_STRENGTH)
    available_yielding = method.available("Tc,y", yielding, "force")
    available_rupture = method.available("Tc,u", rupture, "force", phi=0.75, omega=2.0)
    return [
        Ratio("tension, yielding", "D2", actions.tension / available_yielding),
        Ratio("tension, rupture", "D2", actions.tension / available_rupture),
    ]


def _rupture_strength(section: SteelSection, actions: Actions) -> Value:
    as_given = section.fu * actions.net_area_ratio * section.area
    if np.any(actions.is_threaded):
        of_thread = named("Rn", _THREADED_SHARE * section.fu * section.area, "force", "J3.7, on a thread")
        return where(actions.is_threaded & ~actions.has_net_area_ratio, of_thread, as_given)
    if section.steel.connected_part is None:
        return as_given

    connection = EndConnection(section, actions)
    net_area = connection.net_area(section.area, _HOLE_DAMAGE * section.millimeter)
    shear_lag = connection.shear_lag_factor()
    if connection.part.other_leg is not None:
        bolts = number_of(actions.bolts) * connection.is_bolted
        of_case_8 = where(bolts >= 4, 0.8, 0.6)
        shear_lag = where(bolts >= 3, maximum(shear_lag, of_case_8), shear_lag)
    shear_lag = named("U", shear_lag, note="Table D3.1")
    effective_area = named("Ae", shear_lag * net_area, "area", "D3-1")
    return where(connection.has_shear_lag, section.fu * effective_area, as_given)
