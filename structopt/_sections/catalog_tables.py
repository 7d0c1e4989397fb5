"""The built-in tables of profiles. Their sources are in data/NOTICE.md.

A file is read when its names are first asked for, and a profile is worked out when it is first matched.
"""

import csv
import math
import re
from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass, replace
from functools import cache, partial
from pathlib import Path
from typing import Literal, NamedTuple, TypeAlias

from structopt._sections.catalog import INCH, MILLIMETER, CatalogProfile, from_dimensions, size_arrays
from structopt._sections.families import angle, box, channel, pipe
from structopt._sections.spellings import key_of, number_in, series_of

CatalogName = Literal["AISC", "European"]
_UNITS: dict[CatalogName, float] = {"AISC": INCH, "European": MILLIMETER}

# Between European angles, in mm, unless the name gives another.
_USUAL_GAP = "10"
_SHORT_LEGS_TOGETHER = "SLBB"
_GAP_IN_EUROPEAN_NAME = re.compile(rf"2L(?:[^X]+X){{3}}((?:0|[1-9]\d?)(?:\.\d)?)(?:{_SHORT_LEGS_TOGETHER})?")
_AISC_PAIR = re.compile(r"2(?P<single>L(?:[^X]+X){2}[\d/-]+)(?:X(?P<gap>[\d/-]+))?(?P<legs>[LS]LBB)?")

_Values: TypeAlias = dict[str, float]
_Rows: TypeAlias = Mapping[str, _Values]


class Entry(NamedTuple):
    """A profile that may not have been worked out yet."""

    name: str
    profile: Callable[[], CatalogProfile]


@cache
def _read(file: str) -> _Rows:
    path = Path(__file__).parent / "data" / f"{file}.csv"
    with path.open(encoding="utf-8") as text:
        rows = csv.reader(text)
        _, *columns = next(rows)
        return {name: dict(zip(columns, map(float, cells), strict=True)) for name, *cells in rows}


def _as_given(row: _Values) -> _Values:
    return row


@dataclass(frozen=True, eq=False)
class Table:
    """Profiles of one shape, from one catalogue.

    Attributes:
        series: What its names start with, before the numbers of the size.
        rows: Gives its figures, by name.
        complete: Adds to a row the values that follow from it, where `from_dimensions` would not find them.
    """

    catalog: CatalogName
    series: tuple[str, ...]
    rows: Callable[[], _Rows]
    complete: Callable[[_Values], _Values] = _as_given
    _: KW_ONLY
    shape: str
    is_hot_finished: bool = False


@cache
def entries_of(table: Table) -> dict[str, Entry]:
    """By `key_of` their names."""
    return {key_of(name): Entry(name, partial(_profile, table, name)) for name in table.rows()}


@cache
def _profile(table: Table, name: str) -> CatalogProfile:
    profile = from_dimensions(name, table.shape, table.complete(table.rows()[name]), _UNITS[table.catalog])
    return replace(profile, is_hot_finished=table.is_hot_finished)


def _file(name: str) -> Callable[[], _Rows]:
    return partial(_read, name)


def _aisc_box(row: _Values) -> _Values:
    return row | {"r": 2 * row["t"]}


def _hot_finished_box(row: _Values) -> _Values:
    size = row | {"r": 1.5 * row["t"]}
    return size | box.rolled_properties(**size)


def _european_pipe(row: _Values) -> _Values:
    return row | pipe.rolled_properties(**row)


def _cold_formed_box(row: _Values) -> _Values:
    """With the corners that EN 10219-2 gives for working out the properties."""
    t = row["t"]
    size = row | {"r": t * (2 if t <= 6 else 2.5 if t <= 10 else 3)}
    moduli = box.plastic_moduli(*size_arrays(box.FAMILY, size))
    return size | {name: float(modulus[0]) for name, modulus in moduli.items()}


def _aisc_angle(row: _Values) -> _Values:
    """The tabulated elastic moduli are to the middle of a toe, and not to its corners."""
    placed = row | {"principal_angle": math.atan(row["tan_alpha"])}
    return placed | angle.moduli_and_shear_centre(placed)


