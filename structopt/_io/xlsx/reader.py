"""A workbook to plain data, with the cell that each value came from."""

from structopt._errors import InputProblem, Where, quoted, refusal
from structopt._io.file_format import ParsedFile
from structopt._io.xlsx.cells import Workbook
from structopt._io.xlsx.layout import INSTRUCTIONS, SETTINGS, folded, sheet_name
from structopt._io.xlsx.settings_reader import SettingsReader
from structopt._io.xlsx.table_reader import TableReader
from structopt._io.xlsx.values import Findings, misspelt
from structopt._model.messages import Source
from structopt._model.model import unit_names
from structopt._model.partial import id_in
from structopt._model.schema import TABLES

_SHEETS = {folded(name): name for name in (SETTINGS, *map(sheet_name, TABLES))}


def read_workbook(content: bytes, name: str) -> ParsedFile:
    book, findings = Workbook(content, name), Findings()
    titles = _our_sheets(book.titles, findings)
    if SETTINGS not in titles:
        cause = f"there is no sheet {quoted(SETTINGS)}, which gives the units"
        raise refusal(name, f"{cause}. `structopt template FILE.xlsx` writes a workbook to start from.")
    settings = SettingsReader(book.sheet(titles[SETTINGS]), findings)
    data = settings.data
    units = unit_names(data)
    tables: dict[str | int, TableReader] = {}
    for table in TABLES:
        if title := titles.get(sheet_name(table)):
            cases = [case for case in dict.fromkeys(id_in(row, "case") for row in data.get("loads") or ()) if case]
            tables[table] = TableReader(table, book.sheet(title), units, cases, findings)
            data[table] = tables[table].rows

    def locate(where: Where) -> str:
        if where and where[0] in TABLES:
            return tables[where[0]].locate(where[1:]) if where[0] in tables else sheet_name(str(where[0]))
        return settings.locate(where) if where else ""

    def in_file(problems: list[InputProblem]) -> tuple[InputProblem, ...]:
        return tuple(InputProblem(f"{name}, {problem.place}", problem.message) for problem in problems)

    return ParsedFile(
        data, Source(name, locate, findings.all_faults(), in_file(findings.problems), in_file(findings.notes))
    )


def _our_sheets(titles: list[str], findings: Findings) -> dict[str, str]:
    """From our name for each sheet to the workbook's."""
    ours: dict[str, str] = {}
    for title in titles:
        place = f"sheet {quoted(title)}"
        if known := _SHEETS.get(folded(title)):
            if ours.setdefault(known, title) != title:
                findings.problems.append(InputProblem(place, f"there is a sheet {quoted(ours[known])} too. Keep one."))
        elif meant := misspelt(title, _SHEETS):
            findings.problems.append(InputProblem(place, f"did you mean {quoted(meant)}? If not, rename the sheet."))
        elif folded(title) != folded(INSTRUCTIONS):
            findings.notes.append(InputProblem(place, "this is not one of structopt's sheets, and was skipped."))
    return ours
