"""The command that lists catalogue profiles."""

from typing import TYPE_CHECKING, NamedTuple

import click

from structopt._errors import refusal
from structopt._formatting import format_number

if TYPE_CHECKING:
    from rich.table import Table

    from structopt._sections.catalog import CatalogProfile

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
_SUPERSCRIPTS = {2: "²", 3: "³", 4: "⁴"}
# Wide enough that no row is wrapped.
_MIN_CONSOLE_WIDTH = 160
_CENTIMETER = 0.01


class _ListingUnits(NamedTuple):
    """The units that one table is printed in."""

    dimension_label: str
    property_label: str
    property_meters: float


@click.command()
@click.argument("pattern", default="*")
def profiles(pattern: str) -> None:
    """List catalogue profiles with their properties.

    PATTERN is a name, or the start of one, or has wildcards, as in "W14X*". W is the elastic modulus and Z the plastic.
    """
    # Imported here, so that the other commands start without them.
    from structopt._cli.terminal import plain_console
    from structopt._sections.catalog import INCH, MILLIMETER, catalog, matching, no_match_message

    found = matching(pattern, catalog()) or matching(f"{pattern}*", catalog())
    if not found:
        raise refusal("", no_match_message(pattern, catalog()))
    console = plain_console()
    console.width = max(console.width, _MIN_CONSOLE_WIDTH)
    # European tables give dimensions in mm and properties in cm.
    units_by_catalog_unit = {INCH: _ListingUnits("in", "in", INCH), MILLIMETER: _ListingUnits("mm", "cm", _CENTIMETER)}
    for catalog_unit, units in units_by_catalog_unit.items():
        listed = [profile for profile in found if profile.unit == catalog_unit]
        if listed:
            console.print(_table_of(listed, units))


def _table_of(listed: list["CatalogProfile"], units: _ListingUnits) -> "Table":
    from structopt._cli.terminal import new_table
    from structopt._sections.catalog import POWERS

    headings = [
        f"{heading} [{units.property_label}{_SUPERSCRIPTS[POWERS[name]]}]" for name, heading in _HEADINGS.items()
    ]
    table = new_table(["Profile", f"Dimensions [{units.dimension_label}]"], headings)
    for profile in listed:
        dimensions = ", ".join(
            f"{name} {format_number(profile.values[name])}" for name in profile.family.required_columns
        )
        values = profile.in_unit(units.property_meters)
        table.add_row(profile.name, dimensions, *(format_number(values[name], 4) for name in _HEADINGS))
    return table
