"""A cell that could change the structure is read rightly or refused. It is never skipped, nor taken in other units."""

import random
import re
import zipfile
from contextlib import suppress
from pathlib import Path

import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from pytest import approx

import structopt
import workbook_habits as habits
from builders import ROOT, analyzed, beam, refusal
from structopt._schema.quantities import parse_quantity

FAULTS = ROOT / "tests" / "faults" / "input"
METRIC = {"length": "m", "force": "kN", "mass": "kg", "stress": "MPa", "section": "mm"}


@pytest.fixture
def opened(tmp_path, monkeypatch):
    """Loads the plain book after changes: functions of the book, or {"Sheet!A1": value}."""
    monkeypatch.chdir(tmp_path)

    def opened(*changes):
        book = habits.plain_book()
        for change in changes:
            if callable(change):
                change(book)
            for place, value in change.items() if isinstance(change, dict) else ():
                book[place.split("!")[0]][place.split("!")[1]] = value
        book.save("m.xlsx")
        return structopt.load("m.xlsx")

    return opened


def outcome(model):
    """All that a change to the structure, its loads or its limits would show in."""
    result = structopt.analyze(model).to_dict()
    numbers = {"mass": result["mass"], "cost": model.materials[0].cost}
    numbers |= {limit["type"]: limit["utilization"] for limit in result["limits"]}
    for case, results in result["cases"].items():
        numbers |= {
            (case, node, way): force for node, row in results["reactions"].items() for way, force in row.items()
        }
    return numbers


def warnings_of(model):
    return "\n".join(structopt.analyze(model).to_dict()["warnings"])


# Habits, several at a time


@pytest.mark.parametrize("seed", range(60))
def test_plain_habits_give_the_same_result(opened, seed):
    chance = random.Random(seed)
    chosen = [habits.READ_UNITS[seed % len(habits.READ_UNITS)], *chance.sample(habits.HARMLESS, chance.randint(2, 6))]
    model = opened(*(lambda book, habit=habit: habit(book, chance) for habit in chosen))
    assert outcome(model) == approx(outcome(opened()), rel=1e-9, abs=1e-9), [habit.__name__ for habit in chosen]


@pytest.mark.parametrize("seed", range(40))
def test_unclear_habits_are_refused_at_their_cell(opened, seed):
    chance = random.Random(seed)
    chosen = [habits.REFUSED[seed % len(habits.REFUSED)], *chance.sample(habits.HARMLESS, chance.randint(0, 4))]
    with pytest.raises(structopt.ModelError, match=r"m\.xlsx, (Loads|Nodes)![A-Z]\d+: "):
        opened(*(lambda book, habit=habit: habit(book, chance) for habit in chosen))


# The files


@pytest.mark.parametrize(
    ("name", "warning"),
    [
        ("base", None),
        ("units_above_header", "Loads!E1: fy was read in kip"),
        ("two_tables_on_a_sheet", None),
        ("unit_in_header_without_brackets", None),
        ("unit_in_number_format", "Loads!E4: fy was read in MN"),
        ("totals_row", "Combinations!A4: this row holds totals"),
        ("feet_and_inches", None),
        ("zero_filled_loads", None),
        ("strict_ooxml", None),
    ],
)
def test_each_file_means_the_same(name, warning):
    result = structopt.analyze(FAULTS / f"{name}.xlsx").to_dict()
    assert (result["status"], result["limits"][1]["utilization"]) == ("infeasible", approx(4.1247, abs=1e-4))
    assert sum(row["fy"] for row in result["cases"]["wind"]["reactions"].values()) == approx(200)
    assert set(result["cases"]) == {"dead", "wind", "U1", "U2"}
    assert warning in "\n".join(result["warnings"]) if warning else result["warnings"] == []


def test_a_struck_out_support_is_warned_of():
    [warning] = structopt.analyze(FAULTS / "struck_out_support.xlsx").to_dict()["warnings"]
    assert "Supports!A4: this is struck out, but is read" in warning


def test_a_stale_zero_is_refused_with_advice_that_works():
    with pytest.raises(structopt.ModelError, match=r"Loads!E4: this formula comes to -200, but 0 .*Ctrl\+Shift\+F9"):
        structopt.load(FAULTS / "formula_with_stale_zero.xlsx")


# Formulas


