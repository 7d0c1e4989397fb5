"""The command that lists catalogue profiles."""

import math
from typing import TYPE_CHECKING, NamedTuple

import click

from structopt._errors import refusal
from structopt._formatting import format_number

if TYPE_CHECKING:
    from rich.table import Table

    from structopt._sections.catalog import CatalogProfile
    from structopt._sections.catalog_tables import CatalogName

_HEADINGS = {
    "area": "A",
    "i_major": "I major",
    "i_minor": "I minor",
    "w_major": "W major",
    "w_minor": "W minor",
    "z_major": "Z major",
    "z_minor": "Z minor",
    "j": "J",
}
# These are shown too, for a shape that is not doubly symmetric and has them.
_FURTHER_HEADINGS = {
    "cw": "Cw",
    "y_centroid": "Centroid y",
    "z_centroid": "Centroid z",
    "y_shear": "Shear centre y",
    "z_shear": "Shear centre z",
    "component_radius": "r of one",
    "principal_angle": "tan α",
}
_SUPERSCRIPTS = {1: "", 2: "²", 3: "³", 4: "⁴", 6: "⁶"}
# Wide enough that no row is wrapped.
_MIN_CONSOLE_WIDTH = 280
_CENTIMETER = 0.01


class _ListingUnits(NamedTuple):
    """The units that one table is printed in."""

    dimension_label: str
    property_label: str
    property_meters: float


@click.command()
@click.argument("pattern", default="*")
@click.option(
    "--catalog",
    type=click.Choice(["AISC", "European"], case_sensitive=False),
    help="Match all of this catalogue, and no other.",
)
def profiles(pattern: str, catalog: "CatalogName | None") -> None:
    """List catalogue profiles with their properties.

    PATTERN is a name, or the start of one, or has wildcards, as in "W14X*". W is the elastic modulus and Z the plastic.

    Angles, tees, channels, HP and cold-formed tubes need --catalog, or a pattern of their own such as "L*" or "UPN*".
    """
    # Imported here, so that the other commands start without them.
    from structopt._cli.terminal import plain_console
    from structopt._sections.catalog import INCH, MILLIMETER
    from structopt._sections.known_profiles import KnownProfiles
    from structopt._sections.nearest_profiles import no_match_message

    known = KnownProfiles()
    found = known.matching(pattern, catalog) or known.matching(f"{pattern}*", catalog)
    if not found:
        raise refusal("", no_match_message(pattern, known, catalog))
    console = plain_console()
    console.width = max(console.width, _MIN_CONSOLE_WIDTH)
    # European tables give dimensions in mm and properties in cm.
    units_by_catalog_unit = {INCH: _ListingUnits("in", "in", INCH), MILLIMETER: _ListingUnits("mm", "cm", _CENTIMETER)}
    tables: dict[tuple[float, str | None], list[CatalogProfile]] = {}
    for profile in found:
        kind = None if profile.family.is_doubly_symmetric else profile.shape
        tables.setdefault((profile.unit, kind), []).append(profile)
    for (catalog_unit, _), listed in tables.items():
        console.print(_table_of(listed, units_by_catalog_unit[catalog_unit]))


def _table_of(listed: list["CatalogProfile"], units: _ListingUnits) -> "Table":
    from structopt._cli.terminal import new_table

    first = listed[0]
    headings = _HEADINGS if first.family.is_doubly_symmetric else _HEADINGS | _FURTHER_HEADINGS
    shown = [name for name in headings if name in first.values]
    labels = [headings[name] + _unit_label(name, units) for name in shown]
    table = new_table(["Profile", f"Dimensions [{units.dimension_label}]"], labels)
    for profile in listed:
        dimensions = [*profile.family.required_columns, *({"gap"} & profile.values.keys())]
        size = ", ".join(f"{name} {format_number(profile.values[name])}" for name in dimensions)
        values = profile.in_unit(units.property_meters)
        numbers = [math.tan(values[name]) if name == "principal_angle" else values[name] for name in shown]
        table.add_row(profile.name, size, *(format_number(number, 4) for number in numbers))
    return table


def _unit_label(name: str, units: _ListingUnits) -> str:
    from structopt._sections.catalog import POWERS

    return f" [{units.property_label}{_SUPERSCRIPTS[POWERS[name]]}]" if POWERS[name] else ""
