"""Small SAF workbooks, written from the format's description. A sheet is a list of rows, each by header."""

import datetime
import io
import re
import warnings
import zipfile
from xml.sax.saxutils import escape

import openpyxl
from openpyxl.utils import get_column_letter

import structopt

FREEDOMS = ("ux", "uy", "uz", "fix", "fiy", "fiz")
COORDINATES = ("Coordinate X", "Coordinate Y", "Coordinate Z")
MEMBERS = "StructuralCurveMember"
SECTIONS = "StructuralCrossSection"
SUPPORTS = "StructuralPointSupport"
NODES = "StructuralPointConnection"
HINGES = "RelConnectsStructuralMember"
COMBINATIONS = "StructuralLoadCombination"

# A rectangle of 200 by 100 mm, in kN and m.
E, G, AREA = 2e8, 8e7, 0.02
I_MAJOR, I_MINOR = 0.1 * 0.2**3 / 12, 0.2 * 0.1**3 / 12


_SPREADSHEET = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
_LINKS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
_PACKAGE = "http://schemas.openxmlformats.org/package/2006"
_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml"
# The second style is that of a date.
_STYLES = '<fonts><font/></fonts><cellXfs><xf numFmtId="0"/><xf numFmtId="14"/></cellXfs>'


def workbook(sheets):
    """With shared strings, as programs write them. openpyxl would take ten times as long."""
    strings = {}
    parts = {f"worksheets/sheet{number}": _sheet(rows, strings) for number, rows in enumerate(sheets.values(), start=1)}
    items = "".join(f'<si><t xml:space="preserve">{escape(text)}</t></si>' for text in strings)
    parts["sharedStrings"] = "sharedStrings", "sst", items
    parts["styles"] = "styles", "styleSheet", _STYLES
    links = [
        f'<Relationship Id="r{number}" Type="{_LINKS}/{kind}" Target="{path}.xml"/>'
        for number, (path, (kind, _, _)) in enumerate(parts.items())
    ]
    tabs = [f'<sheet name="{title}" sheetId="{number + 1}" r:id="r{number}"/>' for number, title in enumerate(sheets)]
    parts["workbook"] = "sheet.main", "workbook", f"<sheets>{''.join(tabs)}</sheets>"
    types = [f'<Override PartName="/xl/{path}.xml" ContentType="{_TYPE}.{parts[path][0]}+xml"/>' for path in parts]

    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr("[Content_Types].xml", f'<Types xmlns="{_PACKAGE}/content-types">{"".join(types)}</Types>')
        relationships = f'<Relationships xmlns="{_PACKAGE}/relationships">{"".join(links)}</Relationships>'
        archive.writestr("xl/_rels/workbook.xml.rels", relationships)
        for path, (_, tag, xml) in parts.items():
            archive.writestr(f"xl/{path}.xml", f'<{tag} xmlns="{_SPREADSHEET}" xmlns:r="{_LINKS}">{xml}</{tag}>')
    return buffer.getvalue()


def _sheet(rows, strings):
    if isinstance(rows, dict):
        lines = rows.items()
    else:
        headers = list(dict.fromkeys(header for row in rows for header in row))
        lines = [headers, *([row.get(header) for header in headers] for row in rows)]
    xml = []
    for number, line in enumerate(lines, start=1):
        cells = [(get_column_letter(at), value) for at, value in enumerate(line, start=1) if value is not None]
        inner = "".join(
            '<c r="{}{}" {}><v>{}</v></c>'.format(at, number, *_cell(value, strings)) for at, value in cells
        )
        xml.append(f'<row r="{number}">{inner}</row>')
    return "worksheet", "worksheet", f'<dimension ref="A1:CZ{len(lines) or 1}"/><sheetData>{"".join(xml)}</sheetData>'


def _cell(value, strings):
    if isinstance(value, str):
        return ('t="e"', value) if value.startswith("#") else ('t="s"', strings.setdefault(value, len(strings)))
    if isinstance(value, datetime.date):
        return 's="1"', (value - datetime.date(1899, 12, 30)).days
    return ('t="b"', int(value)) if isinstance(value, bool) else ('t="n"', value)


