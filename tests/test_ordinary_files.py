"""Files as people really write them read like clean ones, and ambiguous ones are refused at their cell."""

import datetime
import json
import zipfile
from pathlib import Path

import openpyxl
import pytest

import structopt
from builders import analyzed, bar, beam, builtin
from structopt._io import reading
from structopt._io.xlsx import archive, cells


def sheets():
    return {
        "Settings": [["length", "m"], ["force", "kN"], ["mass", "kg"]],
        "Materials": [["id", "E", "density"], ["steel", 2e8, 7850]],
        "Sections": [
            ["id", "material", "shape", "area", "area min", "area max"],
            ["s", "steel", "bar", None, 1e-4, 0.01],
        ],
        "Nodes": [["id", "x", "y"], ["1", 0, 0], ["2", 1.5, 2], ["3", 3, 0]],
        "Supports": [["node", "fix"], ["1", "pinned"], ["3", "x, y"]],
        "Elements": [["id", "start", "end", "section"], ["a", "1", "2", "s"], ["b", "2", "3", "s"]],
        "Loads": [["case", "node", "fx", "fy"], ["dead", "2", 10, -1500]],
        "Combinations": [["id", "dead"], ["C", 1.35]],
        "Limits": [["type", "max"], ["stress", 2e5]],
    }


@pytest.fixture
def load(tmp_path, monkeypatch):
    """Loads a workbook after changes: a function of the book, or {"Sheet!A1": value}."""
    monkeypatch.chdir(tmp_path)

    def load(change=None):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for title, rows in sheets().items():
            sheet = book.create_sheet(title)
            for row in rows:
                sheet.append(row)
        if callable(change):
            change(book)
        for place, value in change.items() if isinstance(change, dict) else ():
            book[place.split("!")[0]][place.split("!")[1]] = value
        book.save("m.xlsx")
        return structopt.load("m.xlsx")

    return load


def renamed(old, new):
    return lambda book: setattr(book[old], "title", new)


def merged(sheet, cells):
    return lambda book: book[sheet].merge_cells(cells)


def titled(book):
    for sheet in book:
        sheet.insert_rows(2)
        sheet.insert_rows(1, 2)
        sheet.insert_cols(1)
        sheet["B1"] = "Job 42: the section for x"
        sheet.merge_cells("B1:E1")


def reordered(book):
    for sheet in book.worksheets[1:]:
        sheet.move_range("A1:A9", cols=8)


def with_unit_row_caption_and_second_header(book):
    sheet = book["Nodes"]
    sheet.insert_rows(4, 2)
    sheet["A4"], sheet["A5"], sheet["B5"], sheet["C5"] = "Upper floor", "id", "x", "y"
    sheet.insert_rows(2)
    sheet["B2"], sheet["C2"] = "[m]", "m"
    sheet.merge_cells("A5:C5")


ORDINARY = {
    "sheet name": renamed("Nodes", " NODES "),
    "headers": {
        "Nodes!B1": " X ",
        "Sections!E1": "Area_Min",
        "Combinations!B1": "DEAD ",
        "Settings!A1": "Length unit:",
    },
    "keywords": {"Supports!B2": " Pinned", "Supports!B3": "X;Y", "Limits!A2": "STRESS ", "Settings!B2": "KN"},
    "title and blank rows": titled,
    "column order": reordered,
    "notes": {
        "Nodes!E1": "Note",
        "Nodes!E2": 12,
        "Nodes!E9": "checked",
        "Combinations!C1": "why",
        "Combinations!C2": "EN",
    },
    "merged": merged("Elements", "D2:D3"),
    "rows that are not data": with_unit_row_caption_and_second_header,
    "numbers as text": {"Nodes!B3": " 1.5", "Loads!D2": "−1 500", "Materials!B2": "200,000,000", "Loads!C2": "1E+01"},
    "decimal comma": {"Nodes!B3": "1,5", "Loads!D2": "-1.500,00", "Sections!F2": "0,010"},
    "units": {"Nodes!B1": "x [mm]", "Nodes!B3": 1500, "Nodes!B4": "300 cm", "Limits!B1": "max (MPa)", "Limits!B2": 200},
    "ids as numbers": {"Nodes!A2": 1, "Elements!C2": 2.0, "Supports!A3": 3},
}


@pytest.mark.parametrize("change", ORDINARY.values(), ids=ORDINARY)
def test_ordinary_workbooks(load, change):
    assert load(change) == load()


