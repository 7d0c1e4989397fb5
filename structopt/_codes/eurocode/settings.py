"""The options of a Eurocode check."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Settings:
    gamma_m0: float = 1.0
    gamma_m1: float = 1.0
    gamma_m2: float = 1.25
    ltb_method: str = "6.3.2.3"
    modify_ltb: bool = False
    load_height: str = "center"
