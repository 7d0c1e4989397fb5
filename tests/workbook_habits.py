"""The ways in which people write one and the same workbook. Each habit changes a book that `plain_book` made."""

import openpyxl
from openpyxl.styles import Font
from openpyxl.worksheet.table import Table

KIP, FOOT = 4.4482216152605, 0.3048


def plain_sheets():
    """A portal in kN and m."""
    return {
        "Settings": [["length", "m"], ["force", "kN"], ["mass", "kg"], ["stress", "MPa"], ["section", "mm"]],
        "Materials": [["id", "grade", "cost"], ["steel", "S355", 1.2]],
        "Sections": [["id", "material", "profile"], ["col", "steel", "SHS 200x10"], ["beam", "steel", "HEB 200"]],
        "Nodes": [["id", "x", "y"], ["A", 0, 0], ["B", 0, 3.81], ["C", 6.096, 3.81], ["D", 6.096, 0]],
        "Supports": [["node", "fix"], ["A", "pinned"], ["D", "fixed"]],
        "Elements": [
            ["id", "start", "end", "section", "hinges"],
            ["c1", "A", "B", "col", None],
            ["b", "B", "C", "beam", "end"],
            ["c2", "D", "C", "col", None],
        ],
        "Loads": [
            ["case", "node", "element", "fx", "fy", "wy", "at"],
            ["dead", None, "b", None, None, -10, None],
            ["dead", None, "b", None, -20, None, 0.5],
            ["wind", "B", None, 25, -200, None, None],
        ],
        "Combinations": [["id", "dead", "wind"], ["U1", 1.35, None], ["U2", 1, 1.5]],
        "Limits": [["type", "max", "ratio"], ["stress", 355, None], ["drift", None, 400]],
    }


