"""Tension (6.2.3), with the rules of EN 1993-1-8 for angles that are connected by one leg and for threads."""

import numpy as np

from structopt._codes.eurocode.settings import Settings
from structopt._codes.inputs import Actions, Ratio, SteelSection
from structopt._codes.net_section import EndConnection, threaded_area
from structopt._sections.terms import Value, interpolate, maximum, minimum, named, number_of, where

# In diameters of the hole: the least edge distance e2 of EN 1993-1-8 Table 3.3.
LEAST_EDGE_DISTANCE = 1.2


def tension_ratios(section: SteelSection, actions: Actions, settings: Settings) -> list[Ratio]:
    """Rupture is not checked where fu is not known."""
    area = section.area
    rupture = 0.9 * actions.net_area_ratio * section.area * section.fu / settings.gamma_m2
    rupture = named("Nu,Rd", rupture, "force", "(6.7)")
    if np.any(actions.is_threaded):
        of_thread = 0.9 * threaded_area(section) * section.fu / settings.gamma_m2
        of_thread = named("Ft,Rd", of_thread, "force", "EN 1993-1-8 Table 3.4")
        rupture = where(actions.is_threaded & ~actions.has_net_area_ratio, of_thread, rupture)
    elif section.steel.connected_part is not None:
        connection = EndConnection(section, actions)
        if connection.part.other_leg is None:
            at_connection = _with_shear_lag(section, settings, connection)
        else:
            effective_area = _area_of_angles(section, connection)
            area = where(connection.has_shear_lag, effective_area, area)
            at_connection = _angles_by_one_leg(section, actions, settings, connection, effective_area)
        rupture = where(connection.has_shear_lag, at_connection, rupture)
    yielding = named("Npl,Rd", area * section.fy / settings.gamma_m0, "force", "(6.6)")
    return [
        Ratio("tension, yielding", "6.2.3", actions.tension / yielding),
        Ratio("tension, rupture", "6.2.3", where(number_of(section.fu) > 0, actions.tension / rupture, 0)),
    ]


def _with_shear_lag(section: SteelSection, settings: Settings, connection: EndConnection) -> Value:
    """EN 1993-1-8 3.10.3(1) asks for the eccentricity of a tee or a channel, and gives no rule. This is AISC's."""
    shear_lag = named("U", connection.shear_lag_factor(), note="AISC Table D3.1")
    resistance = 0.9 * shear_lag * connection.net_area(section.area) * section.fu / settings.gamma_m2
    return named("Nu,Rd", resistance, "force", "(6.7)")


def _area_of_angles(section: SteelSection, connection: EndConnection) -> Value:
    """One that is connected by its shorter leg counts as an equal angle of that leg."""
    part = connection.part
    of_one = part.thickness * (2 * part.width - part.thickness)
    equal = named("A,eq", of_one if part.plates == 1 else part.plates * of_one, "area", "EN 1993-1-8 3.10.3(2), 4.13")
    return where(number_of(part.other_leg) > number_of(part.width), equal, section.area)


def _angles_by_one_leg(
    section: SteelSection, actions: Actions, settings: Settings, connection: EndConnection, area: Value
) -> Value:
    """Nu,Rd. A pair counts as two single angles."""
    part = connection.part
    bolts = number_of(actions.bolts)
    strength = section.fu / settings.gamma_m2
    edge_distance = named("e2", LEAST_EDGE_DISTANCE * connection.hole, "length", "the least allowed")
    of_one = 2 * (edge_distance - 0.5 * connection.hole) * part.thickness * strength
    with_one_bolt = of_one if part.plates == 1 else part.plates * of_one

    at_close_pitch = where(bolts > 2, 0.5, 0.4)
    by_pitch = interpolate(at_close_pitch, 0.7, actions.pitch / connection.hole, 2.5, 5)
    beta = where(number_of(actions.pitch) > 0, minimum(maximum(by_pitch, at_close_pitch), 0.7), at_close_pitch)
    beta = named("β", beta, note="EN 1993-1-8 Table 3.8")
    bolted = where(bolts > 1, beta * connection.net_area(area) * strength, with_one_bolt)
    bolted = named("Nu,Rd", bolted, "force", "EN 1993-1-8 3.10.3")
    return where(connection.is_bolted, bolted, named("Nu,Rd", 0.9 * area * strength, "force", "(6.7)"))
