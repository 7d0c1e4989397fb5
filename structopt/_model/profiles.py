"""The profiles that a section may take: the model's own, and those of the catalogues."""

from collections.abc import Iterable

from structopt._schema.sections import Profile, ProfileChoice, given_size
from structopt._sections.catalog import CatalogProfile, from_dimensions
from structopt._sections.catalog_tables import CatalogName
from structopt._sections.known_profiles import KnownProfiles


def known_profiles(rows: Iterable[Profile], unit: float) -> KnownProfiles:
    """The catalogues' profiles and the model's own. `unit` is the model's unit of section size, in metres."""
    return KnownProfiles(from_dimensions(row.id, row.shape, given_size(row), unit) for row in rows)


def patterns_of(choice: str | ProfileChoice) -> tuple[str, ...]:
    """The names and patterns in a section's `profile`."""
    return (choice,) if isinstance(choice, str) else choice.values


def options_of(choice: str | ProfileChoice, catalog: CatalogName | None, known: KnownProfiles) -> list[CatalogProfile]:
    """The profiles that a section's `profile` matches, each once, from the least area to the greatest."""
    found = {profile.name: profile for pattern in patterns_of(choice) for profile in known.matching(pattern, catalog)}
    return sorted(found.values(), key=_area_in_square_meters)


def start_of(choice: str | ProfileChoice | None, catalog: CatalogName | None, known: KnownProfiles) -> int | None:
    """The number of a choice's `start` among its options, if it has one there."""
    if not isinstance(choice, ProfileChoice) or not (start := known.named(choice.start or "", catalog)):
        return None
    names = [profile.name for profile in options_of(choice, catalog, known)]
    return names.index(start.name) if start.name in names else None


def _area_in_square_meters(profile: CatalogProfile) -> float:
    """Zero for a faulty profile that has none."""
    return profile.values.get("area", 0) * profile.unit**2
