"""The analyses that the codes demand, against the closed forms of a cantilever."""

import math

import pytest

import builders
from builders import analyzed
from steel import ASD, EN, LRFD, governing, in_steel, section_of

W14X48 = 29000 * 484 / 144  # EI in kip·ft²
TUBE = {"shape": "box", "h": 300, "b": 300, "t": 12}
TUBE_EI = 210e6 * (0.3**4 - 0.276**4) / 12


def cantilever(section, height, down, across, code, **options):
    """An upright cantilever with a gravity load and a lateral load at its tip."""
    loads = [{"node": "1", "fx": across, "fy": -down}]
    data = builders.line(1, height, loads, ("fixed", None), section=section_of(section))
    return in_steel(data, code, **{"forces": "code", **options})


def base_moment(rigidity, height, down, across):
    """Of such a cantilever in second order: H tan(kL) / k, where k = √(P/EI)."""
    k = math.sqrt(down / rigidity)
    return across * math.tan(k * height) / k


def sway_analyses(entry):
    """The analyses of a code check that have the sway imperfection, and not an offset of the joints."""
    return [row for row in entry["analyses"] if row["imperfection"] is None]


@pytest.mark.parametrize(("code", "alpha"), [(LRFD, 1), (ASD, 1.6)])
@pytest.mark.parametrize("across", [0, 5, -5])
def test_direct_analysis(code, alpha, across):
    expected = base_moment(0.8 * W14X48, 14, alpha * 150, alpha * (abs(across) + 0.003 * 150)) / alpha
    result = analyzed(cantilever("W14X48", 14, 150, across, code))
    assert result["code_checks"][0]["sections"]["s"]["moment_major"] == pytest.approx(expected, rel=1e-5)
    assert len(sway_analyses(result["code_checks"][0])) == (1 if across else 2)
    # The model's own analysis, which serves the other limits, is at full stiffness.
    assert result["cases"]["L"]["displacements"]["1"]["x"] == pytest.approx(across * 14**3 / (3 * W14X48))


@pytest.mark.parametrize(("height", "alpha_h"), [(3, 1), (6.25, 0.8), (12, 2 / 3)])
@pytest.mark.parametrize("alpha_cr", [9.9, 10.1])
def test_eurocode_sway(height, alpha_h, alpha_cr):
    down = math.pi**2 * TUBE_EI / (2 * height) ** 2 / alpha_cr
    across = 2 + alpha_h / 200 * down
    expected = base_moment(TUBE_EI, height, down, across)
    assert governing(cantilever(TUBE, height, down, -2, EN))["moment_major"] == pytest.approx(expected, rel=1e-5)


def with_leaning_columns(loads, code):
    """A cantilever that holds up pin-ended columns, with one gravity load on each."""
    count = len(loads)
    nodes = {f"{level}{i}": (5 * i, y) for i in range(count) for level, y in (("a", 0), ("b", 4))}
    elements = ["a0-b0"] + [
        (name, {"type": "truss"}) for i in range(1, count) for name in (f"a{i}-b{i}", f"b{i - 1}-b{i}")
    ]
    supports = {f"a{i}": "pinned" if i else "fixed" for i in range(count)}
    rows = [{"node": f"b{i}", "fy": -load} for i, load in enumerate(loads)]
    return in_steel(builders.model(nodes, elements, supports, rows, TUBE), code, forces="code", elements=["a0-b0"])


@pytest.mark.parametrize(("loads", "columns"), [((100, 100), 2), ((100, 100, 100), 3), ((100, 100, 30), 2)])
def test_leaning_columns_add_to_the_sway_and_share_it(loads, columns):
    notional = math.sqrt(0.5 * (1 + 1 / columns)) / 200 * sum(loads)
    # The leaning columns push harder as the cantilever deflects.
    flexibility = (base_moment(TUBE_EI, 4, loads[0], 1) - 4) / loads[0]
    push = notional / (1 - flexibility * sum(loads[1:]) / 4)
    expected = base_moment(TUBE_EI, 4, loads[0], push)
    assert governing(with_leaning_columns(loads, EN))["moment_major"] == pytest.approx(expected, rel=2e-4)


