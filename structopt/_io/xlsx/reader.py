"""A workbook to plain data, with the cell that each value came from."""

from structopt._errors import Where, quoted, refusal
from structopt._io.file_format import ParsedFile
from structopt._io.xlsx.cells import StoredWorkbook
from structopt._io.xlsx.layout import INSTRUCTIONS_SHEET, SETTINGS_SHEET, sheet_name
from structopt._io.xlsx.names import fold_name, intended_name
from structopt._io.xlsx.reading_log import ReadingLog
from structopt._io.xlsx.settings_reader import SettingsReader
from structopt._io.xlsx.sheet import Sheet
from structopt._io.xlsx.table_reader import TableReader
from structopt._io.xlsx.vocabulary import Vocabulary
from structopt._model.model import unit_names
from structopt._model.partial import id_in
from structopt._model.schema import TABLES

# Our name for each sheet, by its folded form.
_SHEET_NAMES = {fold_name(name): name for name in (SETTINGS_SHEET, *map(sheet_name, TABLES))}


def read_workbook(content: bytes, file_name: str) -> ParsedFile:
    """Raises ModelError only if reading cannot go on. Other errors are listed in the source."""
    book = StoredWorkbook(content, file_name)
    log = ReadingLog(file_name)
    titles = _match_sheets(book, log)
    if SETTINGS_SHEET not in titles:
        cause = f"there is no sheet {quoted(SETTINGS_SHEET)}, which gives the units"
        raise refusal(file_name, f"{cause}. `structopt template FILE.xlsx` writes a workbook to start from.")

    settings = SettingsReader(book.sheet(titles[SETTINGS_SHEET]), log)
    data = settings.read()
    units = unit_names(data)

    # In TABLES the loads come before the combinations, whose columns are named after the load cases.
    ids: dict[str, set[str]] = {}
    table_readers: dict[str, TableReader] = {}
    for table in TABLES:
        title = titles.get(sheet_name(table))
        if title is not None:
            table_readers[table] = TableReader(book.sheet(title), Vocabulary(table, ids), log)
            data[table] = table_readers[table].read(units)
            name, column = ("load cases", "case") if table == "loads" else (table, "id")
            ids[name] = set(filter(None, (id_in(row, column) for row in data[table] if column in row)))

    def locate(where: Where) -> str:
        """The cell of a value of the model or, if it has none, its row or its sheet."""
        if not where:
            return ""
        key = str(where[0])
        if key in table_readers:
            return table_readers[key].locate(where[1:])
        if key in TABLES:
            return sheet_name(key)
        return settings.locate(where)

    return ParsedFile(data, log.to_source(locate))


def _match_sheets(book: StoredWorkbook, log: ReadingLog) -> dict[str, str]:
    """The workbook's title for each of our sheets that it has, by our name. Its other sheets are logged."""
    matched: dict[str, str] = {}
    for title in book.titles:
        name = _SHEET_NAMES.get(fold_name(title))
        if name is None:
            _log_unknown_sheet(book, title, log)
        elif matched.setdefault(name, title) != title:
            log.error(f"sheet {quoted(title)}", f"there is a sheet {quoted(matched[name])} too. Keep one.")
    return matched


def _log_unknown_sheet(book: StoredWorkbook, title: str, log: ReadingLog) -> None:
    """A likely misspelling is an error, since skipping that sheet would drop a part of the model."""
    place = f"sheet {quoted(title)}"
    intended = intended_name(title, _SHEET_NAMES)
    if intended and _may_hold(book.sheet(title), intended):
        log.error(place, f"did you mean {quoted(intended)}? If not, rename the sheet.")
    elif fold_name(title) != fold_name(INSTRUCTIONS_SHEET):
        log.warning(place, "this is not one of structopt's sheets, and was skipped.")


def _may_hold(sheet: Sheet, name: str) -> bool:
    """Whether a sheet has something of ours with this name. "Reactions" is near to "Sections" in its name alone."""
    if name == SETTINGS_SHEET:
        return True
    vocabulary = Vocabulary(name.lower(), {})
    needed = min(len(vocabulary.required), 2)
    return any(len(vocabulary.columns_named(row) & {*vocabulary.required}) >= needed for row in sheet.rows.values())
