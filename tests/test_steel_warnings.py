"""Warnings where a code limit is given unlikely values."""

from builders import analyzed
from steel import EN, member

DOWN = {"wy": -10}


def test_unlikely_factors_get_a_warning():
    assert "cb of element AB is over 5" in analyzed(member("IPE 330", 4, [DOWN], EN, {"cb": 50}))["warnings"][0]
    assert "gamma_m1 is below 1" in analyzed(member("IPE 330", 4, [DOWN], gamma_m1=0.1))["warnings"][0]
