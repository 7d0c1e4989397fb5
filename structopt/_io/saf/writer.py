"""A structure as a SAF workbook."""

from collections.abc import Iterator, Mapping, Sequence

from structopt._formatting import counted, named_ids
from structopt._io.exchange.plain import Exported, PlainStructure
from structopt._io.exchange.workbook_patch import NewCells, NewValue, patched_workbook
from structopt._io.saf import layout
from structopt._io.saf.axes import VERTICALS
from structopt._io.saf.export_context import Cells, ExportContext
from structopt._io.saf.load_rows import load_rows
from structopt._io.saf.structure_rows import structure_rows
from structopt._io.saf.units import UnitSystem
from structopt._io.xlsx.sheets import SheetWriter, new_workbook, workbook_bytes
from structopt._version import __version__

_SAF_VERSION = "2.2.0"
_COLUMN_WIDTH = 22


def export_saf(structure: PlainStructure) -> Exported:
    """A plane model stands in the plane XZ, with every node held in it."""
    context = ExportContext(structure.with_z_up() if structure.is_plane else structure)
    tables: dict[str, list[Cells]] = {sheet: [] for sheet in layout.COLUMNS}
    for rows in (structure_rows(context), load_rows(context)):
        for sheet, cells in rows:
            tables[sheet].append(cells)

    sheets = {"Project": _pairs({"Name": structure.name or None}), layout.MODEL: _pairs(_settings(context))}
    sheets |= {sheet: _table(sheet, rows, context.units) for sheet, rows in tables.items() if rows}
    book = new_workbook()
    for title, positions in sheets.items():
        sheet = SheetWriter(book, title, [_COLUMN_WIDTH] * max(column for _, column in positions)).sheet
        # With this, openpyxl states a range, which the patch widens. Without one, a reader must search for it.
        sheet.calculate_dimension = lambda: "A1"
    # openpyxl would round the numbers, and is slow with many cells.
    content = patched_workbook(workbook_bytes(book), structure.name, sheets)
    return Exported(content, [*_omitted_settings(structure), *context.omissions()])


def header_of(sheet: str, name: str, units: UnitSystem) -> str:
    """A column's name with its unit."""
    unit = units.label(layout.COLUMNS[sheet].get(name, ""))
    return f"{name} [{unit}]" if unit else name


def _settings(context: ExportContext) -> Cells:
    up = tuple(context.structure.up.tolist())
    analysis = {
        layout.NO_SHEAR: not context.structure.shear_deformation,
        layout.SECOND_ORDER: context.structure.second_order,
    }
    return {
        "Name": context.structure.name or None,
        "Description": " ".join(words for words, applies in analysis.items() if applies) or None,
        "Source application": f"structopt {__version__}",
        "Global coordinate system": next(name for name, vertical in VERTICALS.items() if vertical.vector == up),
        "LCS of cross-section": "ZYX",
        "System of units": context.units.name,
        "National code": "EC-Standard-EN" if context.units.name == "Metric" else "IBC",
        "SAF Version": _SAF_VERSION,
    }


def _pairs(values: Cells) -> NewCells:
    cells: dict[tuple[int, int], NewValue] = {}
    for line, (name, value) in enumerate(values.items(), start=1):
        cells[line, 1] = name
        cells[line, 2] = value
    return cells


def _table(sheet: str, rows: Sequence[Mapping[str, NewValue]], units: UnitSystem) -> NewCells:
    names = dict.fromkeys(name for row in rows for name in row)
    columns = {name: column for column, name in enumerate(names, start=1)}
    cells: dict[tuple[int, int], NewValue] = {(1, columns[name]): header_of(sheet, name, units) for name in names}
    for line, row in enumerate(rows, start=2):
        cells |= {(line, columns[name]): value for name, value in row.items() if value is not None}
    return cells


def _omitted_settings(structure: PlainStructure) -> Iterator[str]:
    if structure.diaphragms:
        yield f"SAF has no diaphragms, so {named_ids('diaphragm', list(structure.diaphragms))} must be made again."
    if structure.masses:
        yield f"SAF has no masses, so those at {counted(len(structure.masses), 'node')} are left out."
    if structure.second_order:
        yield "SAF cannot ask for a second-order analysis. Choose it in the other program."
    if not structure.shear_deformation and any(element.type == "frame" for element in structure.elements.values()):
        yield "SAF cannot turn shear deformation off. Most programs include it."
    if labelled := [element.id for element in structure.elements.values() if element.member is not None]:
        yield f"each element is a member of its own, so the member labels of {named_ids('element', labelled)} are lost."
