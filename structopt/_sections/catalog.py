"""Profiles that can be bought, and how to find them by name. The sources of the tables are in data/NOTICE.md."""

import csv
import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from difflib import SequenceMatcher
from fnmatch import translate
from functools import cache, cached_property
from pathlib import Path
from typing import NamedTuple

import numpy as np

from structopt._arrays import Array
from structopt._sections.families import FAMILIES, SECTION_DIMENSIONS
from structopt._sections.family import Family
from structopt._sections.properties import CODE_PROPERTIES, PROPERTIES
from structopt._sections.spellings import other_spellings

# In metres.
INCH = 0.0254
MILLIMETER = 0.001

_SUGGESTION_COUNT = 3
# Only this much of a name is compared with the catalogue's, so that a very long one takes no longer.
_MAX_COMPARED_LENGTH = 100


class _CatalogFile(NamedTuple):
    """A table in data/. `unit` is its unit of length, in metres. `corner_radius` is the outer one, over the wall."""

    name: str
    shape: str
    unit: float
    is_hot_finished: bool = False
    corner_radius: float | None = None


_FILES = (
    _CatalogFile("aisc_w", shape="I", unit=INCH),
    _CatalogFile("aisc_box", shape="box", unit=INCH, corner_radius=2),
    _CatalogFile("aisc_pipe", shape="pipe", unit=INCH),
    _CatalogFile("european_i", shape="I", unit=MILLIMETER),
    _CatalogFile("european_box", shape="box", unit=MILLIMETER, is_hot_finished=True, corner_radius=1.5),
    _CatalogFile("european_pipe", shape="pipe", unit=MILLIMETER, is_hot_finished=True),
)


def _powers_of_length() -> dict[str, int]:
    lengths = list(SECTION_DIMENSIONS)
    for family in FAMILIES.values():
        lengths += [*family.profile_dimensions, *family.catalog_dimensions]
    return PROPERTIES | CODE_PROPERTIES | dict.fromkeys(lengths, 1)


# The power of length of each dimension and property that a profile may have.
POWERS = _powers_of_length()


@dataclass(frozen=True)
class CatalogProfile:
    """One profile, from a catalogue or from the model's own table.

    Attributes:
        name: As its table spells it.
        shape: The name of its family.
        values: Its dimensions and properties, by name.
        unit: The unit of length of the values, in metres.
        is_hot_finished: Of a tube, for the Eurocode's buckling curves.
    """

    name: str
    shape: str
    values: dict[str, float]
    unit: float
    is_hot_finished: bool = False

    @property
    def family(self) -> Family:
        return FAMILIES[self.shape]

    def in_unit(self, unit: float) -> dict[str, float]:
        """Its dimensions and properties in a unit of `unit` metres. Rounding to 13 digits keeps round numbers round."""
        if unit not in self._by_unit:
            scale = self.unit / unit
            self._by_unit[unit] = {
                name: float(f"{value * scale ** POWERS[name]:.13g}")
                for name, value in self.values.items()
                if name in POWERS
            }
        return dict(self._by_unit[unit])

    @cached_property
    def _by_unit(self) -> dict[float, dict[str, float]]:
        return {}


def size_arrays(family: Family, values: dict[str, float]) -> list[Array]:
    """One profile's values as its family's formulas take them: an array for each column, NaN if it is not given."""
    return [np.array([values.get(column, np.nan)]) for column in family.columns]


def from_dimensions(name: str, shape: str, given: dict[str, float], unit: float) -> CatalogProfile:
    """A profile with the values given, and with the properties of its family's shape wherever they are not."""
    family = FAMILIES[shape]
    is_rolled = bool(family.profile_dimensions) and given.keys() == {*family.columns, *family.profile_dimensions}
    if is_rolled:
        given = _with_rolled_properties(family, given)
    of_plain_shape = {}
    for property_name, array in family.all_properties(*size_arrays(family, given)).items():
        value = float(array[0])
        if not math.isnan(value):
            of_plain_shape[property_name] = value
    if family.principal_angle is not None:
        of_plain_shape["principal_angle"] = float(family.principal_angle(*size_arrays(family, given))[0])
    return CatalogProfile(name, shape, of_plain_shape | given, unit)


