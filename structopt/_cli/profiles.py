"""The command that lists catalogue profiles."""

import click

from structopt._errors import refusal
from structopt._wording import figure

_COLUMNS = {"area": "A", "i_major": "I major", "i_minor": "I minor", "w_major": "W major", "w_minor": "W minor"}
_COLUMNS |= {"z_major": "Z major", "z_minor": "Z minor", "j": "J"}


@click.command()
@click.argument("pattern", default="*")
def profiles(pattern: str) -> None:
    """List catalogue profiles with their properties.

    PATTERN is a name, or the start of one, or has wildcards, as in "W14X*". W is the elastic modulus and Z the plastic.
    """
    from structopt._cli.summary import new_table, plain_console
    from structopt._sections.catalog import POWERS, catalog, matching, unknown
    from structopt._sections.shapes import SHAPES

    found = matching(pattern, catalog()) or matching(f"{pattern}*", catalog())
    if not found:
        raise refusal("", unknown(pattern, catalog()))
    console = plain_console()
    console.width = max(console.width, 160)
    # European tables give dimensions in mm and properties in cm.
    for is_us, small, large, unit in ((True, "in", "in", 0.0254), (False, "mm", "cm", 0.01)):
        headers = [f"{name} [{large}{'²³⁴'[POWERS[key] - 2]}]" for key, name in _COLUMNS.items()]
        table = new_table(["Profile", f"Dimensions [{small}]"], headers, [])
        for profile in (one for one in found if (one.unit == 0.0254) == is_us):
            sizes = ", ".join(f"{key} {figure(profile.values[key])}" for key in SHAPES[profile.shape].dimensions)
            values = profile.in_unit(unit)
            table.add_row(profile.name, sizes, *(figure(values[key], 4) for key in _COLUMNS))
        if table.row_count:
            console.print(table)
