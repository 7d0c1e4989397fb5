"""A workbook to plain data, with the cell that each value came from."""

import re

from structopt._errors import Where, quoted, refusal
from structopt._io.file_format import ParsedFile
from structopt._io.xlsx.cells import StoredWorkbook
from structopt._io.xlsx.layout import INSTRUCTIONS_SHEET, SETTINGS_SHEET, sheet_name
from structopt._io.xlsx.names import fold_name, intended_name
from structopt._io.xlsx.own_names import BUILDING_TABLES, CLAIM, has_open_section, header_row, why_own_sheet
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
_TABLE_ON = {sheet_name(table): table for table in TABLES}
_BLANK_OR_AXIS = re.compile(r"^$|\b[xyz]\b", re.IGNORECASE)


def read_workbook(content: bytes, file_name: str) -> ParsedFile:
    """Raises ModelError only if reading cannot go on. Other errors are listed in the source."""
    book = StoredWorkbook(content, file_name)
    log = ReadingLog(file_name)
    settings_sheet = _sheet_named(book, SETTINGS_SHEET)
    if settings_sheet is None:
        cause = f"there is no sheet {quoted(SETTINGS_SHEET)}, which gives the units"
        raise refusal(file_name, f"{cause}. `structopt template FILE.xlsx` writes a workbook to start from.")

    settings = SettingsReader(settings_sheet, log)
    knows_buildings = _knows_buildings(book, settings)
    titles = _match_sheets(book, knows_buildings, log)
    if not knows_buildings:
        settings.leave_own_rows(has_combinations=sheet_name("combinations") in titles)
    data = settings.read()
    units = unit_names(data)

    # In TABLES the loads come before the combinations, whose columns are named after the load cases.
    ids: dict[str, set[str]] = {}
    table_readers: dict[str, TableReader] = {}
    for table in TABLES:
        title = titles.get(sheet_name(table))
        if title is not None:
            table_readers[table] = TableReader(book.sheet(title), Vocabulary(table, ids, knows_buildings), log)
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


def _sheet_named(book: StoredWorkbook, name: str) -> Sheet | None:
    return next((book.sheet(title) for title in book.titles if fold_name(title) == fold_name(name)), None)


def _knows_buildings(book: StoredWorkbook, settings: SettingsReader) -> bool:
    """Whether it has the template's row "up", an open section, or a standard with its table of load cases."""
    up = settings.value_beside("up")
    if up is not None and _BLANK_OR_AXIS.search(up):
        return True
    sections, profiles = (_sheet_named(book, sheet_name(table)) for table in ("sections", "profiles"))
    has_own_profiles = profiles is not None and len(profiles.rows) > (header_row(profiles, "profiles") is not None)
    if any(has_open_section(sheet, has_own_profiles) for sheet in (sections, profiles) if sheet is not None):
        return True
    load_cases = _sheet_named(book, sheet_name("load_cases")) if settings.value_beside("standard") else None
    return load_cases is not None and header_row(load_cases, "load_cases") is not None


def _match_sheets(book: StoredWorkbook, knows_buildings: bool, log: ReadingLog) -> dict[str, str]:
    """The workbook's title for each of our sheets that it has, by our name. Its other sheets are logged."""
    matched: dict[str, str] = {}
    for title in book.titles:
        name = _SHEET_NAMES.get(fold_name(title))
        if name is None:
            _log_unknown_sheet(book, title, knows_buildings, log)
        elif not knows_buildings and (cause := _why_own(book, title, name)):
            log.warning(f"sheet {quoted(title)}", f"this was taken for your own and skipped, since {cause}. {CLAIM}")
        elif matched.setdefault(name, title) != title:
            log.error(f"sheet {quoted(title)}", f"there is a sheet {quoted(matched[name])} too. Keep one.")
    return matched


def _why_own(book: StoredWorkbook, title: str, name: str) -> str | None:
    """Why a sheet is not ours of this name, in a workbook that may be older than that name."""
    if _TABLE_ON.get(name) not in BUILDING_TABLES:
        return None
    return why_own_sheet(book.sheet(title), _TABLE_ON[name])


def _log_unknown_sheet(book: StoredWorkbook, title: str, knows_buildings: bool, log: ReadingLog) -> None:
    """A likely misspelling is an error, since skipping that sheet would drop a part of the model."""
    place = f"sheet {quoted(title)}"
    intended = intended_name(title, _SHEET_NAMES)
    if intended and not knows_buildings and _why_own(book, title, intended):
        intended = None
    if intended and _may_hold(book.sheet(title), intended):
        log.error(place, f"did you mean {quoted(intended)}? If not, rename the sheet.")
    elif fold_name(title) != fold_name(INSTRUCTIONS_SHEET):
        log.warning(place, "this is not one of structopt's sheets, and was skipped.")


def _may_hold(sheet: Sheet, name: str) -> bool:
    """Whether a sheet has something of ours with this name. "Reactions" is near to "Sections" in its name alone."""
    if name == SETTINGS_SHEET:
        return True
    vocabulary = Vocabulary(_TABLE_ON[name], {})
    needed = min(len(vocabulary.required), 2)
    return any(len(vocabulary.columns_named(row) & {*vocabulary.required}) >= needed for row in sheet.rows.values())
