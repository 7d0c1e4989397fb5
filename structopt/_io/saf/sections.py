"""The sheet of cross-sections."""

import re
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from structopt._errors import quoted
from structopt._io.exchange.sections import FileSection, Size, Values
from structopt._io.saf import layout
from structopt._io.saf.axes import SectionAxes, SignedAxis
from structopt._io.saf.layout import folded
from structopt._io.saf.materials import read_material
from structopt._io.saf.outlines import Outline, read_outline
from structopt._io.saf.reading import Library, Reading
from structopt._io.saf.shapes import (
    FORM_CODES,
    INCLINED_FORM_CODES,
    INCLINED_SHAPES,
    PARAMETRIC,
    TURNED_FORM_CODES,
    with_dimensions_from_properties,
)
from structopt._io.saf.sheets import Row, SkippedRowError
from structopt._sections.catalog import size_arrays
from structopt._sections.families import FAMILIES
from structopt._sections.properties import PROPERTIES

_TYPES = ("Manufactured", "Parametric", "Compound", "General", "Numerical")
_PARAMETRIC = {folded(name): parametric for name, parametric in PARAMETRIC.items()}
# By the shape of a compound section, which legs of its angles are back to back.
_PAIRS = {folded("Double Angle BtB"): "SLBB", folded("Double Angle BtB LL"): "LLBB"}
_INCLINED_NAME = re.compile(r"(HF|CF)?[LZ]\W*(eq|ue)?\d", re.IGNORECASE)


class Section(NamedTuple):
    """One that a member uses.

    Attributes:
        id: In the model.
        is_turned: Whether it faces the other way than its parametric shape.
        is_doubtful: Whether its principal axes are inclined, and the file does not tell which way.
    """

    id: str
    size: Size
    outline: Outline | None
    is_turned: bool
    is_doubtful: bool

    def reach(self, side: SignedAxis, axes: SectionAxes) -> float | None:
        """From the centroid to the farthest fibre along one of the member's axes. None if the outline is unknown."""
        if self.outline is not None:
            return self.outline.reach(*side)
        values = self.size.values
        family = self.size.family
        flange_side, back_side = family.centroid_sides
        if "d" in values:
            return values["d"] / 2
        if "h" not in values:
            return None
        if side.axis == axes.top.axis:
            depth = values["h"]
            from_flange = self._centroid("y_centroid") if flange_side else depth / 2
            is_flange_on_top = flange_side >= 0 and not self.is_turned
            return from_flange if (side == axes.top) == is_flange_on_top else depth - from_flange
        width = 2 * values["b"] + values.get("gap", 0) if family.is_built_up else values["b"]
        from_back = self._centroid("z_centroid") if back_side else width / 2
        return from_back if (side == axes.left) == self.is_turned else width - from_back

    def _centroid(self, name: str) -> float:
        """A rolled profile has its own."""
        if name in self.size.values:
            return self.size.values[name]
        family = FAMILIES[self.size.shape]
        assert family.steel is not None
        return float(family.steel.code_properties(*size_arrays(family, self.size.values))[name][0])


def flips_of(shape: str, is_turned: bool, axes: SectionAxes) -> tuple[bool, bool]:
    """As in `FileMember`."""
    mirror_axes = FAMILIES[shape].mirror_axes
    return mirror_axes == ("y",) and is_turned, "y" not in mirror_axes and axes.is_mirrored != is_turned


def inertia_headers(axes: SectionAxes) -> dict[str, str]:
    """SAF's inertias are about the member's axes, and its depth may lie along either."""
    return {"i_major": "Iy", "i_minor": "Iz"} if axes.top.axis == 2 else {"i_major": "Iz", "i_minor": "Iy"}


