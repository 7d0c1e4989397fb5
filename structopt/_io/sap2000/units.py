"""SAP2000's units, and those of the model that is made from its file."""

import re
from typing import NamedTuple

from structopt._errors import quoted
from structopt._io.sap2000.tables import RowError
from structopt._schema.settings import GRAVITY, KILOGRAMS, METERS, NEWTONS

# Our name for each force, and the size of SAP2000's in that.
_FORCES = {
    "n": ("N", 1.0),
    "kn": ("kN", 1.0),
    "kip": ("kip", 1.0),
    "lb": ("lbf", 1.0),
    "kgf": ("kN", GRAVITY / 1000),
    "tonf": ("kN", GRAVITY),
}
_KELVINS = {"c": 1.0, "f": 5 / 9}
_TERM = re.compile(r"([a-z]+|1)(\d?)")
_WITHOUT_SCALE = ("1", "s", "sec", "rad", "radians", "degrees", "cyc", "text", "unitless", "yes", "no")
# By our name for a force, SAP2000's.
FORCE_NAMES = {"N": "N", "kN": "KN", "kip": "Kip", "lbf": "lb"}


class FileUnits(NamedTuple):
    """SAP2000's names, in lower case."""

    force: str
    length: str
    temperature: str

    @classmethod
    def named(cls, text: str) -> "FileUnits":
        """From such as "KN, m, C". Raises RowError."""
        force, length, temperature, *rest = [*re.findall(r"[a-z]+", text.lower()), "", "", ""]
        if force not in _FORCES or length not in METERS or temperature not in (*_KELVINS, "") or any(rest):
            raise RowError(f'CurrUnits must be such as "KN, m, C" or "Kip, in, F", not {quoted(text)}.')
        return cls(force, length, temperature or "c")

    @property
    def of_model(self) -> dict[str, str]:
        force = _FORCES[self.force][0]
        return {"length": self.length, "force": force, "mass": "lb" if force in ("kip", "lbf") else "kg"}

    @property
    def force_scale(self) -> float:
        """The file's unit of force, in the model's."""
        return _FORCES[self.force][1]

    @property
    def mass_of_weight(self) -> float:
        """The mass that weighs the file's unit of force, in the model's unit."""
        return _in_si(self.force) / GRAVITY / KILOGRAMS[self.of_model["mass"]]

    @property
    def gravity(self) -> float:
        return GRAVITY / METERS[self.length]

    def scale_of(self, unit: str) -> float | None:
        """The size in these units of one such as "KN-m/rad" or "mm4". None if it is not known."""
        scale = 1.0
        for side, part in enumerate(unit.lower().replace(" ", "").split("/")):
            for text in part.split("-"):
                term = _TERM.fullmatch(text)
                if term is None or not (term[1] in _WITHOUT_SCALE or _in_si(term[1])):
                    return None
                if term[1] not in _WITHOUT_SCALE:
                    own = self.force if term[1] in _FORCES else self.length if term[1] in METERS else self.temperature
                    scale *= (_in_si(term[1]) / _in_si(own)) ** (int(term[2] or 1) * (-1 if side else 1))
        return scale


def _in_si(name: str) -> float:
    """Zero if it is not known."""
    if name in _FORCES:
        return NEWTONS[_FORCES[name][0]] * _FORCES[name][1]
    return METERS.get(name) or _KELVINS.get(name, 0.0)
