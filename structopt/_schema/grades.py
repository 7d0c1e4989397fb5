"""Steel grades, which fill in what a material does not give."""

from structopt._schema.settings import PASCALS, UnitScales
from structopt._schema.tables import Material

_MPA, _KSI = PASCALS["MPa"], PASCALS["ksi"]
# In pascals, kg/m³ and per °C. European strengths are those of EN 1993-1-1, Table 3.1, up to 40 mm.
_EUROPEAN = {"E": 210_000 * _MPA, "G": 81_000 * _MPA, "density": 7850, "alpha": 1.2e-5}
_AMERICAN = {"E": 29_000 * _KSI, "G": 11_200 * _KSI, "density": 490 * 0.45359237 / 0.3048**3, "alpha": 1.2e-5}
_GRADES = {
    "S235": _EUROPEAN | {"fy": 235 * _MPA, "fu": 360 * _MPA},
    "S275": _EUROPEAN | {"fy": 275 * _MPA, "fu": 430 * _MPA},
    "S355": _EUROPEAN | {"fy": 355 * _MPA, "fu": 490 * _MPA},
    "S460": _EUROPEAN | {"fy": 460 * _MPA, "fu": 540 * _MPA},
    "A36": _AMERICAN | {"fy": 36 * _KSI, "fu": 58 * _KSI},
    "A992": _AMERICAN | {"fy": 50 * _KSI, "fu": 65 * _KSI},
    "A500C": _AMERICAN | {"fy": 50 * _KSI, "fu": 62 * _KSI},
    "A53B": _AMERICAN | {"fy": 35 * _KSI, "fu": 60 * _KSI},
}
# The same table's strengths from 40 to 80 mm, as shares of those above.
THICK_PLATES = {
    "S235": (215 / 235, 360 / 360),
    "S275": (255 / 275, 410 / 430),
    "S355": (335 / 355, 470 / 490),
    "S460": (430 / 460, 530 / 540),
}


def with_grade_defaults(material: Material, scales: UnitScales) -> Material:
    if material.grade is None:
        return material
    units = {"density": scales.kilograms / scales.meters**3, "alpha": 1.0}
    pascals = scales.stress * scales.newtons / scales.meters**2
    blank = [
        key for key in _GRADES[material.grade] if getattr(material, key) is None and (key != "G" or material.nu is None)
    ]
    return material.model_copy(update={key: _GRADES[material.grade][key] / units.get(key, pascals) for key in blank})