def test_what_is_skipped_or_converted_is_said(load):
    def change(book):
        book.create_sheet("Notes")["A1"] = "=1/0"
        book["Nodes"]["E1"], book["Nodes"]["E2"], book["Nodes"]["B1"] = "checked by", "the office", "x [cm]"

    said = "\n".join(structopt.analyze(load(change)).to_dict()["warnings"])
    assert 'sheet "Notes": this is not one of' in said
    assert 'Nodes!E1: the column "checked by"' in said
    assert "Nodes!B1: x was read in cm" in said


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"Loads!D2": "-1,500"}, 'm.xlsx, Loads!D2: "-1,500" could mean -1.500 or -1500'),
        ({"Loads!D2": "-1.500", "Nodes!B3": "1,5"}, "Loads!D2: other cells use a decimal comma"),
        ({"Loads!D2": "=2*3"}, "Loads!D2: this formula has no stored value"),
        ({"Loads!D2": "#REF!"}, "Loads!D2: this cell holds the error #REF!"),
        ({"Loads!D2": "NaN"}, 'Loads!D2: expected a number, not "NaN"'),
        ({"Loads!D2": "5 m"}, 'Loads!D2: "m" is not a unit of force'),
        ({"Loads!D1": "fy [kN/m]"}, 'Loads!D1: "kN/m" is not a unit of force'),
        ({"Loads!C2": None, "Loads!D2": " "}, "Loads, row 2: this load has no value"),
        ({"Loads!D1": None}, "Loads!D2: this column has no header"),
        ({"Loads!D1": "Py"}, 'Loads!D1: unknown column "Py"'),
        ({"Loads!D1": "fx"}, 'Loads!D1: the column "fx" is there twice'),
        (merged("Loads", "C2:D2"), "Loads!C2: this cell is merged across"),
        ({"Nodes!B3": datetime.date(2026, 5, 1)}, "Nodes!B3: this cell holds a date"),
        ({"Nodes!C3": None}, "Nodes!C3: this is required"),
        ({"Nodes!A5": 3, "Nodes!B5": 9, "Nodes!C5": 9}, 'Nodes!A5: the id "3" is used by an earlier row'),
        ({"Elements!C3": "33"}, 'Elements!C3: node "33" does not exist'),
        ({"Elements!E1": "hinge", "Elements!E2": "end"}, 'Did you mean "hinges"?'),
        ({"Sections!D2": 0.002}, "Sections!E2: area is given as a fixed value too"),
        ({"Sections!E2": 5}, "Sections!E2: min 5 is greater than max"),
        ({"Combinations!B1": "daed"}, 'Combinations!B2: load case "daed" does not exist'),
        ({"Settings!B2": "kg"}, 'Settings!B2: "kg" is not one of'),
        ({"Settings!A4": "second ordr", "Settings!B4": True}, "Settings!A4: unknown setting"),
        (renamed("Limits", "Limit"), 'sheet "Limit": did you mean "Limits"?'),
        (renamed("Settings", "Other"), 'there is no sheet "Settings"'),
    ],
)
def test_ambiguous_workbooks(load, change, message):
    with pytest.raises(structopt.ModelError) as caught:
        load(change)
    assert len(caught.value.problems) <= 2
    assert message in str(caught.value)


def test_all_errors_in_one_go(load):
    with pytest.raises(structopt.ModelError) as caught:
        load({"Loads!D2": "=A1", "Nodes!B3": "1,500", "Elements!D3": "t", "Limits!B2": -1})
    places = {problem.place.removeprefix("m.xlsx, ") for problem in caught.value.problems}
    assert places == {"Loads!D2", "Nodes!B3", "Elements!D3", "Limits!B2"}


def test_later_errors_name_their_cells_too(load):
    with pytest.raises(structopt.ModelError, match=r"Nodes, row 4: the structure is a mechanism"):
        structopt.analyze(load({"Supports!B3": "y"}))