def with_stored_zero(opened, formula, *changes):
    """As LibreOffice leaves a formula that it did not calculate."""
    with suppress(structopt.ModelError):
        opened({"Loads!D4": 123456}, lambda book: setattr(book.calculation, "fullCalcOnLoad", False), *changes)
    with zipfile.ZipFile("m.xlsx") as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    with zipfile.ZipFile("m.xlsx", "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content.replace(b"<v>123456</v>", f"<f>{formula}</f><v>0</v>".encode()))
    return structopt.load("m.xlsx")


@pytest.mark.parametrize("formula", ["E4/-8", "Nodes!$C$3*(2+3)", "'Nodes'!C3"])
def test_a_zero_that_its_formula_does_not_give_is_refused(opened, formula):
    with pytest.raises(structopt.ModelError, match="Loads!D4: this formula comes to"):
        with_stored_zero(opened, formula)


@pytest.mark.parametrize(("formula", "is_doubted"), [("E4+200", False), ("Nodes!B2*3", False), ("SIN(E4)", True)])
def test_a_zero_is_doubted_only_if_it_cannot_be_confirmed(opened, formula, is_doubted):
    model = with_stored_zero(opened, formula)
    assert model.loads[2].fx == 0
    assert ("Loads!D4: this formula is read as 0" in warnings_of(model)) == is_doubted


def test_a_column_that_formulas_use_is_the_users_own(opened):
    own = {"Loads!H1": "wind load", "Loads!H4": 0}
    assert "Loads!H1: the column" in warnings_of(with_stored_zero(opened, "1.5*H4", own))
    with pytest.raises(structopt.ModelError, match='head it "note: wind load"'):
        opened(own)
    assert opened(own | {"Loads!H1": "note: wind load"}) == opened()


# Single cells


def formatted(place, number_format):
    title, cell = place.split("!")
    return lambda book: setattr(book[title][cell], "number_format", number_format)


def rich(plain, marked, **font):
    return CellRichText([plain, TextBlock(InlineFont(**font), marked)])


@pytest.mark.parametrize(
    "changes",
    [
        ({"Loads!E4": -200_000}, formatted("Loads!E4", '#,##0," kN"')),
        ({"Loads!E4": 200}, formatted("Loads!E4", '"-"0" kN"')),
        (formatted("Loads!E4", '_(* #,##0.00_);_(* \\(#,##0.00\\);_(* "-"??_);_(@_)'),),
        (formatted("Limits!C3", '"H/"0'), formatted("Loads!G3", "0.0%"), formatted("Nodes!B4", '"x = "0.000')),
        (formatted("Materials!C2", "#,##0.00\\ [$€-407]"),),
        ({"Loads!E1": "fy [MN]", "Loads!E3": "-0.02*", "Loads!E4": "-0,2 †"},),
        ({"Loads!F2": rich("-10 kN/m", " *", b=True)},),
        ({"Limits!C3": None, "Limits!B3": "H/400"},),
        ({"Nodes!E1": "Checked", "Nodes!E2": "N", "Elements!F1": "length [ft]", "Elements!F2": 12.5},),
        (lambda book: book["Nodes"].insert_rows(1), {"Nodes!A1": "Hall in Mainz, 20 ft bays, all in m"}),
        ({"Loads!A5": "Sum", "Loads!D5": 25, "Loads!E5": -220},),
    ],
)
def test_what_has_one_meaning_is_read(opened, changes):
    assert opened(*changes) == opened()


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (({"Loads!E1": "fy [kN]"}, formatted("Loads!E4", '0" kip"')), 'Loads!E4: this cell\'s format shows "kip"'),
        ((formatted("Loads!E4", "0.0,"),), "Loads!E4: this cell holds -200, but its format shows -0.2"),
        ((formatted("Loads!E4", '0" Mp"'),), 'Loads!E4: "Mp" is not a unit'),
        (({"Loads!E4": rich("-200", "1", vertAlign="superscript")},), 'Loads!E4: "¹" is not a unit'),
        (({"Loads!E4": "-45k"},), 'Loads!E4: in "-45k", k could mean kip or thousands'),
        (({"Loads!E1": "fy tons"},), 'Loads!E1: "tons" is not a unit'),
        ((lambda book: book["Loads"].insert_rows(1), {"Loads!E1": "x 1000"}), 'Loads!E1: "x 1000" is not a unit'),
        (
            (lambda book: book["Loads"].insert_rows(1), {"Loads!E1": "kip", "Loads!E2": "fy [kN]"}),
            "Loads!E1: this gives",
        ),
        ((lambda book: book["Loads"].insert_rows(1), {"Loads!D1": "Forces [kip]"}), 'Loads!D1: this says "kip"'),
        (({"Nodes!D1": "Fy", "Nodes!D3": -50},), 'Nodes!D1: unknown column "Fy"'),
        (({"Nodes!D1": "Point load", "Nodes!D3": -50},), "Nodes!D1: unknown column"),
        (({"Elements!F1": "Releases", "Elements!F2": "both"},), "Elements!F1: unknown column"),
        (({"Supports!A4": "B"},), "Supports!B4: this support holds nothing"),
        (({"Limits!A4": "deflection L/250"},), "Limits!A4: "),
        (
            ({"Loads!H1": "wy last", "Loads!H2": 0, "Loads!D2": 0},),
            "Loads!H2: unused cells here hold zeros",
        ),
        (({"Loads!A5": "Total", "Loads!E5": -999},), 'Loads!B5: a load on a node needs "node"'),
        (({"Settings!D1": "second order", "Settings!E1": True},), "Settings!D1: the setting"),
        (({"Settings!A6": "second order", "Settings!C6": True},), "Settings!C6: this value is not in its place"),
        (({"Materials!B2": "S355M"},), 'Materials!B2: "S355M" is not one of'),
    ],
)
def test_what_has_two_is_refused(opened, changes, message):
    with pytest.raises(structopt.ModelError, match=re.escape(message)):
        opened(*changes)


