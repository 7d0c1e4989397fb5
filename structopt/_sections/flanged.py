"""What the I, the tee and the channel have in common: their dimensions, and their plates in the steel codes."""

from collections.abc import Mapping

from structopt._arrays import Array
from structopt._sections.family import Dimension
from structopt._sections.steel import Formula, Plate, ShearedWebs, SteelGeometry
from structopt._sections.terms import Value, maximum, named

DIMENSIONS = (
    Dimension("h", "Depth", "along local y"),
    Dimension("b", "Width"),
    Dimension("tw", "Web thickness"),
    Dimension("tf", "Flange thickness"),
)


def code_dimensions(size: Mapping[str, Array]) -> dict[str, Array]:
    dimensions = {name: size[name] for name in ("h", "b", "tw", "tf")}
    if "k" in size:  # AISC lists the distance from the outside of the flange to the toe of the fillet
        dimensions["fillet"] = size["k"] - size["tf"]
    elif "r" in size:
        dimensions["fillet"] = size["r"]
    return dimensions


def thickest_plate(section: SteelGeometry) -> Value:
    return maximum(section.tw, section.tf)


def torsion_modulus(section: SteelGeometry) -> Value:
    return section.j / thickest_plate(section)


def _flange_thickness(section: SteelGeometry) -> Value:
    return section.tf


def outstands(count: int, flat_width: Formula) -> Plate:
    """Flanges, or halves of flanges, with one edge free."""
    return Plate(
        name="flange",
        count=count,
        flat_width=flat_width,
        thickness=_flange_thickness,
        is_outstand=True,
        is_along_depth=False,
    )


def half_flange_flat(section: SteelGeometry) -> Value:
    return (section.b - section.tw - 2 * section.fillet) / 2


def half_width(section: SteelGeometry) -> Value:
    return section.b / 2


def whole_width(section: SteelGeometry) -> Value:
    return section.b


def whole_depth(section: SteelGeometry) -> Value:
    return section.h


# What follows is for a web between two flanges.


def web_depth(section: SteelGeometry) -> Value:
    return section.h - 2 * section.tf


def web_depths(section: SteelGeometry) -> list[Value]:
    return [web_depth(section)]


def web_flat(section: SteelGeometry) -> Value:
    return section.h - 2 * section.tf - 2 * section.fillet


def aisc_web_width(section: SteelGeometry) -> Value:
    return named("h", section.h - 2 * (section.tf + section.fillet), "length", "B4.1b")


def sheared_web(section: SteelGeometry, shear_area: Value) -> ShearedWebs:
    """The web between the flanges, as in equation (6.30)."""
    depth = web_depth(section)
    area = depth * section.tw
    return ShearedWebs(area, depth, minor_modulus=area * section.tw / 4)
