"""The sheet of materials."""

import math

from pydantic import ValidationError

from structopt._errors import quoted
from structopt._io.exchange.workbook import number_of
from structopt._io.saf.layout import folded
from structopt._io.saf.reading import Reading
from structopt._io.saf.sheets import Row
from structopt._schema.grades import MPA, with_grade_defaults
from structopt._schema.tables import Grade, Material

# By their numbers among the design properties, which are in MPa in either system of units.
STRENGTHS = {"1": "fy", "2": "fu"}
# No structural steel is this weak in MPa, or this strong in ksi.
_LEAST_YIELD_STRENGTH = 150
# 50 ksi is written as 345 MPa.
_SAME_STRENGTH = 0.001


def read_material(reading: Reading, row: Row) -> str:
    """Returns its name. Temperatures are turned into kelvins, which the grades have."""
    is_steel = folded(row.text("Type")) == "steel"
    grade = _grade_in(row) if is_steel else None
    usual = with_grade_defaults(Material(id="-", grade=grade), reading.imported.scales)
    values = {"E": row.number("E modulus", usual.E), "density": row.number("Unit mass", usual.density)}
    if row.has("G modulus"):
        values["G"] = row.number("G modulus")
    elif row.has("Poisson Coefficient"):
        values["nu"] = row.number("Poisson Coefficient")
    if row.has("Thermal expansion"):
        values["alpha"] = row.number("Thermal expansion") / reading.units.degree
    for column, header in (("E", "E modulus"), ("G", "G modulus")):
        if values.get(column, 1) <= 0:
            raise row.error(header, f"must be positive, not {values[column]:g}.")
    for column, strength in _strengths(reading, row).items() if is_steel else ():
        # One that only repeats the grade's is left to the grade, which reduces it for thick plates.
        if not math.isclose(strength, getattr(usual, column) or 0, rel_tol=_SAME_STRENGTH):
            values[column] = strength
    named = {"id": row.name, "grade": grade} if grade else {"id": row.name}
    reading.imported.add_material(named | values, row.place(), is_steel)
    return row.name


def _grade_in(row: Row) -> Grade | None:
    """Some programs put the grade's standard after a bar."""
    try:
        return Material.model_validate({"id": "-", "grade": row.text("Quality", "").partition("|")[0]}).grade
    except ValidationError:
        return None


def _strengths(reading: Reading, row: Row) -> dict[str, float]:
    header = "Design properties"
    strengths = {}
    for entry in row.names(header):
        index, bar, value = entry.partition("|")
        try:
            if not bar:
                raise ValueError(f'expected a number, a bar and a value, as in "1|355", not {quoted(entry)}.')
            if index.strip() in STRENGTHS:
                strengths[STRENGTHS[index.strip()]] = number_of(value)
        except ValueError as error:
            raise row.error(header, str(error)) from None
    if 0 < strengths.get("fy", 0) < _LEAST_YIELD_STRENGTH:
        message = f"SAF has fy in MPa in either system of units, so it is {strengths['fy']:g} MPa. Is ksi meant?"
        reading.imported.note(row.place(header), message)
    return {name: value * MPA / reading.units.pascals for name, value in strengths.items() if value}
