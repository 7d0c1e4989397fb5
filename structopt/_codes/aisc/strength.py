"""Available strength (B3), and the slenderness of a section's parts (B4)."""

from dataclasses import dataclass

from structopt._codes.inputs import SteelSection
from structopt._codes.terms import Value, greatest, least, named, root


@dataclass(frozen=True)
class Method:
    is_asd: bool

    @property
    def alpha(self) -> float:
        return 1.6 if self.is_asd else 1.0

    def available(self, symbol: str, nominal: Value, unit: str, phi: Value = 0.9, omega: Value = 1.67) -> Value:
        if self.is_asd:
            return named(symbol, nominal / omega, unit, "divided by Ω")
        return named(symbol, phi * nominal, unit, "times φ")


def yield_slenderness(section: SteelSection) -> Value:
    return named("s", root(section.E / section.fy))


def web_height(section: SteelSection) -> Value:
    if section.kind == "box":
        return _flat(section.h, section)
    return named("h", section.h - 2 * (section.tf + section.fillet), "length", "B4.1b")


def flange_width(section: SteelSection) -> Value:
    """Of a tube, the flat; of an I, one outstand."""
    return _flat(section.b, section) if section.kind == "box" else section.b / 2


def _flat(side: Value, section: SteelSection) -> Value:
    # A wall so thick that it leaves no flat is still a section.
    return named(f"{getattr(side, 'formula', '')},flat", greatest(side - 3 * section.tw, section.tw), "length", "B4.1b")


def web_slenderness(section: SteelSection) -> Value:
    return named("λw", web_height(section) / section.tw, note="Table B4.1")


def flange_slenderness(section: SteelSection) -> Value:
    return named("λf", flange_width(section) / section.tf, note="Table B4.1")


def plate_coefficient(section: SteelSection) -> Value:
    return named("kc", least(greatest(4 / root(web_slenderness(section)), 0.35), 0.76))