def rewrite(old, new):
    with zipfile.ZipFile("m.xlsx") as archive:
        parts = {name: archive.read(name).replace(old, new) for name in archive.namelist()}
    with zipfile.ZipFile("m.xlsx", "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)


def test_a_wrong_sheet_size_hides_no_row(load):
    clean = load()
    rewrite(b'<dimension ref="A1:C4"', b'<dimension ref="A1:A1"')
    assert structopt.load("m.xlsx") == clean


def test_formulas(load):
    clean = load()
    rewrite(b"<v>-1500</v>", b"<f>-3*500</f><v>-1500</v>")
    assert structopt.load("m.xlsx") == clean
    rewrite(b"<v>-1500</v>", b"<v>0</v>")  # as libraries store a formula that they did not calculate
    with pytest.raises(structopt.ModelError, match="Loads!D2: this formula comes to -1500, but 0 is stored"):
        structopt.load("m.xlsx")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "old .xls workbook"),
        (b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), "is encrypted"),
        (b"id,x,y", "not an .xlsx workbook"),
        (b"", "not an .xlsx workbook"),
    ],
)
def test_other_kinds_of_file(run, content, message):
    Path("m.xlsx").write_bytes(content)
    assert message in run("check", "m.xlsx").stderr


@pytest.mark.parametrize(
    ("module", "name", "message"),
    [
        (reading, "MAX_FILE_BYTES", "file is too large"),
        (archive, "MAX_UNPACKED_BYTES", "too large when unpacked"),
        (cells, "MAX_CELLS", "too many cells"),
    ],
)
def test_limits_on_size(load, monkeypatch, module, name, message):
    monkeypatch.setattr(module, name, 20)
    with pytest.raises(structopt.ModelError, match=message):
        load()


def test_limit_on_rows():
    with pytest.raises(structopt.ModelError, match=r"^elements: this table has 250,001 rows"):
        structopt.Model.model_validate({"elements": [{}] * 250_001})


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_json_encodings(tmp_path, encoding, newline):
    data = builtin("eighteen_bar") | {"name": "Träger – 5 €"}
    path = tmp_path / "m.json"
    path.write_bytes(json.dumps(data, indent=1, ensure_ascii=False).replace("\n", newline).encode(encoding))
    assert structopt.load(path) == structopt.Model.model_validate(data)


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        ("cp1251", "Стальная ферма покрытия"),
        ("cp932", "鉄骨トラスの構造計算表"),
        ("gbk", "屋面钢结构桁架的设计"),
        ("cp949", "지붕 철골 구조 설계"),
    ],
)
def test_other_code_pages_are_read_with_a_warning(tmp_path, encoding, name):
    path = tmp_path / "m.json"
    path.write_bytes(json.dumps(builtin("eighteen_bar") | {"name": name}, ensure_ascii=False).encode(encoding))
    result = structopt.analyze(path).to_dict()
    assert (result["name"], "read as code page" in result["warnings"][0]) == (name, True)


def test_a_stray_byte_spoils_no_other_letter(tmp_path):
    text = json.dumps(builtin("eighteen_bar") | {"name": "Träger #"}, ensure_ascii=False)
    (tmp_path / "m.json").write_bytes(text.encode().replace(b"#", b"\xe9"))
    assert structopt.load(tmp_path / "m.json").name == "Träger é"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"a": [1,]}', "remove the comma"),
        ('{"a": 1,5}', "decimal point"),
        ("{// note\n}", "comments"),
        ('{"name": NaN}', "text"),
    ],
)
def test_json_slips(run, text, message):
    Path("m.json").write_text(text)
    assert message in run("check", "m.json").stderr


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (
            {"materials": [{"id": "steel", "E": 2e11, "density": 7850}]},
            "or 2e+05 GPa, is far from any building material",
        ),
        ({"materials": [{"id": "steel", "E": 2e8, "density": 78.5}]}, "78.5 kg/m³ is far from"),
        (
            {"nodes": [{"id": n, "x": x, "y": 0} for n, x in zip("ABC", (0, 4, 4), strict=True)]},
            'same place as node "B"',
        ),
        ({"nodes": [{"id": n, "x": x, "y": 0} for n, x in zip("ABC", (0, 4, 5), strict=True)]}, "no element uses"),
        ({"combinations": [{"id": "C", "factors": {"L": 0}}]}, 'load case "L" is in no combination'),
        ({"loads": [{"case": case, "node": "B", "fx": 1} for case in "Ll"]}, "two separate load cases"),
        ({"loads": [{"case": "L", "node": "B", "fx": 1e5}]}, "too large for linear theory"),
    ],
)
def test_likely_slips(change, message):
    data = beam(4, [{"node": "B", "fx": 1}], section=bar())
    assert analyzed(data)["warnings"] == []
    assert message in "\n".join(analyzed(data | change)["warnings"])


def test_large_bending_between_nodes_is_noticed():
    data = beam(4, [{"element": "AB", "wy": -1e3}], ("fixed", "fixed"), {"hinges": ["start", "end"]})
    assert "too large for linear theory" in analyzed(data)["warnings"][0]