class Sections(Library[Section]):
    def __init__(self, reading: Reading) -> None:
        super().__init__(reading, layout.SECTIONS, "cross-section", self._section)
        self._materials = Library(reading, layout.MATERIALS, "material", partial(read_material, reading))
        self._outlines = Library(reading, layout.OUTLINES, "shape", read_outline)

    def _section(self, row: Row) -> Section | None:
        imported = self._reading.imported
        kind = row.word("Cross-section type", _TYPES)
        has_outline = kind == "General" and row.text("Profile", "") in self._outlines.rows
        outline = self._outlines.find(row, "Profile") if has_outline else None
        materials = set(row.names("Material")) or {row.text("Material")}
        if len(materials) > 1 or (outline and len(outline.materials) > 1):
            imported.unread("members", "cross-sections of several materials, with their members", row.name)
            raise SkippedRowError
        material = self._materials.find(row, "Material", materials.pop())
        definition = FileSection(
            name=row.name, material=material, place=row.place(), properties=self._properties(row, outline)
        )
        form_code = row.number("Form code", 0) if kind == "Manufactured" else 0
        if kind == "Parametric":
            definition = _parametric(definition, row)
        elif kind in ("Manufactured", "Compound"):
            definition = self._manufactured(
                definition, _names(row) if kind == "Manufactured" else _pair(row), form_code
            )
        section_id = imported.add_section(definition)
        if section_id is None:
            return None

        size = imported.sections.used[section_id].size
        if size.family.can_bend and not size.dimensions:
            is_doubtful = outline.has_inclined_axes if outline else _is_inclined(row, kind, form_code)
        else:
            is_doubtful = not size.family.mirror_axes and form_code not in (0, FORM_CODES[size.shape])
        return Section(section_id, size, outline, form_code == TURNED_FORM_CODES.get(size.shape), is_doubtful)

    def _properties(self, row: Row, outline: Outline | None) -> Values:
        """The plastic moduli are left alone, since some programs put other things in their columns."""
        axes = self._reading.section_axes
        properties = {}
        for name, header in {"area": "A", **inertia_headers(axes), "j": "It"}.items():
            value = row.number(header, 0)
            if value < 0:
                raise row.error(header, f"must not be negative, and is {value:g}.")
            if value:
                properties[name] = value / self._reading.units.section_length ** PROPERTIES[name]
        if outline is None:
            return properties
        properties.setdefault("area", outline.area)
        for name, axis in (("major", axes.top.axis), ("minor", axes.left.axis)):
            inertia = properties.setdefault(f"i_{name}", outline.inertias[2 - axis])
            properties[f"w_{name}"] = inertia / max(outline.reach(axis, 1), outline.reach(axis, -1))
        return properties

    def _manufactured(self, definition: FileSection, names: tuple[str, ...], form_code: float) -> FileSection:
        named = replace(definition, profile_names=names, is_manufactured=True)
        size = self._reading.imported.sections.size_of(named)
        if size is None or size.profile:
            return named
        return with_dimensions_from_properties(definition, form_code)


def _is_inclined(row: Row, kind: str, form_code: float) -> bool:
    if kind == "Manufactured":
        return form_code in INCLINED_FORM_CODES or bool(_INCLINED_NAME.match(row.text("Profile")))
    return folded(row.text("Shape", "")) in map(folded, INCLINED_SHAPES)


def _parametric(definition: FileSection, row: Row) -> FileSection:
    """A shape that we lack is left to its properties."""
    parametric = _PARAMETRIC.get(folded(row.text("Shape")))
    if parametric is None:
        return definition
    values = row.numbers("Parameters")
    if len(values) != len(parametric.parameters):
        cause = f"the shape {quoted(row.text('Shape'))} has {len(parametric.parameters)} parameters, not {len(values)}."
        raise row.error("Parameters", cause)
    dimensions: Values = {}
    for name, value in zip(parametric.parameters, values, strict=True):
        if name and dimensions.setdefault(name, value) != value:
            return definition
    return replace(definition, shape=parametric.shape, dimensions=dimensions)


def _names(row: Row) -> tuple[str, ...]:
    """The profile in the catalogues' spelling. Some programs put its standard after a bar."""
    name = row.text("Profile").partition("|")[0].strip()
    name = re.sub(r"^HFL\s*(eq|ue)", "L", name, flags=re.IGNORECASE)
    return (re.sub(r"^(CHS\s*[\d.]+)/", r"\1x", name, flags=re.IGNORECASE),)


def _pair(row: Row) -> tuple[str, ...]:
    """The name of a compound section, if it is two angles back to back."""
    legs = _PAIRS.get(folded(row.text("Shape")))
    if legs is None:
        return ()
    return (f"2{_names(row)[0]}x{row.numbers('Parameters')[0]:g}{legs}",)
