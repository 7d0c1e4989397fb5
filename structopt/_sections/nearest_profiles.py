"""The message for a name that matches no profile."""

import math
import re
from difflib import SequenceMatcher, get_close_matches
from typing import NamedTuple, get_args

from structopt._formatting import join_words
from structopt._sections.catalog_tables import TABLES, CatalogName, Table, entries_of
from structopt._sections.families import FAMILIES
from structopt._sections.known_profiles import KnownProfiles
from structopt._sections.spellings import key_of, later_spellings, number_in, series_of, with_standard_series

_SUGGESTION_COUNT = 3
# Only this much of a name is compared with the catalogue's, so that a very long one takes no longer.
_MAX_COMPARED_LENGTH = 100
# How alike, from 0 to 1, a series must be to one that we have, to pass for a slip of the keys.
_MIN_LIKENESS = 0.6


class _Lacking(NamedTuple):
    """Series of one shape that are in use, and that the catalogues lack, as a regular expression."""

    shape: str
    series: str


_LACKING = (
    _Lacking(shape="I", series="S|M|IPN|INP|IPEAA?|IPE[OV]|HEAA|HEC|HD|HL|UBP|J|RSJ|WB"),
    _Lacking(shape="channel", series="U|UAP|CH|RSC|TFC"),
    _Lacking(shape="tee", series="T|TB|TPS|UKT|[BC]T|IPET|HE[ABM]T|1/2.*"),
    _Lacking(shape="pipe", series="CFCHS"),
)


def no_match_message(pattern: str, known: KnownProfiles, catalog: CatalogName | None = None) -> str:
    """Says what is lacking, with the nearest names of the same series, or else of the same shape."""
    for other in get_args(CatalogName):
        if catalog not in (None, other) and known.matching(pattern, other):
            return f'no profile matches "{pattern}" in the catalogue {catalog}. It is in the catalogue {other}.'
    wanted = next(later_spellings(key_of(pattern)[:_MAX_COMPARED_LENGTH]))
    tables = [table for table in TABLES if catalog in (None, table.catalog)]
    lack, names = _lack_and_candidates(series_of(wanted), known, tables)
    sentences = [f'no profile matches "{pattern}".', lack]
    if names:
        nearest = sorted(names, key=lambda name: _distance(wanted, key_of(name)))[:_SUGGESTION_COUNT]
        sentences.append(f"The nearest {'are' if len(nearest) > 1 else 'is'} {', '.join(nearest)}.")
    else:
        all_series = dict.fromkeys(series for table in tables for series in table.series)
        sentences.append(f"The series are {join_words([series.replace('1/2', '1/2 ') for series in all_series])}.")
    return " ".join(filter(None, sentences))


def _lack_and_candidates(series: str, known: KnownProfiles, tables: list[Table]) -> tuple[str, list[str]]:
    """A sentence on the series, if it is lacking as a whole, and the names to look for the nearest among."""
    by_series: dict[str, list[str]] = {}
    names = {key: entry.name for table in tables for key, entry in entries_of(table).items()}
    names |= {key: profile.name for key, profile in known.own.items()}
    for key, name in names.items():
        by_series.setdefault(series_of(with_standard_series(key)), []).append(name)
    if series in by_series:
        return "", by_series[series]
    if not series:
        return "", []

    shape = _shape_of(series)
    if shape is None:
        alike = get_close_matches(series, by_series, n=1, cutoff=_MIN_LIKENESS)
        return f"There is no series {series}.", by_series[alike[0]] if alike else []
    holder = "The catalogues lack" if len(tables) == len(TABLES) else "This catalogue lacks"
    lack = f"{holder} the series {series}, but a row of the table profiles can give {FAMILIES[shape].called}."
    return lack, [entry.name for table in tables if table.shape == shape for entry in entries_of(table).values()]


def _shape_of(series: str) -> str | None:
    shapes = [lacking.shape for lacking in _LACKING if re.fullmatch(lacking.series, series)]
    shapes += [table.shape for table in TABLES if series in table.series]
    return next(iter(shapes), None)


def _distance(wanted: str, key: str) -> float:
    """By the numbers of the sizes, and a little by spelling."""
    pairs = zip(_sizes_in(wanted), _sizes_in(key), strict=False)
    # The 0.01 keeps a zero out of the logarithm.
    size_difference = sum(abs(math.log((first + 0.01) / (second + 0.01))) for first, second in pairs)
    likeness = SequenceMatcher(None, wanted, key).ratio()
    return size_difference - likeness / 5


def _sizes_in(key: str) -> list[float]:
    sizes = key[:_MAX_COMPARED_LENGTH].removeprefix(series_of(key))
    return [number_in(size) for size in re.findall(r"(?:\d+-)?\d+/[1-9]\d*|\d+(?:\.\d+)?", sizes)]