def book_of(sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    return book


def plain_book():
    return book_of(plain_sheets())


def header_cell(sheet, name):
    """The first cell that is this header, whatever has been put after it."""
    cells = (cell for row in sheet.iter_rows() for cell in row)
    return next(cell for cell in cells if str(cell.value).replace("_", " ").replace(",", " ").split()[0] == name)


def cells_below(sheet, name):
    header = header_cell(sheet, name)
    return [sheet.cell(row, header.column) for row in range(header.row + 1, sheet.max_row + 1)]


def numbers_below(sheet, name):
    return [cell for cell in cells_below(sheet, name) if isinstance(cell.value, int | float)]


def replace(sheet, old, new):
    for row in sheet.iter_rows():
        for cell in row:
            if cell.value == old:
                cell.value = new


def other_unit(random):
    """A sheet, some columns of it, a unit that is not the model's, and its size."""
    return random.choice(
        [
            ("Loads", ("fx", "fy"), "kip", KIP),
            ("Loads", ("fx", "fy"), "MN", 1000),
            ("Loads", ("wy",), "kip/ft", KIP / FOOT),
            ("Nodes", ("x", "y"), "mm", 0.001),
            ("Nodes", ("x", "y"), "ft", FOOT),
        ]
    )


def converted(book, random):
    """Put some columns in another unit. Returns their sheet, their headers and the unit, which is not yet stated."""
    title, names, unit, size = other_unit(random)
    sheet = book[title]
    for name in names:
        for cell in numbers_below(sheet, name):
            cell.value /= size
    return sheet, [header_cell(sheet, name) for name in names], unit


# Units. A book takes one of these.


def unit_in_header(book, random):
    _, headers, unit = converted(book, random)
    form = random.choice(
        ["{} [{}]", "{} ({})", "{} {}", "{}, {}", "{} / {}", "{}_{}", "{} in {}", "{}\n{}", "{} [{}]*"]
    )
    for header in headers:
        header.value = form.format(header.value, unit)


def units_above_or_below(book, random):
    sheet, headers, unit = converted(book, random)
    row = random.choice([1, 2])
    sheet.insert_rows(row)
    for header in headers:
        sheet.cell(row, header.column, random.choice(["{}", "[{}]", "({})"]).format(unit))


def header_merged_over_units(book, random):
    sheet, headers, unit = converted(book, random)
    sheet.insert_rows(2)
    for header in headers:
        sheet.cell(2, header.column, unit)
    sheet.merge_cells("A1:A2")


def heading_merged_over_columns(book, random):
    sheet, headers, unit = converted(book, random)
    sheet.insert_rows(1)
    sheet.cell(1, headers[0].column, f"Values [{unit}]")
    sheet.merge_cells(start_row=1, end_row=1, start_column=headers[0].column, end_column=headers[-1].column)


def unit_in_cell(book, random):
    sheet, headers, unit = converted(book, random)
    for header in headers:
        for cell in numbers_below(sheet, header.value):
            cell.value = f"{cell.value!r} {unit}"


def unit_in_number_format(book, random):
    sheet, headers, unit = converted(book, random)
    form = random.choice(['0.00" {0}"', '#,##0.0\\ "{0}";[Red]-#,##0.0\\ "{0}"', 'General" {0}"'])
    for header in headers:
        for cell in numbers_below(sheet, header.value):
            cell.number_format = form.format(unit)


def feet_and_inches(book, random):
    replace(book["Nodes"], 3.81, random.choice(["12'-6\"", "12' 6\"", '150"', "12 ft 6 in", "12′-6″", "12.5 ft"]))
    replace(book["Nodes"], 6.096, random.choice(["20'", "20'-0\"", "20 feet"]))


def two_tables(book, random):
    sheet = book["Loads"]
    sheet["E4"] = None
    upper = [["case", "node", "fy [kip]"], ["wind", "B", -200 / KIP], [], ["Other loads"]]
    if random.random() < 0.5:
        for row in [[], ["Wind, vertical"], *upper[:2]]:
            sheet.append(row)
        return
    sheet.insert_rows(1, len(upper))
    for row, values in enumerate(upper, start=1):
        for column, value in enumerate(values, start=1):
            sheet.cell(row, column, value)


def unit_only_in_a_title(book, random):
    sheet, _, unit = converted(book, random)
    sheet.insert_rows(1)
    sheet["A1"] = random.choice(["All values in {}", "Job 42 ({})", "Units: {}"]).format(unit)


def unit_only_in_a_footnote(book, random):
    sheet, _, unit = converted(book, random)
    sheet.append([f"* All values are in {unit}."])


def unit_in_a_column_of_its_own(book, random):
    sheet, headers, unit = converted(book, random)
    column = sheet.max_column + 1
    sheet.cell(1, column, random.choice(["unit", "Notes"]))
    for cell in numbers_below(sheet, headers[-1].value):
        sheet.cell(cell.row, column, unit)


def header_in_other_words(book, random):
    book["Loads"]["E1"] = random.choice(["Force y", "vertical load", "Py", "fy total", "P [kN]", "V_Ed [kN]"])


def row_above_the_headers(book, random):
    sheet = book["Loads"]
    sheet.insert_rows(1)
    sheet.move_range("A5:G5", rows=-4)


# Any number of these.


def spellings(book, random):
    replace(book["Materials"], "S355", random.choice(["S355JR", "S 355", "s355 J2", "S355J2+N"]))
    replace(book["Sections"], "SHS 200x10", random.choice(["SHS 200x200x10", "200x200x10 SHS", "SHS200×10,0"]))
    replace(book["Sections"], "HEB 200", random.choice(["HEB-200", "HE 200 B", "HE200B", "HE-200-B"]))
    replace(book["Supports"], "pinned", random.choice(["pin", "Hinged", "ux, uy"]))


def ratio_as_a_fraction(book, random):
    replace(book["Limits"], 400, random.choice(["H/400", "L / 400", "1/400", "1:400", "0.25%"]))


def percent(book, random):
    replace(book["Loads"], 0.5, random.choice(["50%", "50 %", "1/2"]))


def dashes(book, random):
    sheet = book[random.choice(["Elements", "Combinations", "Limits"])]
    for row in sheet.iter_rows(min_row=2, max_row=3):
        for cell in row:
            cell.value = random.choice(["-", "–", "—", "n/a"]) if cell.value is None else cell.value


def zero_filled_loads(book, random):
    sheet = book["Loads"]
    for row in sheet.iter_rows():
        if row[0].value == "dead":
            for cell in row[3:7]:
                cell.value = cell.value or 0


def cost_per_tonne(book, random):
    book["Materials"]["C1"], book["Materials"]["C2"] = random.choice([("cost [€/kg]", 1.2), ("cost ($/t)", 1200)])


def footnotes(book, random):
    sheet = book[random.choice(["Nodes", "Supports", "Elements", "Loads", "Combinations", "Limits"])]
    sheet.append([random.choice(["* See drawing 12", "Note: checked twice", "1) From the architect"])])


def totals_of_combinations(book, random):
    sheet = book["Combinations"]
    sheet.insert_rows(4)
    sheet["A4"], sheet["B4"], sheet["C4"] = "Total", 2.35, 1.5
    if random.random() < 0.5:
        sheet["B4"] = None
        sheet.add_table(Table(displayName="Combinations", ref="A1:C4", totalsRowCount=1))


def own_sheet(book, random):
    sheet = book.create_sheet(random.choice(["Reactions", "Notes", "Codes"]))
    sheet.append(["node", "fx", "fy"])
    sheet.append(["A", 12, 40])


def struck_or_hidden(book, random):
    book["Supports"]["A3"].font = Font(strike=True)
    book["Elements"].row_dimensions[3].hidden = True


READ_UNITS = [
    unit_in_header,
    units_above_or_below,
    header_merged_over_units,
    heading_merged_over_columns,
    unit_in_cell,
    unit_in_number_format,
    feet_and_inches,
    two_tables,
]
REFUSED = [
    unit_only_in_a_title,
    unit_only_in_a_footnote,
    unit_in_a_column_of_its_own,
    header_in_other_words,
    row_above_the_headers,
]
HARMLESS = [
    spellings,
    ratio_as_a_fraction,
    percent,
    dashes,
    zero_filled_loads,
    cost_per_tonne,
    footnotes,
    totals_of_combinations,
    own_sheet,
    struck_or_hidden,
]