def sheets_in(content):
    """Headers lose their units."""
    sheets = {}
    with warnings.catch_warnings(action="ignore"):  # of the styles that are left out
        book = openpyxl.load_workbook(io.BytesIO(content))
    for sheet in book:
        lines = list(sheet.values)
        if sheet.title in ("Model", "Project"):
            sheets[sheet.title] = {line[0]: line[-1] for line in lines}
            continue
        headers = [re.sub(r" \[.*", "", header) for header in lines[0]]
        rows = [zip(headers, line, strict=True) for line in lines[1:]]
        sheets[sheet.title] = [{header: value for header, value in row if value is not None} for row in rows]
    return sheets


def loaded(folder, sheets, **options):
    path = folder / "model.xlsx"
    path.write_bytes(sheets if isinstance(sheets, bytes) else workbook(sheets))
    return structopt.load(path, **options)


def node(name, *point):
    return {"Name": name, **dict(zip(COORDINATES, point, strict=True))}


def member(name, nodes, z=(0, 0, 1), **more):
    row = {"Name": name, "Cross section": "CS", "Nodes": nodes, "Segments": "Line", "LCS": "z by vector"}
    return row | {"LCS Rotation [deg]": 0, **dict(zip(COORDINATES, z, strict=True))} | more


def joint(letters):
    """Such as "RRRFFF" for a pin."""
    words = {"R": "Rigid", "F": "Free", "S": "Flexible", "C": "Compression only", "T": "Tension only"}
    return {freedom: words[letter] for freedom, letter in zip(FREEDOMS, letters, strict=True)}


def support(at, letters, **more):
    return {"Name": f"S{at}", "Node": at, **joint(letters), **more}


def parametric(name, shape, parameters):
    return {"Name": name, "Material": "M", "Cross-section type": "Parametric", "Shape": shape, "Parameters": parameters}


def manufactured(name, profile, form_code=1, **more):
    row = {"Name": name, "Material": "M", "Cross-section type": "Manufactured", "Profile": profile}
    return row | {"Form code": form_code} | more


def case(name, group="G", load_type="Others"):
    return {"Name": name, "Load group": group, "Load type": load_type}


def force(at, direction, value, case="L"):
    row = {"Name": "F", "Force action": "In node", "Reference node": at, "Load case": case}
    return row | {"Coordinate system": "Global", "Direction": direction, "Value": value}


def on_beam(**more):
    row = {"Name": "F", "Force action": "On beam", "Load case": "L", "Coordinate system": "Global"}
    return row | {"Coordinate definition": "Relative", "Origin": "From start"} | more


def line_load(value, direction="Z", **more):
    row = on_beam(Member="B", Distribution="Uniform", Direction=direction, Location="Length", Extent="Full")
    return row | {"Value 1": value, "Start point": 0, "End point": 1} | more


def cantilever(**sheets):
    """It runs 4 m along X from A to B, and has 10 kN down at its tip."""
    return {
        "Model": {"Global coordinate system": "Z vertical", "LCS of cross-section": "ZYX", "System of units": "Metric"},
        "StructuralMaterial": [
            {"Name": "M", "Type": "Steel", "Quality": "S 355", "Unit mass [kg/m3]": 8000}
            | {"E modulus [MPa]": 200_000, "G modulus [MPa]": 80_000, "Thermal expansion [1/K]": 1e-5}
        ],
        SECTIONS: [parametric("CS", "Rectangle", "200; 100")],
        NODES: [node("A", 0, 0, 0), node("B", 4, 0, 0)],
        MEMBERS: [member("B", "A; B")],
        SUPPORTS: [support("A", "RRRRRR")],
        "StructuralLoadGroup": [{"Name": "G", "Load group type": "Permanent", "Relation": "Standard"}],
        "StructuralLoadCase": [case("L")],
        "StructuralPointAction": [force("B", "Z", -10)],
    } | sheets
