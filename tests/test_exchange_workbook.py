"""Other programs' workbooks: a glance at them, their cells, and a patched copy."""

import datetime
import io
import re
import subprocess
import sys
import zipfile

import openpyxl
import pytest

import saf_files
from structopt import ModelError
from structopt._io.exchange.workbook import number_of, open_workbook, text_of
from structopt._io.exchange.workbook_parts import first_cells, sheet_names
from structopt._io.exchange.workbook_patch import patched_workbook

ENTITY = b'<!DOCTYPE a [<!ENTITY b "c">]>'
FIRST = "xl/worksheets/sheet1.xml"


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def parts_of(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def edited(content, path, edit):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, data in parts_of(content).items():
            archive.writestr(name, edit(data) if name == path else data)
    return buffer.getvalue()


BOOK = workbook(One=[["Name", "Size"], ["a", 1], [], ["b", 2]], Two=[[None, "x"]], Three=[["TABLE:  Joints"]], Four=[])


def test_a_glance_gives_the_titles_and_the_first_cells():
    assert sheet_names(BOOK) == ["One", "Two", "Three", "Four"]
    assert first_cells(BOOK) == {"One": "Name", "Three": "TABLE:  Joints"}
    assert first_cells(patched_workbook(BOOK, "a.xlsx", {"Four": {(1, 1): "inline"}}))["Four"] == "inline"


@pytest.mark.parametrize(
    "content", [b"", b"{}", b"PK\x03\x04", BOOK[:-30], edited(BOOK, "xl/workbook.xml", bytes.upper)]
)
def test_a_glance_at_anything_else_gives_nothing(content):
    assert sheet_names(content) == []
    assert first_cells(content) == {}


def test_a_glance_does_not_import_openpyxl():
    code = "import sys, structopt._io.exchange.workbook_parts; sys.exit('openpyxl' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_a_sheet_that_is_not_asked_for_may_be_damaged():
    book = open_workbook(edited(BOOK, "xl/worksheets/sheet2.xml", lambda data: data[:-20]), "a.xlsx")
    assert book.sheet("One").rows == {1: {1: "Name", 2: "Size"}, 2: {1: "a", 2: 1}, 4: {1: "b", 2: 2}}
    with pytest.raises(ModelError, match="Two: this sheet is damaged"):
        book.sheet("Two")


@pytest.mark.parametrize("path", [FIRST, "xl/sharedStrings.xml"])
def test_entities_are_refused(path):
    content = edited(saf_files.workbook({"One": [{"Name": "a"}]}), path, lambda xml: ENTITY + xml)
    with pytest.raises(ModelError, match="damaged"):
        open_workbook(content, "a.xlsx").sheet("One")


def test_cells_as_numbers_and_text():
    cells = [7, " -1,5 ", "0,125", "2E3", datetime.date(2024, 5, 1), "#DIV/0!", "1,500", True, "nan", "1e999"]
    row = open_workbook(workbook(One=[cells]), "a.xlsx").sheet("One").rows[1]
    assert [number_of(row[column]) for column in (1, 2, 3, 4)] == [7, -1.5, 0.125, 2000]
    assert text_of(row[1]) == "7"
    causes = ["a date", "#DIV/0!", "thousands", "not TRUE", "expected a number", "too large"]
    for column, cause in enumerate(causes, start=5):
        with pytest.raises(ValueError, match=cause):
            number_of(row[column])


def with_prefix(xml):
    return re.sub(rb"<(/?)(?=\w)", rb"<\1x:", xml).replace(b"xmlns=", b"xmlns:x=")


def without_cell_references(xml):
    return re.sub(rb'(?<=<c) r="\w+"', b"", xml)


@pytest.mark.parametrize("form", [bytes, with_prefix, without_cell_references])
def test_a_patch_sets_and_adds_cells_and_keeps_the_other_parts(form):
    source = edited(BOOK, FIRST, form)
    text = '=1+<b> & "é"\r_x0041_'
    cells = {(2, 1): text, (1, 3): "New", (3, 2): 0.1 + 0.2, (4, 2): None, (6, 1): "007", (6, 3): 5}
    patched = patched_workbook(source, "a.xlsx", {"One": cells, "Two": {}})

    assert open_workbook(patched, "a.xlsx").sheet("One").rows == {
        1: {1: "Name", 2: "Size", 3: "New"},
        2: {1: text, 2: 1},
        3: {2: 0.1 + 0.2},
        4: {1: "b"},
        6: {1: "007", 3: 5},
    }
    assert openpyxl.load_workbook(io.BytesIO(patched), read_only=True)["One"].calculate_dimension() == "A1:C6"
    assert parts_of(patched) | {FIRST: b""} == parts_of(source) | {FIRST: b""}


def test_a_patch_refuses_to_replace_a_formula():
    with pytest.raises(ModelError, match="One!B1: this cell holds a formula"):
        patched_workbook(workbook(One=[[1, "=A1"]]), "a.xlsx", {"One": {(1, 2): 3}})
