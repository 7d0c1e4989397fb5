"""Eurocode members that were left unchecked, or were rated too high or too low."""

import json
import math
from pathlib import Path

import pytest

import builders
from steel import in_steel, ratio_of

FAULTS = Path(__file__).parent / "faults"


def fault(name):
    return json.loads((FAULTS / f"{name}.json").read_text())


@pytest.mark.parametrize(("name", "expected"), [("ec_k_just_over_1", 0.90), ("chord_k_3", 3.85)])
def test_a_given_k_over_1_is_checked(name, expected):
    assert ratio_of(fault(name)) == pytest.approx(expected, rel=0.02)


def test_a_slender_sway_column_has_a_ratio_on_both_sides_of_a_quarter_of_its_euler_load():
    euler = math.pi**2 * 210e6 * (0.3**4 - 0.276**4) / 12 / 20**2

    def ratio(share):
        loads = [{"node": "1", "fy": -share * euler}]
        data = builders.line(1, 20, loads, ("fixed", ["rz"]), section={"shape": "box", "h": 300, "b": 300, "t": 12})
        return ratio_of(in_steel(data, forces="code"))

    assert ratio(0.249) < ratio(0.251) < 1.02 * ratio(0.249)
    # Its ends do not turn, so it buckles as a pinned column of its own length.
    assert ratio(0.9) > 1