def titled(title, *rows):
    def change(book):
        book[title].insert_rows(1, len(rows))
        for row, cells in enumerate(rows, start=1):
            for column, value in enumerate(cells, start=1):
                book[title].cell(row, column, value)

    return change


@pytest.mark.parametrize(
    "change",
    [
        titled("Loads", ["Project:", "Shed", None, "Checked:", "Dan"], ["Date", "May"], []),
        titled("Loads", ["Engineer:", "AB", None, "Rev:", "N"]),
        titled("Loads", [None, None, None, "Horizontal", "Vertical", "kN/m"]),
        titled("Loads", ["Client: MN Engineering"], ["Prepared by Kip Smith"], ["Crane: five ton hoist"]),
        titled("Nodes", ["By", "MM"], ["Rev", "F"], ["Sheet", 1, 3], [",", "a"]),
        titled("Nodes", ["Warehouse in Ft Worth"], ["Nodes at column feet, SHS 1000x1000"], ["Units: kN, m, mm"]),
        titled("Settings", ["Name: Shed"], ["All loads in kN"]),
        {"Loads!H1": "Checked by", "Loads!H2": "MN", "Loads!I1": "Load description", "Loads!I2": "2 kN/m2 x 5"},
        {"Loads!H1": "Area load [kN/m2]", "Loads!H2": 2, "Loads!I1": "Notes", "Loads!I4": "converted from kips"},
        {"Loads!H1": "unit", "Loads!H2": "kN/m", "Loads!H3": "kN", "Loads!I1": "Wind direction", "Loads!I4": "west"},
        {"Nodes!D1": "Level", "Nodes!D3": 1, "Supports!C1": "Foundation type", "Supports!C2": "pad"},
        {"Nodes!A7": "Note:", "Nodes!B7": "levels from survey", "Settings!C1": "length", "Settings!D1": "of members"},
        {
            "Sections!D1": "notes",
            "Sections!D2": "Units: kN, m",
            "Materials!B2": "S355 (EN 10025)",
            "Limits!C3": "1 in 400",
        },
        formatted("Nodes!C3", '"EL. "0.000'),
        formatted("Nodes!C3", '0.000" m AOD"'),
        formatted("Loads!D4", '[<1]0.000" MN";0.0" kN"'),
        formatted("Loads!E4", '0.0" ↑";0.0" ↓"'),
    ],
)
def test_what_only_looks_like_a_unit_or_a_load(opened, change):
    assert opened(change) == opened()


def test_a_percentage_under_a_header_in_percent(opened):
    assert opened({"Loads!G1": "at [%]"}, formatted("Loads!G3", "0%")) == opened()
    assert opened({"Loads!G1": "at [%]", "Loads!G3": 50}) == opened()


