"""The steps of docs/office.md, and the rule that the built-in buildings need no workaround."""

import openpyxl
import pytest

import structopt
from builders import ROOT


def add_row(book, sheet, **cells):
    columns = [str(cell.value).split(" [")[0] for cell in book[sheet][1]]
    book[sheet].append([cells.get(column) for column in columns])


@pytest.mark.parametrize("name", ["office", "warehouse"])
def test_a_built_in_building_is_described_as_one(name):
    model = structopt.load(name)
    assert len(model.loads) < 60
    assert model.standard
    assert not model.combinations
    assert all(material.density != 0 for material in model.materials)


def test_the_office_with_plant_on_its_roof(run, tmp_path):
    path = tmp_path / "office.xlsx"
    run("template", str(path), "--example", "office")
    book = openpyxl.load_workbook(path)
    add_row(book, "Panels", id="plant", nodes="3-0-4, 6-0-4, 6-1-4, 3-1-4", span="x")
    add_row(book, "Loads", case="plant", panel="plant", pz="-100 psf")
    book.save(path)
    with pytest.raises(structopt.ModelError, match='Loads!A23: load case "plant" has no kind'):
        structopt.load(path)

    add_row(book, "Load cases", id="plant", kind="dead")
    book.save(path)
    cases = structopt.analyze(structopt.load(path).to_dict() | {"limits": []}).to_dict()["cases"]

    def reaction(case, direction):
        return sum(forces[direction] for forces in cases[case]["reactions"].values())

    assert reaction("L", "fz") == pytest.approx(3 * 90 * 60 * 0.065)
    assert reaction("Wx", "fx") == pytest.approx(-60 * 54 * 0.020)
    assert reaction("plant", "fz") == pytest.approx(30 * 30 * 0.100)
    assert cases["L"]["elements"]["B1-0-1"]["moment_major"] == pytest.approx(0.065 * 10 * 30**2 / 8)


def test_the_page_gives_the_mass_with_a_section_for_the_beams_under_the_plant():
    data = structopt.load("office").to_dict()
    data["panels"].append({"id": "plant", "nodes": ["3-0-4", "6-0-4", "6-1-4", "3-1-4"], "span": "x"})
    data["load_cases"].append({"id": "plant", "kind": "dead"})
    data["loads"].append({"case": "plant", "panel": "plant", "pz": -0.1})
    data["sections"] += [row | {"id": "plant"} for row in data["sections"] if row["id"] == "infill roof"]
    for row in data["elements"]:
        if row["id"] in ("B3-0-4", "B4-0-4", "B5-0-4", "B6-0-4"):
            row["section"] = "plant"
    mass = round(structopt.design(data, seed=0).mass, -2)
    assert f"about {mass:,.0f} lb" in (ROOT / "docs" / "office.md").read_text(encoding="utf-8")
