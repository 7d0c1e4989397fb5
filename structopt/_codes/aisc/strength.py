"""Available strength (B3), and the slenderness of a section's elements (B4)."""

from dataclasses import dataclass

from structopt._codes.inputs import SteelSection
from structopt._sections.terms import Value, maximum, minimum, named, sqrt


@dataclass(frozen=True)
class Method:
    """The design method: allowable strength (ASD), or load and resistance factors (LRFD)."""

    is_asd: bool

    @property
    def alpha(self) -> float:
        """The factor that brings the method's loads to the level of strength (C2.1)."""
        return 1.6 if self.is_asd else 1.0

    def available(self, symbol: str, nominal: Value, quantity: str, phi: Value = 0.9, omega: Value = 1.67) -> Value:
        """The available strength, φ Rn or Rn/Ω, as a line of working."""
        if self.is_asd:
            return named(symbol, nominal / omega, quantity, "divided by Ω")
        return named(symbol, phi * nominal, quantity, "times φ")


def yield_slenderness(section: SteelSection) -> Value:
    """s = √(E/Fy). The limits of slenderness are multiples of it."""
    return named("s", sqrt(section.E / section.fy))


def element_width(section: SteelSection, name: str) -> Value:
    """The width of the "web" or the "flange", as B4.1 measures it."""
    return section.aisc.elements[name].width(section)


def element_slenderness(section: SteelSection, name: str) -> Value:
    """λ of the "web" or the "flange": its width over its thickness."""
    element = section.aisc.elements[name]
    return named(f"λ{element.plate.mark}", element.width(section) / element.plate.thickness(section), note="Table B4.1")


def tube_slenderness(section: SteelSection) -> Value:
    """D/t of a round tube."""
    return named("D/t", section.h / section.tw)


def flange_restraint(section: SteelSection) -> Value:
    """kc of Table B4.1, note a: how well the web restrains a flange against local buckling."""
    coefficient = 4 / sqrt(element_slenderness(section, "web"))
    return named("kc", minimum(maximum(coefficient, 0.35), 0.76))