@cache
def _aisc_pairs() -> _Rows:
    """With the gap that is in each name, and with what only the table of single angles has."""
    pairs = {}
    for name, row in _read("aisc_double_angle").items():
        parts = _AISC_PAIR.fullmatch(name)
        assert parts is not None
        one = _read("aisc_angle")[parts["single"]]
        pairs[name] = row | {
            "gap": number_in(parts["gap"] or "0"),
            "j": 2 * one["j"],
            "cw": 2 * one["cw"],
            "z_centroid": one["y_centroid" if parts["legs"] == _SHORT_LEGS_TOGETHER else "z_centroid"],
            "y_shear": row["y_centroid"] - row["t"] / 2,
            "component_radius": one["component_radius"],
        }
    return pairs


def _aisc_tee(row: _Values) -> _Values:
    return row | {"y_shear": row["y_centroid"] - row["tf"] / 2}


def _with_channel_shear_centre(row: _Values) -> _Values:
    """eo is from the back of the web."""
    return row | {"z_shear": -(row["z_centroid"] + row["eo"])}


def _european_channel(row: _Values) -> _Values:
    outline = {name: row[name] for name in ("h", "b", "tw", "tf", "r", "toe_radius", "slope")}
    return _with_channel_shear_centre(row | channel.outline_properties(**outline))


@cache
def _european_tees() -> _Rows:
    """Each I, cut along the middle of its web."""
    return {f"1/2 {name}": row | {"h": row["h"] / 2} for name, row in _read("european_i").items()}


@cache
def _european_pairs(named_gap: str | None = None) -> _Rows:
    """Each angle with its long legs together, and an unequal one with its short legs together too."""
    pairs = {}
    for name, row in _read("european_angle").items():
        pair_name = f"2{name}" if named_gap is None else f"2{name}x{named_gap}"
        pair = pairs[pair_name] = row | {"gap": float(named_gap or _USUAL_GAP)}
        if row["h"] != row["b"]:
            pairs[f"{pair_name} {_SHORT_LEGS_TOGETHER}"] = pair | {"h": row["b"], "b": row["h"]}
    return pairs


_EUROPEAN_I = ("IPE", "HEA", "HEB", "HEM", "UB", "UC")
# The first release had only these. A pattern that matches any of them gains none of the later ones.
FIRST_TABLES = (
    Table("AISC", ("W",), _file("aisc_w"), shape="I"),
    Table("AISC", ("HSS",), _file("aisc_box"), _aisc_box, shape="box"),
    Table("AISC", ("HSS", "PIPE"), _file("aisc_pipe"), shape="pipe"),
    Table("European", _EUROPEAN_I, _file("european_i"), shape="I"),
    Table("European", ("SHS", "RHS"), _file("european_box"), _hot_finished_box, shape="box", is_hot_finished=True),
    Table("European", ("CHS",), _file("european_pipe"), _european_pipe, shape="pipe", is_hot_finished=True),
)
LATER_TABLES = (
    Table("AISC", ("HP",), _file("aisc_hp"), shape="I"),
    Table("AISC", ("L",), _file("aisc_angle"), _aisc_angle, shape="angle"),
    Table("AISC", ("2L",), _aisc_pairs, shape="double_angle"),
    Table("AISC", ("WT", "MT", "ST"), _file("aisc_tee"), _aisc_tee, shape="tee"),
    Table("AISC", ("C", "MC"), _file("aisc_channel"), _with_channel_shear_centre, shape="channel"),
    Table("European", ("L",), _file("european_angle"), shape="angle"),
    Table("European", ("2L",), _european_pairs, shape="double_angle"),
    Table("European", tuple(f"1/2{series}" for series in _EUROPEAN_I), _european_tees, shape="tee"),
    Table("European", ("UPN", "UPE", "PFC"), _file("european_channel"), _european_channel, shape="channel"),
    Table("European", ("CFSHS", "CFRHS"), _file("european_cold_box"), _cold_formed_box, shape="box"),
)
TABLES = FIRST_TABLES + LATER_TABLES


def later_tables_for(text: str) -> list[Table]:
    """Those that may have a name or a pattern, which is in the standard spelling."""
    start = re.split(r"[*?]", text)[0]
    tables = [
        table
        for table in LATER_TABLES
        if any(series.startswith(start) or series == series_of(start) for series in table.series)
    ]
    if gap := _GAP_IN_EUROPEAN_NAME.fullmatch(text):
        tables.append(_european_pairs_with(gap[1]))
    return tables


@cache
def _european_pairs_with(gap: str) -> Table:
    return Table("European", ("2L",), partial(_european_pairs, gap), shape="double_angle")
