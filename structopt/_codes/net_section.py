"""What holes, threads and shear lag leave of a section at its ends, in the terms that all the codes share."""

from typing import Any

import numpy as np

from structopt._codes.common import is_compressed
from structopt._codes.inputs import BOLTED, CONCENTRIC, NOT_GIVEN, WELDED, Actions, Range, SteelSection
from structopt._sections.steel import LEAST_PITCH, SHORT_LEG, ConnectedPart
from structopt._sections.terms import Value, maximum, minimum, named, number_of, plain, solved, sqrt, where

# In mm: the hole that is assumed where the model gives none and there is room for it. It takes M27, or a 1 in bolt.
ASSUMED_HOLE = 30.0
# In diameters of the hole: the flat width that it needs for its edge distance and its nut.
ROOM_PER_HOLE = 2.0

# In mm: by the pitch of a coarse ISO metric thread, the diameters that have it. Over M64 the pitch stays at 6.
_COARSE_THREADS = {
    0.0: (0,),
    0.5: (3,),
    0.7: (4,),
    0.8: (5,),
    1.0: (6,),
    1.25: (8,),
    1.5: (10,),
    1.75: (12,),
    2.0: (14, 16),
    2.5: (18, 22),
    3.0: (24, 27),
    3.5: (30, 33),
    4.0: (36, 39),
    4.5: (42, 45),
    5.0: (48, 52),
    5.5: (56, 60),
    6.0: (64, 1000),
}
_PITCHES, _DIAMETERS = np.array([(pitch, size) for pitch, sizes in _COARSE_THREADS.items() for size in sizes]).T


class EndConnection:
    """The connections of members of a family that has a `connected_part`.

    One that is not given is taken as two bolts, and on a single angle as being in its shorter leg.

    Attributes:
        part: What is connected.
        is_bolted: Whether it has holes.
        has_shear_lag: Whether only that part is connected, and the model gives no `net_area_ratio` for the effect.
        hole: The diameter of the holes.
        pitch: That of the bolts, or zero if nothing is known of it.
    """

    def __init__(self, section: SteelSection, actions: Actions) -> None:
        assert section.steel.connected_part is not None
        self._section = section
        self._actions = actions
        is_unknown = actions.connection == NOT_GIVEN
        leg = np.where(is_unknown & (not section.family.mirror_axes), SHORT_LEG, actions.connected_leg)
        self.part: ConnectedPart = section.steel.connected_part(section, leg)
        self.is_bolted: Any = is_unknown | (actions.connection == BOLTED)
        self.has_shear_lag: Any = (actions.connection != CONCENTRIC) & ~actions.has_net_area_ratio
        assumed = minimum(self.part.room / ROOM_PER_HOLE, ASSUMED_HOLE * section.millimeter)
        self.hole: Value = where(
            number_of(actions.hole) > 0, actions.hole, named("dh,max", assumed, "length", "assumed")
        )
        self.pitch: Value = where(number_of(actions.pitch) > 0, actions.pitch, LEAST_PITCH * actions.hole)

    def net_area(self, area: Value, allowance: float = 0.0) -> Value:
        """What the holes leave of an area, if each is taken as wider by the `allowance`."""
        width = self.hole + allowance if allowance else self.hole
        of_one = width * self.part.thickness
        lost = of_one if self.part.holes == 1 else self.part.holes * of_one
        # The floor is for holes that do not fit, where a search still needs a ratio.
        net = where(number_of(lost) < 0.99 * number_of(area), area - lost, area / 100)
        return named("An", where(self.is_bolted, net, area), "area", "net")

    def shear_lag_factor(self) -> Value:
        """U of AISC Table D3.1: cases 2 and 4, and never less than the connected share of the area."""
        part = self.part
        actions = self._actions
        connected_area = part.width * part.thickness
        least = (connected_area if part.plates == 1 else part.plates * connected_area) / self._section.area
        length = where(self.is_bolted, (actions.bolts - 1) * self.pitch, actions.weld_length)
        length = named("l", length, "length", "of the connection")
        by_length = 1 - part.eccentricity / length
        of_welds = 3 * length**2 / (3 * length**2 + part.width**2) * by_length
        by_length = where(actions.connection == WELDED, of_welds, by_length)
        return where(number_of(length) > 0, maximum(by_length, least), least)


def connection_ranges(section: SteelSection, actions: Actions) -> list[Range]:
    """Holes must fit, and a threaded rod must not be pushed."""
    if section.steel.connected_part is not None:
        room = section.steel.connected_part(section, actions.connected_leg).room
        crowding = where(actions.connection == BOLTED, ROOM_PER_HOLE * actions.hole / room, 0)
        return [Range("its holes do not fit: each needs a flat of twice its diameter", crowding)]
    if section.steel.may_be_threaded and not section.steel.is_tension_only:
        stress_ratio = actions.member_compression / (section.area * section.fy)
        excess = where(actions.is_threaded & is_compressed(section, actions), 1.01 + stress_ratio, 0)
        return [Range("a threaded rod takes no compression; give it the type tension", excess)]
    return []


def threaded_area(section: SteelSection) -> Value:
    """As of a coarse ISO thread on a round bar. Between the standard sizes, the pitch is interpolated."""
    diameter = named("d", sqrt(4 * section.area / np.pi), "length")
    in_mm = plain(diameter) / section.millimeter
    below = np.clip(np.searchsorted(_DIAMETERS, np.real(in_mm)) - 1, 0, len(_DIAMETERS) - 2)
    slope = (np.diff(_PITCHES) / np.diff(_DIAMETERS))[below]
    pitch = (_PITCHES[below] + slope * (in_mm - _DIAMETERS[below])) * section.millimeter
    pitch = named("P", solved("coarse pitch", pitch, [diameter]), "length", "ISO 261")
    return named("As", np.pi * (diameter - 0.9382 * pitch) ** 2 / 4, "area", "of the thread")