def test_a_space_frame_gets_the_sway_imperfection_each_way_in_turn():
    data = builders.line(1, 14, [{"node": "1", "fz": -80}], ("fixed", None), (0, 0, 1), section=section_of("W14X48"))
    entry = analyzed(in_steel(data, LRFD, forces="code"))["code_checks"][0]
    assert [row["tilt"] for row in entry["analyses"]] == [[0.003, 0], [-0.003, 0], [0, 0.003], [0, -0.003]]
    expected = base_moment(0.8 * 29000 * 51.4 / 144, 14, 80, 0.24)
    assert entry["sections"]["s"]["moment_minor"] == pytest.approx(expected, rel=1e-5)


def test_a_lateral_load_one_way_does_not_hide_the_weakness_across_it():
    loads = [{"node": "1", "fz": -80, "fx": 2}]
    data = builders.line(1, 14, loads, ("fixed", None), (0, 0, 1), section=section_of("W14X48"))
    entry = analyzed(in_steel(data, LRFD, forces="code"))["code_checks"][0]
    assert [row["tilt"] for row in sway_analyses(entry)] == [[0.003, 0], [0, 0.003], [0, -0.003]]
    expected = base_moment(0.8 * 29000 * 51.4 / 144, 14, 80, 0.24)
    assert entry["sections"]["s"]["moment_minor"] == pytest.approx(expected, rel=1e-5)
    for down, count in ((90, 1), (70, 3)):
        both = {**data, "loads": [*data["loads"], {"case": "gravity", "node": "1", "fz": -down}]}
        analyses = sway_analyses(analyzed(in_steel(both, LRFD, forces="code"))["code_checks"][0])
        assert [row["case"] for row in analyses].count("L") == count


def test_as_analyzed_takes_the_models_own_forces():
    result = analyzed(cantilever("W14X48", 14, 0, 5, LRFD, forces="as_analyzed"))
    assert result["code_checks"][0]["sections"]["s"]["moment_major"] == pytest.approx(70)


def test_as_analyzed_does_not_hide_the_sway_of_a_first_order_model():
    result = analyzed(cantilever("W14X48", 14, 150, 5, LRFD, forces="as_analyzed"))
    expected = base_moment(0.8 * W14X48, 14, 150, 5 + 0.003 * 150)
    assert result["code_checks"][0]["sections"]["s"]["moment_major"] == pytest.approx(expected, rel=1e-3)
    assert result["warnings"] == []


def test_a_frame_that_stands_only_at_full_stiffness_fails():
    critical = math.pi**2 * W14X48 / 80**2
    result = analyzed(cantilever("W14X48", 40, 0.9 * critical, 0, LRFD))
    assert (result["status"], result["limits"][0]["utilization"]) == ("infeasible", None)
    assert "unstable: in the analysis that the code demands" in result["limits"][0]["reason"]


@pytest.mark.parametrize("code", [EN, LRFD])
def test_tension_bracing_takes_the_notional_load(code):
    nodes = {"A": (0, 0), "B": (0, 4), "C": (3, 4), "D": (3, 0)}
    elements = [(name, {"type": "truss"}) for name in ("AB", "BC", "CD")]
    elements += [(name, {"type": "tension", "section": "rod"}) for name in ("AC", "BD")]
    data = builders.model(
        nodes, elements, {"A": "pinned", "D": "pinned"}, [{"node": n, "fy": -100} for n in "BC"], TUBE
    )
    data["sections"].append({"id": "rod", "material": "steel", "shape": "circle", "d": 30})
    rod = governing(in_steel(data, code, {"grade": "S355"}, {**builders.UNITS, "section": "mm"}, "code"), "rod")
    sway_imperfection = 0.003 if code == LRFD else math.sqrt(0.75) / 200
    # In second order the frame sways further, as its columns shorten and its brace stretches.
    modulus = 0.8 * 210e6 if code == LRFD else 210e6
    brace_force = sway_imperfection * 200 * 5 / 3
    sway_imperfection += (4 / 3 * 100 * 4 / 0.013824 + 5 / 3 * brace_force * 5 / (math.pi * 0.015**2)) / modulus / 4
    assert rod["tension"] == pytest.approx(sway_imperfection * 200 * 5 / 3, rel=0.002)
