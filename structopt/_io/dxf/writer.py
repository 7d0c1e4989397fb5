"""A structure as a drawing: a line for each element, on its section's layer, with its size beside it."""

import io
import math
import re
from collections.abc import Iterator

import numpy as np
from ezdxf.enums import TextEntityAlignment
from ezdxf.filemanagement import new
from ezdxf.layouts.layout import Modelspace
from ezdxf.math import OCS, Vec3

from structopt._arrays import Array
from structopt._formatting import counted, join_words, printable
from structopt._io.dxf.layers import UP_PROPERTY, add_layers
from structopt._io.dxf.units import CODES
from structopt._io.exchange.plain import Exported, PlainElement, PlainStructure

# The first whose text is UTF-8.
_VERSION = "R2007"
# As a share of the median element's length.
_TEXT_HEIGHT = 1 / 30
_MAX_TEXT_LENGTH = 100
# What a program would take for a code in a line of text, and how to show it as it is.
_CODES_IN_TEXT = re.compile(r"%|\^|\\")
_ESCAPES = {"%": "%%%", "^": "^ ", "\\": "\\U+005C"}
# Labels face this side, which no member of a regular structure points to.
_VIEWER = Vec3(0.31, -0.83, 0.47)


def drawing_of(structure: PlainStructure) -> Exported:
    elements = structure.elements.values()
    document = new(_VERSION, units=CODES[structure.units.length])
    if not structure.is_plane:
        axis = int(np.abs(structure.up).argmax())
        document.header.custom_vars.append(UP_PROPERTY, ("-" if structure.up[axis] < 0 else "") + "xyz"[axis])
    layers = add_layers(document, dict.fromkeys(element.section for element in elements))
    space = document.modelspace()
    height = _TEXT_HEIGHT * float(np.median([element.length for element in elements]))
    for element in elements:
        start, end = (Vec3(structure.nodes[node].tolist()) for node in (element.start, element.end))
        layer = layers[element.section]
        space.add_line(start, end, dxfattribs={"layer": layer})
        _add_label(space, _label(element, structure), start, end, height, layer, structure.is_plane)

    points: Array = np.array(list(structure.nodes.values()))
    low, high = Vec3(points.min(axis=0).tolist()), Vec3(points.max(axis=0).tolist())
    space.reset_extents(low, high)
    document.set_modelspace_vport(height=1.2 * max((high - low).xyz), center=low.lerp(high).vec2)
    text = io.StringIO()
    document.write(text)
    return Exported(text.getvalue(), list(_omissions(structure, layers)))


def _label(element: PlainElement, structure: PlainStructure) -> str:
    size = structure.sections[element.section].size
    if element.section_end is not None:
        size += f" to {structure.sections[element.section_end].size}"
    elif element.is_tapered:
        size += ", haunched"
    return _CODES_IN_TEXT.sub(lambda code: _ESCAPES[code[0]], printable(size)[:_MAX_TEXT_LENGTH])


def _add_label(space: Modelspace, text: str, start: Vec3, end: Vec3, height: float, layer: str, is_plane: bool) -> None:
    """Along the line, at its middle."""
    chord = end - start
    across = chord.cross(_VIEWER).cross(chord)
    normal = Vec3(0, 0, 1) if is_plane or across.is_null else across.normalize()
    plane = OCS(normal)
    along = plane.from_wcs(chord)
    # Never upside down.
    rotation = 90 - (90 - math.degrees(math.atan2(along.y, along.x))) % 180
    label = space.add_text(text, height=height, rotation=rotation, dxfattribs={"layer": layer, "extrusion": normal})
    label.set_placement(plane.from_wcs(start.lerp(end)), align=TextEntityAlignment.BOTTOM_CENTER)


def _omissions(structure: PlainStructure, layers: dict[str, str]) -> Iterator[str]:
    elements = structure.elements.values()
    tables = (
        (structure.materials, "material"),
        (structure.supports, "support"),
        (structure.diaphragms, "diaphragm"),
        (structure.cases, "load case"),
        (structure.combinations, "combination"),
    )
    left_out = ["the ids of nodes and elements", "which way each section faces"]
    left_out += [counted(len(rows), noun) for rows, noun in tables if rows]
    for what, count, noun in (
        ("the masses at", len(structure.masses), "node"),
        ("the pinned ends of", sum(element.type != "frame" for element in elements), "truss element"),
        ("the hinges or releases of", sum(bool(np.isfinite(one.releases).any()) for one in elements), "element"),
        ("the offsets of", sum(bool(element.offsets.any()) for element in elements), "element"),
        ("the tapers or haunches of", sum(element.is_tapered for element in elements), "element"),
    ):
        if count:
            left_out.append(f"{what} {counted(count, noun)}")
    yield f"a drawing has a line from node to node and a size for each element. It leaves out {join_words(left_out)}."
    if renamed := sum(section != layer for section, layer in layers.items()):
        yield f"DXF does not allow the names of {counted(renamed, 'section')} for layers, which differ a little."
