"""Design with angles, tees and channels, and what a model may say of their connections."""

import json

import openpyxl
import pytest

import structopt
from builders import analyzed, designed
from steel import EN, LRFD, METRIC, member, squeeze
from structopt._sections.known_profiles import KnownProfiles

S355 = {"material": {"grade": "S355"}, "units": METRIC}
BAR = {"type": "truss"}


def under(code, name):
    data = structopt.load(name).to_dict()
    return data | {"limits": [row | {"code": code} if row["type"] == "code" else row for row in data["limits"]]}


def lighter_than(name, section):
    """From the next lighter to the lightest."""
    known = KnownProfiles()
    options = [
        one for pattern in section["profile"]["values"] for one in known.matching(pattern, section.get("catalog"))
    ]
    lighter = [one for one in options if one.values["area"] < known.named(name).values["area"]]
    return [one.name for one in sorted(lighter, key=lambda one: -one.values["area"])]


def hopeful(names, chosen):
    """Those with at least half of its area and of its least inertia. The others are left out to keep the test short."""
    known = KnownProfiles()

    def measures(name):
        values = known.named(name).values
        return values["area"], min(values["i_major"], values["i_minor"])

    return [
        name
        for name in names
        if all(2 * own >= best for own, best in zip(measures(name), measures(chosen), strict=True))
    ]


@pytest.mark.parametrize("code", [EN, LRFD])
@pytest.mark.parametrize("name", ["angle_mast", "tee_truss"])
def test_no_section_can_take_its_next_lighter_profile(name, code):
    data = under(code, name)
    result = structopt.design(structopt.Model.model_validate(data))
    assert result.status == "feasible"
    fixed = result.model.to_dict()
    swaps = 0
    for row, section in enumerate(data["sections"]):
        chosen = fixed["sections"][row]["profile"]
        for profile in hopeful(lighter_than(chosen, section), chosen)[:1]:
            sections = [*fixed["sections"]]
            sections[row] = sections[row] | {"profile": profile}
            assert analyzed(fixed | {"sections": sections})["status"] == "infeasible", (section["id"], profile)
            swaps += 1
    assert swaps >= len(data["sections"]) - 2


@pytest.mark.parametrize(
    ("code", "pattern", "loads", "columns"),
    [
        (EN, "L 1?0x*x10", [squeeze(250)], BAR | {"connection": "bolted", "hole": 22}),
        (LRFD, "L4X*", [{"wy": -3}, squeeze(20)], {}),
        (LRFD, "WT5X*", [{"wy": 12}], {}),
        (EN, "UP?*", [{"wy": -20}], {}),
        (EN, "2L 80*", [squeeze(-400)], BAR | {"connection": "bolted", "bolts": 3}),
    ],
)
def test_one_member_gets_the_lightest_profile_that_passes(code, pattern, loads, columns):
    def data_for(section):
        return member(section, 3, loads, code, columns, **S355)

    options = sorted(KnownProfiles().matching(pattern), key=lambda profile: profile.values["area"])
    expected = next(profile for profile in options if analyzed(data_for(profile.name))["status"] == "feasible")
    found = designed(data_for({"profile": {"values": [pattern]}}))["sections"]["s"]["profile"]
    assert expected is not options[0]
    assert KnownProfiles().named(found).values["area"] == expected.values["area"]


def test_an_element_overrules_the_connection_of_its_section():
    """Welded, it has its gross area, which is 1,900 mm²."""
    section = {"shape": "angle", "h": 100, "b": 100, "t": 10, "connection": "bolted", "bolts": 3, "hole": 22}
    result = analyzed(member(section, 2, [squeeze(-100)], columns=BAR | {"connection": "welded"}))
    assert result["utilization"] == pytest.approx(100e3 / (0.9 * 1900 * 490 / 1.25))
    assert result["conditions"] == []


@pytest.mark.parametrize(
    ("section", "columns", "message"),
    [
        ("L 80x80x8", {"bolts": 2}, r"elements\[0\].bolts.*goes with the connection bolted"),
        ("L 80x80x8", {"connection": "bolted", "weld_length": 90}, "goes with the connection welded"),
        ("L 80x80x8", {"connection": "bolted", "bolts": 1}, "Give hole as well"),
        ("L 80x80x8", {"connection": "bolted", "hole": 18, "pitch": 0.06}, "unit of section sizes"),
        ("L 80x80x8", {"connection": "bolted", "bolts": 0}, "greater than zero"),
        ("L 80x80x8", {"connection": "riveted"}, "not one of concentric, welded, bolted"),
        ("L 80x80x8", {"connectors": 2}, "only a double angle has connectors"),
        ("L 80x80x8", {"threaded": True}, "only a circle or a bar can be threaded"),
        ("SHS 80x4", {"connection": "bolted"}, "Give it a net_area_ratio"),
    ],
)
def test_a_faulty_connection_is_refused(section, columns, message):
    with pytest.raises(structopt.ModelError, match=message):
        analyzed(member(section, 2, [squeeze(10)], columns=columns))


def test_the_report_gives_the_connectors_and_the_conditions(run, tmp_path):
    """15 imin of an L 100x100x10 is 293 mm, so 2 m needs seven bays."""
    outcome = run("analyze", member("2L 100x100x10", 2, [squeeze(300)], columns=BAR), "--out", "out")
    assert outcome.exit_code == 0
    result = json.loads((tmp_path / "out" / "result.json").read_text())
    assert result["members"]["AB"]["connectors"] == 6
    assert [condition["kind"] for condition in result["conditions"]] == ["connection", "connectors"]
    assert "6 in section s" in (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    header, row = openpyxl.load_workbook(tmp_path / "out" / "results.xlsx")["Members"].values
    assert dict(zip(header, row, strict=True))["connectors"] == 6
