"""Warnings where a code check rests on a restraint that the model lacks, or leaves an action out."""

import pytest

import builders
from builders import analyzed
from steel import EN, in_steel, member, section_of

DOWN = {"wy": -10}


def restraint_warnings(nodes, elements, supports, loads=({"node": "C", "fx": 1},), forces="code"):
    data = builders.model(nodes, elements, supports, loads, section_of("HEB 200"))
    return " ".join(analyzed(in_steel(data, forces=forces))["warnings"])


def test_a_node_that_holds_nothing_gets_a_warning():
    column = {"A": (0, 0), "B": (0, 3), "C": (0, 6), "D": (1, 3)}
    ends = {"A": "pinned", "C": ["x"]}
    assert 'node "B"' in restraint_warnings(column, ["AB", "BC", "BD"], ends)
    assert not restraint_warnings(column, [("AB", {"member": "post"}), ("BC", {"member": "post"}), "BD"], ends)
    assert not restraint_warnings(column, ["AB", "BC", "BD"], ends | {"D": "pinned"})
    upright = {name: (x, 0, z) for name, (x, z) in column.items()}
    held = {"A": "fixed", "C": ["x", "y"], "D": "pinned"}
    assert 'node "B"' in restraint_warnings(upright, ["AB", "BC", ("BD", {"type": "truss"})], held)
    assert 'node "B"' in restraint_warnings({"A": (0, 0), "B": (0, 3), "C": (2, 3)}, ["AB", "BC"], {"A": "fixed"})


def test_two_columns_do_not_hold_each_other():
    nodes = {"A": (0, 0), "B": (0, 4), "C": (0, 8), "D": (5, 0), "E": (5, 4), "F": (5, 8)}
    frame = ["AB", "BC", "DE", "EF", "BE"]
    feet = {"A": "pinned", "D": "pinned"}
    held = feet | {"C": ["x"], "F": ["x"]}
    assert 'node "B" and 1 more' in restraint_warnings(nodes, frame, held)
    assert 'node "B"' in restraint_warnings(nodes, frame, held | {"B": {"springs": {"x": 1e-3}}})
    assert not restraint_warnings(nodes, [*frame, ("AE", {"type": "truss"})], held)
    assert not restraint_warnings(nodes, [(name, {"k_major": 2}) for name in frame], held)
    assert not restraint_warnings(nodes, [*frame, "CF"], feet)  # it sways, which the sway imperfection covers


def test_two_beams_do_not_hold_each_other():
    nodes = {name: (5 * (i % 3), 3 * (i // 3), 0) for i, name in enumerate("ABCDEF")}
    floor = ["AB", "BC", "DE", "EF", "BE"]
    ends = dict.fromkeys("ACDF", ("x", "y", "z", "rx"))
    assert 'node "B" and 1 more' in restraint_warnings(nodes, floor, ends)
    assert not restraint_warnings(nodes, [*floor, ("AE", {"type": "truss"})], ends)
    assert not restraint_warnings(nodes, [(name, {"unbraced_top": 0}) for name in floor], ends)


@pytest.mark.parametrize(
    ("tip", "forces", "columns"),
    [
        ((0, 4), "code", {"k_minor"}),
        ((0, 4), "as_analyzed", {"k_major", "k_minor"}),
        ((4, 0), "code", {"k_major", "k_minor"}),
    ],
)
def test_a_cantilever_in_compression_needs_the_k_that_no_analysis_stands_for(tip, forces, columns):
    def warned(load_per_length=50, **given):
        x, y = tip
        loads = [{"node": "C", "fx": -load_per_length * x, "fy": -load_per_length * y, "mz": 1}]
        text = restraint_warnings({"A": (0, 0), "C": tip}, [("AC", given)], {"A": "fixed"}, loads, forces)
        return {name for name in ("k_major", "k_minor") if f"Give {name}: 2" in text}

    assert warned() == columns
    assert not warned(k_major=2, k_minor=2)
    assert not warned(load_per_length=0)


def test_unlikely_factors_get_a_warning():
    assert "cb of element AB is over 5" in analyzed(member("IPE 330", 4, [DOWN], EN, {"cb": 50}))["warnings"][0]
    assert "gamma_m1 is below 1" in analyzed(member("IPE 330", 4, [DOWN], gamma_m1=0.1))["warnings"][0]
