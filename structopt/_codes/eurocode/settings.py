"""The options of a Eurocode check."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Settings:
    """The defaults are the recommended values of EN 1993-1-1.

    Attributes:
        gamma_m0: The partial factor for cross-sections.
        gamma_m1: The partial factor for the buckling of members.
        gamma_m2: The partial factor for rupture in tension.
        ltb_method: The clause for lateral-torsional buckling: "6.3.2.2", the general case, or "6.3.2.3".
        modify_ltb: Whether to apply the factor f of 6.3.2.3(2).
        load_height: Where loads act on a section: at its "center" or its "top".
    """

    gamma_m0: float = 1.0
    gamma_m1: float = 1.0
    gamma_m2: float = 1.25
    ltb_method: str = "6.3.2.3"
    modify_ltb: bool = False
    load_height: str = "center"
