"""The sheets and columns for buildings are read rightly, and a user's own of the same names stay the user's."""

import openpyxl
import pytest
from pytest import approx

import structopt
from builders import beam
from structopt._io.writing import write_model
from structopt._model.model import reading_notes

PANELS = [["id", "nodes", "span"], ["floor", "A, B, C, D", "x"]]


def sheets():
    """A square of beams, as it could be typed before there were columns for buildings."""
    corners = {"A": (0, 0), "B": (4, 0), "C": (4, 4), "D": (0, 4)}
    return {
        "Settings": [["length", "m"], ["force", "kN"], ["mass", "kg"]],
        "Materials": [["id", "grade"], ["steel", "S355"]],
        "Sections": [["id", "material", "profile"], ["s", "steel", "IPE 300"]],
        "Nodes": [["id", "x", "y", "z"], *([name, *at, 3] for name, at in corners.items())],
        "Supports": [["node", "fix"], *([name, "fixed"] for name in corners)],
        "Elements": [["id", "start", "end", "section"], *([name, *name, "s"] for name in ("AB", "BC", "CD", "DA"))],
        "Loads": [["case", "element", "wz"], ["dead", "AB", -5]],
        "Combinations": [["id", "dead"], ["ULS", 1.35]],
    }


@pytest.fixture
def load(tmp_path):
    """Loads the workbook after changes: rows by a sheet's title, or a value by its cell."""

    def load(changes=None):
        changes = changes or {}
        book = openpyxl.Workbook()
        book.remove(book.active)
        for title, rows in (sheets() | {key: rows for key, rows in changes.items() if "!" not in key}).items():
            sheet = book.create_sheet(title)
            for row in rows:
                sheet.append(row)
        for place, value in changes.items():
            if "!" in place:
                book[place.split("!")[0]][place.split("!")[1]] = value
        book.save(tmp_path / "m.xlsx")
        return structopt.load(tmp_path / "m.xlsx")

    return load


OWN = {
    "cladding": {"Panels": [["mark", "width", "height"], ["P1", 1.2, 3]]},
    "spans of slabs": {"Panels": [["id", "nodes", "span"], ["P1", "A, B", 4.0]]},
    "a list of cases": {"Load cases": [["case", "description"], ["dead", "slab"]]},
    "cases for later": {"Load Cases": [["id", "kind"], ["dead", "dead"], ["gust", "wind"]]},
    "a near title": {"Load case": [["id", "kind"], ["dead", "permanent"]]},
    "floor shears": {"Diaphragms": [["id", "level", "shear"], ["first", 3, 120]]},
    "where a load came from": {"Loads!D1": "Panel", "Loads!D2": "P1"},
    "a near header": {"Loads!D1": "panels", "Loads!D2": "P1, P2"},
    "a seating angle": {"Supports!C1": "angle", "Supports!C2": "L 100x10"},
    "a maker's catalogue": {"Sections!D1": "Catalog", "Sections!D2": "Sales programme 2019"},
    "a near header of sections": {"Sections!D1": "catalogue", "Sections!D2": "European"},
    "shafts": {"Supports!C1": "Lifts", "Supports!C2": "north core"},
    "a remark on haunches": {"Elements!E1": "Haunches", "Elements!E2": "see drawing"},
    "how a beam is fixed": {"Elements!E1": "Connection", "Elements!E2": "bolted"},
    "the pitch of a roof": {"Elements!E1": "pitch", "Elements!E2": 15},
    "a count of bolts": {"Sections!D1": "Bolts", "Sections!D2": 4},
    "a near header of holes": {"Sections!D1": "holes", "Sections!D2": "none"},
    "a standard as a remark": {"Settings!A4": "Standard", "Settings!B4": "EN 1990"},
    "a factor for formulas": {"Settings!A4": "gamma_G", "Settings!B4": 1.35},
    "a direction on the drawing": {"Settings!A4": "Up", "Settings!B4": "north"},
    "several standards": {"Settings!A4": "Standards", "Settings!B4": "EN 1990, EN 1993"},
}


@pytest.mark.parametrize("changes", OWN.values(), ids=OWN)
def test_what_was_skipped_is_skipped_still(load, changes):
    model = load(changes)
    [note] = reading_notes(model)
    assert "skipped" in note
    assert model.to_dict() == load().to_dict()


@pytest.mark.parametrize(
    "size",
    [
        {"profile": "L 100x100x10"},
        {"profile values": "L 80*, L 90*"},
        {"shape": "Double angle", "h": 0.1, "b": 0.1, "t": 0.01},
    ],
)
def test_a_workbook_with_an_open_section_has_connections(load, tmp_path, size):
    section = {"id": "s", "material": "steel", **size, "connection": "bolted", "hole [mm]": 18}
    model = load({"Sections": [list(section), list(section.values())], "Elements!E1": "bolts", "Elements!E2": 3})
    assert (model.sections[0].connection, model.sections[0].hole, model.elements[0].bolts) == ("bolted", 0.018, 3)
    write_model(model, tmp_path / "again.xlsx", force=False)
    assert structopt.load(tmp_path / "again.xlsx").to_dict() == model.to_dict()


