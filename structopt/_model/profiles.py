"""The profiles that a section may take: the model's own, and those of the catalogues."""

from collections.abc import Iterable

from structopt._schema.introspection import given_columns
from structopt._schema.sections import Profile as OwnProfile
from structopt._schema.sections import ProfileChoice
from structopt._sections.catalog import CatalogProfile, by_key, catalog, from_dimensions, matching


def known_profiles(own: Iterable[OwnProfile], unit: float) -> dict[str, CatalogProfile]:
    """By key. The model's own come before the catalogues' of the same name."""
    made = (
        from_dimensions(row.id, row.shape, {key: getattr(row, key) for key in given_columns(row)[2:]}, unit)
        for row in own
    )
    return catalog() | by_key(made)


def patterns_of(choice: str | ProfileChoice) -> tuple[str, ...]:
    return (choice,) if isinstance(choice, str) else choice.values


def options_of(choice: str | ProfileChoice, known: dict[str, CatalogProfile]) -> list[CatalogProfile]:
    """From the least area to the greatest."""
    found = by_key(profile for pattern in patterns_of(choice) for profile in matching(pattern, known))
    return sorted(found.values(), key=lambda profile: profile.values.get("area", 0) * profile.unit**2)
