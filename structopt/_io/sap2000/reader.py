"""Reads a SAP2000 file as a model."""

from dataclasses import replace
from functools import partial

from structopt._io.file_format import ParsedFile
from structopt._io.sap2000 import known_tables as known
from structopt._io.sap2000.cases import Cases
from structopt._io.sap2000.context import Reading
from structopt._io.sap2000.frames import Frames
from structopt._io.sap2000.joints import Joints
from structopt._io.sap2000.loads import Patterns
from structopt._io.sap2000.sections import Sections
from structopt._io.sap2000.tables import Record, RowError, Tables
from structopt._io.sap2000.text import TextTables
from structopt._io.sap2000.write_back import with_new_sections

_ZIP_SIGNATURE = b"PK\x03"
# Of a frame's overwrites for steel design, those that make a check harsher if they are over 1, or else if they are set.
_LENGTH_FACTORS = (
    "XLMajor",
    "XLMinor",
    "XLLTB",
    "K1Major",
    "K1Minor",
    "K2Major",
    "K2Minor",
    "KLTB",
    "XKMajor",
    "XKMinor",
)
_STRENGTHS = ("Fy", "AreaRatio")


def read_sap2000(content: bytes, file_name: str) -> ParsedFile:
    """Raises ModelError."""
    tables: Tables
    if content.startswith(_ZIP_SIGNATURE):
        from structopt._io.sap2000.excel import ExcelTables

        tables = ExcelTables(content, file_name)
    else:
        tables = TextTables(content, file_name)
    reading = Reading(tables, file_name)
    if isinstance(tables, TextTables):
        reading.each("DATABASE FORMAT TYPES", _check_units)
    joints = Joints(reading)
    sections = Sections(reading)
    frames = Frames(reading, joints, sections)
    joints.add_supports()
    Cases(reading, Patterns(reading, joints, frames))
    frames.mark_bars()
    _list_areas(reading)
    _list_overwrites(reading)
    _list_other_tables(reading)
    parsed = reading.model.finish(partial(with_new_sections, reading, sections, frames))
    return parsed._replace(source=replace(parsed.source, notes=(*tables.notes, *parsed.source.notes)))


def _check_units(record: Record) -> None:
    if not record.is_yes("UnitsCurr", True):
        raise RowError("its numbers are not all in the current units. Export it again with those.")


def _list_areas(reading: Reading) -> None:
    """An area with no section only carries loads, which are listed themselves."""
    assigned = reading.by_name(known.AREA_ASSIGNMENTS, "Area")

    def read(record: Record) -> None:
        name = record.text("Area")
        if name not in seen and not (name in assigned and assigned[name].word("Section", "") == "none"):
            reading.model.unread("shells", "shells, or other areas", name)
        seen.add(name)

    seen: set[str] = set()
    reading.each(known.AREAS, read)


def _list_overwrites(reading: Reading) -> None:
    def read(record: Record) -> None:
        is_longer = any(record.amount(key, 0) > 1 for key in _LENGTH_FACTORS)
        if is_longer or any(record.amount(key, 0) for key in _STRENGTHS):
            what = "overwrites for steel design that lengthen a frame, or set its strength or its net area"
            reading.model.unread("overwrites", what, record.text("Frame"), only_for_design=True)

    for table in reading.tables.sizes:
        if table.startswith("OVERWRITES - STEEL DESIGN"):
            reading.each(table, read)


def _list_other_tables(reading: Reading) -> None:
    for table, size in reading.tables.sizes.items():
        if size and table not in reading.asked and not known.is_harmless(table):
            feature, what = known.unread_kind(table)
            for record in reading.tables.records(table):
                reading.model.unread(feature, what, str(next(iter(record.values.values()), "")))