@pytest.mark.parametrize(
    ("second_row", "catalog"),
    [
        (["t", "steel", "HEA 200", None, None, "european"], "European"),
        (["t", "steel", "HEA 200", None, None, "EN 10365"], None),
        (["t", "steel", None, "circle", 0.02, "European"], None),
    ],
)
def test_a_column_of_catalogues_is_ours_only_if_all_of_it_fits(load, second_row, catalog):
    headers = ["id", "material", "profile", "shape", "d", "catalog"]
    sections = [headers, ["s", "steel", "IPE 300", None, None, "European"], second_row]
    model = load({"Sections": sections, "Elements!D2": "t"})
    assert [section.catalog for section in model.sections] == [catalog, catalog]


def test_a_load_case_called_set_keeps_its_factors(load, tmp_path):
    model = load({"Loads!A2": "set", "Combinations!B1": "Set"})
    assert model.combinations[0].factors == {"set": 1.35}
    write_model(model, tmp_path / "again.xlsx", force=False)
    assert structopt.load(tmp_path / "again.xlsx").to_dict() == model.to_dict()


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"Loads!D1": "Py", "Loads!D2": 5}, 'If it is a force, head it "fy"'),
        ({"Elements!E1": "release end mz", "Elements!E2": 0}, 'Did you mean "releases end mz"?'),
        ({"Elements!E1": "releases end mz", "Elements!E2": -1}, "Elements!E2: cannot be negative"),
        ({"Elements!E1": "offsets end", "Elements!E2": "0,3"}, 'Elements!E2: in "0,3" a comma could be'),
        ({"Elements!E1": "offsets end", "Elements!E2": 0.3}, "Elements!E2: expected [x, y]"),
        ({"Panels": [*PANELS, ["roof", "A, B, C", "w"]]}, 'Panels!C3: "w" is not one of'),
        ({"Panel": PANELS}, 'did you mean "Panels"?'),
        ({"Settings!A4": "up", "Diaphragms": [["name", "level"], ["first", 3]]}, "Diaphragms, row 2"),
    ],
)
def test_slips_are_refused_at_their_cells(load, changes, message):
    with pytest.raises(structopt.ModelError) as caught:
        load(changes)
    assert message in str(caught.value)


def test_zero_is_free_and_blank_is_rigid(load):
    headers = ["releases start my", "releases start mz [kN·m/deg]", "Releases End Mz", "offsets start [mm]"]
    cells = [[0, None, 0, None], [None, 100, "free", "[300, 0, 0]"], ["-", "rigid", None, None], [None] * 4]
    rows = [row + more for row, more in zip(sheets()["Elements"], [headers, *cells], strict=True)]
    elements = load({"Elements": rows}).to_dict()["elements"]
    assert [row.get("releases") for row in elements] == [
        {"start": {"my": 0}, "end": {"mz": 0}},
        {"start": {"mz": approx(5729.578)}, "end": {"mz": 0}},
        None,
        None,
    ]
    assert elements[1]["offsets"] == {"start": [0.3, 0, 0]}


def test_a_row_with_a_list_is_no_footnote(load):
    supports = [["node", "fix"], *([node, "z"] for node in "ABC"), ["D", "fixed"]]
    model = load({"Diaphragms": [["id", "nodes"], ["#1", "A, B, C"]], "Supports": supports})
    assert model.diaphragms[0].nodes == ("A", "B", "C")


def test_pressures_are_read_in_their_own_units(load):
    loads = [["case", "panel", "node", "fz", "pz [psf]"], ["dead", "floor", 0, 0, -50], ["dead", 0, "A", -1, 0]]
    loads += [["dead", "floor", None, None, text] for text in ("-2 kPa", "-3 kN/m2")]
    rows = load({"Panels": PANELS, "Loads": loads}).to_dict()["loads"]
    assert [row.get("pz") for row in rows] == [approx(-50 * 0.04788026), None, -2, -3]


def test_a_standard_is_read_with_its_load_cases_and_factors(load):
    settings = [*sheets()["Settings"], ["Standard", "en 1990"], ["gamma_G", 1.25], ["psi0: snow", 0.6]]
    cases = [["id", "kind", "source"], ["dead", "Permanent", "architect"]]
    model = load({"Settings": settings, "load_cases": cases})
    assert (model.standard, model.load_cases[0].kind) == ("EN 1990", "dead")
    assert model.to_dict()["standard_factors"] == {"gamma_g": 1.25, "psi0": {"snow": 0.6}}


def test_an_own_column_of_sets_changes_no_check(load):
    limits = {"Limits": [["type", "max"], ["stress", 2e5]]}
    with_sets = load(limits | {"Combinations!C1": "Set", "Combinations!C2": "ULS"})
    assert structopt.analyze(with_sets).utilization == structopt.analyze(load(limits)).utilization


def test_the_template_has_every_sheet_with_its_units(tmp_path):
    write_model(structopt.Model.model_validate(beam(4)), tmp_path / "m.xlsx", force=False)
    book = openpyxl.load_workbook(tmp_path / "m.xlsx")
    headers = {sheet.title: [cell.value for cell in sheet[1]] for sheet in book}
    assert {"Diaphragms", "Panels", "Load cases"} <= headers.keys()
    assert {"pz [kN/m²]", "drz [rad]", "panel"} <= set(headers["Loads"])
    assert {"angle [deg]", "axes x", "lifts"} <= set(headers["Supports"])
    assert headers["Elements"][-3:] == ["releases end mz [kN·m/rad]", "offsets start [m]", "offsets end [m]"]
