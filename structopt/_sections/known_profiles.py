"""Finds the profiles that a name or a pattern means, among the catalogues' and a model's own."""

import re
from collections.abc import Iterable
from fnmatch import translate
from functools import cache

from structopt._sections.catalog import CatalogProfile
from structopt._sections.catalog_tables import FIRST_TABLES, CatalogName, Entry, Table, entries_of, later_tables_for
from structopt._sections.spellings import (
    key_of,
    later_spellings,
    other_spellings,
    series_of,
    standard_spelling,
    with_standard_series,
)

# Series that the catalogues lack, whose names start those of others: M* does not mean MC and MT.
_LACKING_STARTS = ("M",)


class KnownProfiles:
    """The catalogues' profiles and a model's `own`, which replace any of the same name."""

    def __init__(self, own: Iterable[CatalogProfile] = ()) -> None:
        self.own = {key_of(profile.name): profile for profile in own}

    def named(self, name: str, catalog: CatalogName | None = None) -> CatalogProfile | None:
        """The one that a whole name means, in any of its usual spellings."""
        key = key_of(name)
        for spelling in (key, *other_spellings(key), *later_spellings(key)):
            if profile := self._with_key(key_of(spelling), catalog):
                return profile
        return None

    def _with_key(self, key: str, catalog: CatalogName | None) -> CatalogProfile | None:
        if key in self.own:
            return self.own[key]
        if "*" in key or "?" in key:
            return None  # with no table read for it
        for table in _within(catalog, [*FIRST_TABLES, *later_tables_for(key)]):
            if entry := entries_of(table).get(key):
                return entry.profile()
        return None

    def matching(self, pattern: str, catalog: CatalogName | None = None) -> list[CatalogProfile]:
        """Those that a name or a pattern means. * is any text, and ? one character.

        With no `catalog`, a pattern reaches the later tables only if it matches nothing in the first ones, nor any of
        the model's own. So it matches what it always did.
        """
        if named := self.named(pattern, catalog):
            return [named]
        # In a pattern the zeros count: they tell the round HSS10.000X… from the rectangular HSS10X….
        typed = standard_spelling(pattern)
        for wanted in dict.fromkeys([typed, with_standard_series(typed)]):
            if found := self._matching_spelling(wanted, catalog):
                return found
        return []

    def _matching_spelling(self, wanted: str, catalog: CatalogName | None) -> list[CatalogProfile]:
        own = {key: profile for key, profile in self.own.items() if _matches(wanted, profile.name)}
        later_tables = later_tables_for(wanted)
        if catalog is not None:
            in_catalog = self._in_tables(wanted, _within(catalog, [*FIRST_TABLES, *later_tables]))
            return list((in_catalog or own).values())
        found = self._in_tables(wanted, FIRST_TABLES) | own
        if not found and series_of(wanted) not in _LACKING_STARTS:
            found = self._in_tables(wanted, later_tables)
        return list(found.values())

    def _in_tables(self, wanted: str, tables: Iterable[Table]) -> dict[str, CatalogProfile]:
        """By key. One of the model's own stands in the place of its namesake, under its own spelling."""
        entries: dict[str, Entry] = {}
        for table in tables:
            entries |= entries_of(table)
        return {
            key: self.own.get(key) or entry.profile()
            for key, entry in entries.items()
            if _matches(wanted, self.own.get(key, entry).name)
        }


def _within(catalog: CatalogName | None, tables: Iterable[Table]) -> list[Table]:
    return [table for table in tables if catalog in (None, table.catalog)]


def _matches(wanted: str, name: str) -> bool:
    return _compiled(wanted).match(standard_spelling(name)) is not None


@cache
def _compiled(wanted: str) -> re.Pattern[str]:
    # A bracket is escaped, since it is no wildcard here.
    return re.compile(translate(wanted.replace("[", "[[]")))