def test_a_rate_below_its_header(opened):
    assert (
        opened(lambda book: book["Materials"].insert_rows(2), {"Materials!C2": "€/t", "Materials!C3": 1200}) == opened()
    )


def test_the_unit_of_a_limits_row_holds_for_all_its_values(opened):
    cells = {"B2": None, "D1": "tension", "D2": 36, "E1": "compression", "E2": 36, "F1": "unit", "F2": "ksi"}
    model = opened({f"Limits!{cell}": value for cell, value in cells.items()})
    assert model.limits[0].tension == approx(248.211, abs=1e-3)


WITH_UNITS = {
    "Loads!D1": "fx [kN]",
    "Loads!E1": "fy [kN]",
    "Loads!F1": "wy [kN/m]",
    "Nodes!B1": "x [m]",
    "Nodes!C1": "y [m]",
}
TITLES = {
    "Loads": "All loads in kips|Loads in t/m|Loads in kg|Loads in Mp|Loads in kN/m2|Units: kip-ft|Force: N|Loads (k)|"
    "Loads x 1000|All loads in thousands|Forces in kips, not kN",
    "Nodes": "All dimensions in mm|Units: in|Coordinates in yards|Coordinates/mm|Coordinates in mm, levels in m",
    "Materials": "Costs in EUR/t",
    "Limits": "Stresses in ksi",
    "Settings": "All loads in kips|second order: yes|second_order = true",
}


@pytest.mark.parametrize("headers", [{}, WITH_UNITS], ids=["bare", "with units"])
@pytest.mark.parametrize(("sheet", "title"), [(sheet, title) for sheet in TITLES for title in TITLES[sheet].split("|")])
def test_a_title_that_would_change_the_model_is_refused(opened, headers, sheet, title):
    with pytest.raises(structopt.ModelError, match=f"{sheet}!A1: "):
        opened(headers, titled(sheet, [title]))


@pytest.mark.parametrize(
    ("cells", "place"),
    [
        ({"Loads!D1": "fx [kip]", "Loads!A5": "Wind loads in kN"}, "Loads!A5"),
        ({"Loads!I1": "All forces in kips"}, "Loads!I1"),
        ({"Nodes!E2": "All dimensions in mm"}, "Nodes!E2"),
        ({"Loads!H1": "unit", "Loads!H2": "t/m"}, "Loads!H2"),
        ({"Limits!B1": "max [ksi]", "Limits!D1": "unit", "Limits!D2": "MPa"}, "Limits!B2"),
        ({"Loads!H1": "wy last", "Loads!H2": 0, "Loads!H3": 0, "Loads!H4": 0}, "Loads!H2"),
        ({"Settings!A6": "second order", "Settings!C6": "yes"}, "Settings!C6"),
        ({"Loads!E5": "approx 50 kN"}, "Loads!E5"),
        ({"Loads!A5": "plus 50 kN at B"}, "Loads, row 5"),
        ({"Supports!A4": "C pinned"}, "Supports!A4"),
        ({"Limits!A4": "max deflection L/250"}, "Limits!A4"),
        ({"Loads!H1": "Snow", "Loads!H2": -3}, "Loads!H1"),
        ({"Loads!H1": "active", "Loads!H2": "no"}, "Loads!H1"),
    ],
)
def test_a_note_that_would_change_the_model_is_refused(opened, cells, place):
    with pytest.raises(structopt.ModelError, match=f"{place}: "):
        opened(cells)


def test_a_combination_may_be_called_total(opened):
    model = opened(
        {"Combinations!B3": None, "Combinations!A4": "Total", "Combinations!B4": 1.35, "Combinations!C4": 1.5}
    )
    assert model.combinations[2].factors == {"dead": 1.35, "wind": 1.5}


def test_a_repeated_header_keeps_the_units_of_the_first(opened):
    def in_two_pages(book):
        book["Nodes"].insert_rows(4)
        book["Nodes"].insert_rows(2)

    cells = {"B2": "mm", "C2": "mm", "C4": 3810, "A5": "id", "B5": "x", "C5": "y", "B6": 6096, "C6": 3810, "B7": 6096}
    assert opened(in_two_pages, {f"Nodes!{cell}": value for cell, value in cells.items()}) == opened()


