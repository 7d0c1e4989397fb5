"""The first sheet of a model's workbook, which says how to fill in the others."""

from openpyxl import Workbook
from openpyxl.styles import Font

from structopt._io.xlsx.layout import INSTRUCTIONS_SHEET, sheet_name
from structopt._io.xlsx.sheets import BOLD, WRAPPED, SheetWriter
from structopt._model.schema import TABLES

_TITLE_FONT = Font(name="Calibri", size=15, bold=True)
# Widths are in characters, and heights in points.
_COLUMN_WIDTHS = (16, 110)
_CHARACTERS_PER_LINE = 105
_LINE_HEIGHT = 15
_ROW_PADDING = 3

# Each is a heading and its text.
_STEPS = [
    (
        "1. Units",
        "Choose them on Settings. A header's unit, as in x [m], is the unit of the numbers below it: if you "
        "change a unit on Settings, change or delete it in the headers too. A cell may bring its own, as in 210 "
        "GPa.",
    ),
    (
        "2. Tables",
        "Fill in a row for each item, or paste from another program. Point at a header to see its note. Dark "
        "headers are required; leave blank what does not apply. A sheet that you do not need may stay empty.",
    ),
    (
        "3. Sizes",
        "On Sections, a number under h is fixed. To let the search choose, leave it blank and fill in h min and h max.",
    ),
    (
        "4. Lists",
        "Separate ids and directions with commas (x, y), and numbers with semicolons (10; 12.5; 16).",
    ),
    (
        "5. Run",
        "Save as .xlsx. Then: structopt check FILE.xlsx, and structopt design FILE.xlsx. The answers are in "
        "results.xlsx, in the folder FILE_results.",
    ),
    (
        "Axes",
        "With no z the model is plane: x to the right, y up. With z on every node it is in space, and z is up, "
        "unless up on Settings names another direction. A downward load is negative if its axis points up.",
    ),
    (
        "Floors",
        "On Diaphragms, give each rigid floor its level. On Panels, list the corners of each floor, roof or wall in "
        "order, and the axis that it spans along. On Loads, name the panel and give a pressure under px, py or pz.",
    ),
    (
        "Combinations",
        "Choose a standard on Settings and give each case its kind on Load cases, and the combinations are made for "
        "you. Or type them, with a column for each load case or other combination. A limit's cases may name a set, "
        "such as service, or a pattern, such as ULS*.",
    ),
    (
        "Joints",
        "At the far right of Elements, a release is a stiffness: 0 or the word free releases that direction, and a "
        "blank is rigid. Do not fill those columns with zeros. An offset is a list, as in 0.3; 0.",
    ),
    (
        "Your own",
        "You may add sheets, columns of notes, titles above the headers, blank rows and formulas. What is skipped"
        " is listed when you run. Hidden and struck-out cells are read like any other.",
    ),
]


def write_instructions(book: Workbook) -> None:
    """Add the sheet: a title, the steps, and what each table is for."""
    writer = SheetWriter(book, INSTRUCTIONS_SHEET, _COLUMN_WIDTHS)
    writer.fit_to_page()
    writer.sheet.sheet_view.showGridLines = False

    blank_row = ("", "")
    tables = [(sheet_name(table), str(row_type.__doc__)) for table, row_type in TABLES.items()]
    paragraphs = [*_STEPS, blank_row, *tables]
    title_rows = [[writer.cell("A structopt model", font=_TITLE_FONT)], []]

    # Each row is made tall enough for its wrapped text.
    for row_number, (_, text) in enumerate(paragraphs, start=len(title_rows) + 1):
        line_count = 1 + len(text) // _CHARACTERS_PER_LINE
        writer.sheet.row_dimensions[row_number].height = _LINE_HEIGHT * line_count + _ROW_PADDING
    for row in title_rows:
        writer.sheet.append(row)
    for heading, text in paragraphs:
        writer.sheet.append([writer.cell(heading, font=BOLD, alignment=WRAPPED), writer.cell(text, alignment=WRAPPED)])
