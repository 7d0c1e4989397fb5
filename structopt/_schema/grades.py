"""Steel grades, which fill in what a material does not give."""

from structopt._schema.settings import KILOGRAMS, METERS, PASCALS, UnitScales
from structopt._schema.tables import Material

MPA = PASCALS["MPa"]
KSI = PASCALS["ksi"]

# By the columns of a material, in pascals, kg/m³ and per °C.
_EUROPEAN_STEEL = {"E": 210_000 * MPA, "G": 81_000 * MPA, "density": 7850, "alpha": 1.2e-5}
_AMERICAN_STEEL = {
    "E": 29_000 * KSI,
    "G": 11_200 * KSI,
    "density": 490 * KILOGRAMS["lb"] / METERS["ft"] ** 3,
    "alpha": 1.2e-5,
}
# The European strengths are those of EN 1993-1-1, Table 3.1, for plates up to 40 mm thick.
_GRADES = {
    "S235": _EUROPEAN_STEEL | {"fy": 235 * MPA, "fu": 360 * MPA},
    "S275": _EUROPEAN_STEEL | {"fy": 275 * MPA, "fu": 430 * MPA},
    "S355": _EUROPEAN_STEEL | {"fy": 355 * MPA, "fu": 490 * MPA},
    "S460": _EUROPEAN_STEEL | {"fy": 460 * MPA, "fu": 540 * MPA},
    "A36": _AMERICAN_STEEL | {"fy": 36 * KSI, "fu": 58 * KSI},
    "A992": _AMERICAN_STEEL | {"fy": 50 * KSI, "fu": 65 * KSI},
    "A500C": _AMERICAN_STEEL | {"fy": 50 * KSI, "fu": 62 * KSI},
    "A53B": _AMERICAN_STEEL | {"fy": 35 * KSI, "fu": 60 * KSI},
}
# The factors on fy and on fu for plates from 40 to 80 mm thick, from the same table.
THICK_PLATE_FACTORS = {
    "S235": (215 / 235, 360 / 360),
    "S275": (255 / 275, 410 / 430),
    "S355": (335 / 355, 470 / 490),
    "S460": (430 / 460, 530 / 540),
}


def with_grade_defaults(material: Material, scales: UnitScales) -> Material:
    """The material with its blank columns filled in from its grade, in the model's units."""
    if material.grade is None:
        return material
    unit_in_si = dict.fromkeys(("E", "G", "fy", "fu"), scales.pascals)
    unit_in_si["density"] = scales.kilograms_per_cubic_meter
    unit_in_si["alpha"] = 1.0

    defaults = {}
    for column, value_in_si in _GRADES[material.grade].items():
        if getattr(material, column) is None:
            defaults[column] = value_in_si / unit_in_si[column]
    if material.nu is not None:
        defaults.pop("G", None)  # it follows from E and nu
    return material.model_copy(update=defaults)