def hidden_column(book):
    book["Loads"].column_dimensions["E"].hidden = True


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (hidden_column, "Loads!E3: this is hidden, but is read like the rest. So is 1 more row."),
        (lambda book: setattr(book["Limits"], "sheet_state", "hidden"), "Limits!A2: this is hidden"),
        ({"Supports!B2": rich("x, ", "y", strike=True)}, "Supports!B2: this is struck out"),
        ({"Loads!A6": "* Has 50 kN of plant"}, "Loads!A6: this row is a caption or a note"),
    ],
)
def test_what_the_user_may_not_see_is_said(opened, change, message):
    assert message in warnings_of(opened(change))


# Spellings, which JSON takes too


@pytest.mark.parametrize(
    ("text", "inches"),
    [
        ("12'-6\"", 150),
        ("-12'-6\"", -150),
        ("-0'-6\"", -6),
        ("12' 6 1/2\"", 150.5),
        ("12’-6½”", 150.5),
        ("12 ft 6 in", 150),
        ('150"', 150),
        ("12'", 144),
        ("3/8 in", 0.375),
        ("1'000 in", 1000),
    ],
)
def test_feet_and_inches(text, inches):
    assert parse_quantity(text, "length", METRIC) == approx(0.0254 * inches)


@pytest.mark.parametrize("text", ["12'6", "12'-14\"", "1/400", "L/250", "50%", "6-", "(6)"])
def test_what_is_no_length(text):
    with pytest.raises(ValueError, match=r"number|unit"):
        parse_quantity(text, "length", METRIC)


def test_k_is_a_kip():
    assert parse_quantity("-10 k", "force", METRIC) == approx(-10 * habits.KIP)
    assert parse_quantity("2 k/ft", "force per length", METRIC) == approx(2 * habits.KIP / habits.FOOT)
    assert parse_quantity("10k", "force", METRIC | {"force": "lbf"}) == approx(10_000)


@pytest.mark.parametrize(
    ("typed", "name"),
    [
        ("SHS 100x100x5", "SHS 100x5"),
        ("305x165x40 UB", "UB 305x165x40"),
        ("305 x 165 UKB 40", "UB 305x165x40"),
        ("HEB-200", "HEB 200"),
        ("CHS 244,5x10", "CHS 244.5x10"),
        ("HSS6x6x.250", "HSS6X6X1/4"),
        ("HSS10x3.5x0.313", "HSS10X3-1/2X5/16"),
        ("HSS6.625x.280", "HSS6.625X0.280"),
    ],
)
def test_profiles(typed, name):
    assert analyzed(beam(4, [], section={"profile": typed}))["sections"]["s"]["profile"] == name


@pytest.mark.parametrize("typed", ["SHS 100x50x5", "HSS6x6x.233", "HEB-201"])
def test_no_spelling_is_taken_for_another_size(typed):
    assert "no profile matches" in refusal(beam(4, [], section={"profile": typed}))


def test_a_list_of_tubes_with_decimal_commas(opened):
    model = opened({"Sections!D1": "profile values", "Sections!C2": None, "Sections!D2": "CHS 244,5x10, CHS 273x6,3"})
    assert model.sections[0].profile.values == ("CHS 244.5x10", "CHS 273x6.3")


@pytest.mark.parametrize(
    ("typed", "code"), [("EC3", "EN 1993-1-1"), ("EN1993-1-1:2005", "EN 1993-1-1"), ("AISC ASD", "AISC 360-22 ASD")]
)
def test_codes(opened, typed, code):
    assert opened({"Limits!A4": "code", "Limits!D1": "code", "Limits!D4": typed}).limits[2].code == code


@pytest.mark.parametrize("typed", ["AISC", "AISC 360-16 LRFD", "DIN EN 1993-1-1"])
def test_another_edition_or_annex_is_not_taken_for_ours(opened, typed):
    with pytest.raises(structopt.ModelError, match="Limits!D4"):
        opened({"Limits!A4": "code", "Limits!D1": "code", "Limits!D4": typed})


def test_a_csv_file_is_told_what_it_lacks(run):
    Path("nodes.csv").write_text("id,x,y\nA,0,0\n")
    assert "a CSV file holds one table" in run("check", "nodes.csv").stderr