def _with_rolled_properties(family: Family, dimensions: dict[str, float]) -> dict[str, float]:
    if family.rolled_properties is None:
        return dimensions
    return dimensions | family.rolled_properties(**dimensions)


def _read(file: _CatalogFile) -> Iterator[CatalogProfile]:
    path = Path(__file__).parent / "data" / f"{file.name}.csv"
    with path.open(encoding="utf-8") as text:
        for row in csv.DictReader(text):
            name = row.pop("name")
            given = {column: float(value) for column, value in row.items()}
            if file.corner_radius is not None:
                given["r"] = file.corner_radius * given["t"]
            has_only_dimensions = "area" not in given
            if has_only_dimensions:
                given = _with_rolled_properties(FAMILIES[file.shape], given)
            profile = from_dimensions(name, file.shape, given, file.unit)
            yield replace(profile, is_hot_finished=file.is_hot_finished)


@cache
def catalog() -> dict[str, CatalogProfile]:
    """All the built-in profiles, by `key_of` their names."""
    return by_key(profile for file in _FILES for profile in _read(file))


@cache
def _standard_spelling(name: str) -> str:
    """A name or a pattern in capitals with no spaces, and with HE 300 B turned into HEB300."""
    compact = re.sub(r"\s+", "", name).upper().replace("×", "X")
    return re.sub(r"^HE([\d*?]+)([ABM])$", r"HE\2\1", compact)


def key_of(name: str) -> str:
    """What all the spellings of a whole name share. Letter case, spaces and trailing zeros do not count."""
    without_zeros = re.sub(r"(\.\d*?)0+(?=X|$)", r"\1", _standard_spelling(name))
    return without_zeros.replace(".X", "X").removesuffix(".")


def profile_named(name: str, profiles: dict[str, CatalogProfile]) -> CatalogProfile | None:
    """The one of `profiles`, which are by key, that a whole name means in any of its usual spellings."""
    key = key_of(name)
    if key in profiles:
        return profiles[key]
    return next((profiles[other] for other in map(key_of, other_spellings(key)) if other in profiles), None)


def by_key(profiles: Iterable[CatalogProfile]) -> dict[str, CatalogProfile]:
    return {key_of(profile.name): profile for profile in profiles}


def matching(pattern: str, profiles: dict[str, CatalogProfile]) -> list[CatalogProfile]:
    """Those of `profiles`, which are by key, that a name or a pattern means. * is any text, and ? one character."""
    if named := profile_named(pattern, profiles):
        return [named]
    # In a pattern the zeros count: they tell the round HSS10.000X… from the rectangular HSS10X….
    # A bracket is escaped, since it is no wildcard here.
    wanted = _standard_spelling(pattern).replace("[", "[[]")
    matches = re.compile(translate(wanted)).match
    return [profile for profile in profiles.values() if matches(_standard_spelling(profile.name))]


def no_match_message(pattern: str, profiles: dict[str, CatalogProfile]) -> str:
    """The message for a name that matches nothing, with the nearest names."""
    wanted = key_of(pattern)[:_MAX_COMPARED_LENGTH]
    nearest = sorted(profiles, key=lambda key: _distance(wanted, key))[:_SUGGESTION_COUNT]
    names = ", ".join(profiles[key].name for key in nearest)
    return f'no profile matches "{pattern}". The nearest are {names}.'


def _distance(wanted: str, key: str) -> tuple[bool, float]:
    """Sorts keys: first those of the same series, such as IPE, then by their numbers, and a little by spelling."""
    wanted_series = re.split(r"[\d*?]", wanted)[0]
    series = re.split(r"\d", key)[0]
    pairs = zip(_numbers_in(wanted), _numbers_in(key), strict=False)
    # The 0.01 keeps a zero out of the logarithm.
    size_difference = sum(abs(math.log((first + 0.01) / (second + 0.01))) for first, second in pairs)
    likeness = SequenceMatcher(None, wanted, key).ratio()
    return wanted_series != series, size_difference - likeness / 5


def _numbers_in(key: str) -> list[float]:
    return [float(number) for number in re.findall(r"\d+(?:\.\d+)?", key)]
