"""The straight lines of a drawing's model space, with those of its blocks, and a list of all else that it holds."""

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from ezdxf.entities.dxfentity import DXFEntity, DXFTagStorage
from ezdxf.entities.insert import Insert
from ezdxf.entities.line import Line
from ezdxf.entities.lwpolyline import LWPolyline
from ezdxf.entities.polyline import Polyline
from ezdxf.math import Vec3

from structopt._arrays import Array
from structopt._errors import quoted, refusal
from structopt._io.dxf.document import MAX_LINES, too_many_lines
from structopt._io.dxf.layers import decoded
from structopt._io.exchange.unread import Feature
from structopt._model.size_limits import MAX_NESTING

# What may be part of the structure and is no line: the word that skips it, and its name in the plural.
_UNREAD: dict[str, tuple[Feature, str]] = {
    "ARC": ("curves", "arcs"),
    "CIRCLE": ("curves", "circles"),
    "ELLIPSE": ("curves", "ellipses"),
    "SPLINE": ("curves", "splines"),
    "HELIX": ("curves", "helices"),
    "3DFACE": ("shells", "faces"),
    "MESH": ("shells", "meshes"),
    "REGION": ("shells", "regions"),
    "3DSOLID": ("solids", "solids"),
    "BODY": ("solids", "solids"),
    "MLINE": ("members", "multilines"),
}
_ANNOTATIONS = {
    "texts": "TEXT MTEXT ATTDEF ATTRIB RTEXT ARCALIGNEDTEXT ACAD_TABLE TOLERANCE SHAPE",
    "dimensions and leaders": "DIMENSION ARC_DIMENSION LARGE_RADIAL_DIMENSION LEADER MLEADER MULTILEADER",
    "hatches and fills": "HATCH MPOLYGON SOLID TRACE WIPEOUT",
    "points and construction lines": "POINT XLINE RAY",
    "pictures and views": "IMAGE OLEFRAME OLE2FRAME PDFUNDERLAY DWFUNDERLAY DGNUNDERLAY VIEWPORT LIGHT",
}
_ANNOTATION_OF_TYPE = {kind: what for what, kinds in _ANNOTATIONS.items() for kind in kinds.split()}
# In a block, what is on this layer takes the layer of the reference.
_INHERITING_LAYER = "0"
# An arc that rises by less than half this share of its chord is straight.
_NEGLIGIBLE_BULGE = 1e-9


class Lines(NamedTuple):
    """`ends` is (lines, 2, 3). Each line has a layer, and the place in the file of the entity that drew it."""

    ends: Array
    layers: list[str]
    places: list[str]


def _place(entity: DXFEntity) -> str:
    return f"{entity.dxftype()} {entity.dxf.handle} on layer {quoted(_layer(entity))}"


def _layer(entity: DXFEntity) -> str:
    """An entity of a type that ezdxf does not know keeps its layer among its plain tags."""
    if isinstance(entity, DXFTagStorage):
        return str(entity.graphic_properties().get("layer", ""))
    return str(entity.dxf.layer) if entity.dxf.is_supported("layer") else ""


class LineFinder:
    """Each block is read once, however often it is used. Raises ModelError.

    Attributes:
        unread: For each thing that may be structure: the word that skips it, its kind, and its layer.
        annotations: The number of each kind.
    """

    def __init__(self, file_name: str) -> None:
        self.unread: list[tuple[Feature, str, str]] = []
        self.annotations: Counter[str] = Counter()
        self._file_name = file_name
        self._blocks: dict[str, Lines] = {}
        self._open_blocks: list[str] = []

    def lines_of(self, entities: Iterable[DXFEntity]) -> Lines:
        ends = [np.zeros((0, 2, 3))]
        layers: list[str] = []
        places: list[str] = []
        for entity in entities:
            if isinstance(entity, Insert):
                own_ends, own_layers = self._inserted(entity)
            else:
                own_ends = np.array([(start.xyz, end.xyz) for start, end in self._segments(entity)]).reshape(-1, 2, 3)
                own_layers = [_layer(entity)] * len(own_ends)
            if own_layers:
                ends.append(own_ends)
                layers += own_layers
                places += [_place(entity)] * len(own_layers)
            if len(layers) > MAX_LINES:
                raise too_many_lines(self._file_name)
        return Lines(np.concatenate(ends), layers, places)

    def _segments(self, entity: DXFEntity) -> Iterator[tuple[Vec3, Vec3]]:
        kind = entity.dxftype()
        if isinstance(entity, Line):
            if not (entity.dxf.hasattr("start") and entity.dxf.hasattr("end")):
                raise refusal(f"{self._file_name}, {_place(entity)}", "this line lacks an end.")
            yield entity.dxf.start, entity.dxf.end
        elif isinstance(entity, LWPolyline):
            bulges = [bulge for (bulge,) in entity.get_points("b")]
            yield from self._straight(entity, list(entity.vertices_in_wcs()), bulges, entity.closed)
        elif isinstance(entity, Polyline):
            yield from self._of_polyline(entity)
        elif kind in _ANNOTATION_OF_TYPE:
            self.annotations[_ANNOTATION_OF_TYPE[kind]] += 1
        elif kind.endswith("SURFACE"):
            self._leave(entity, "shells", "surfaces")
        else:
            self._leave(entity, *_UNREAD.get(kind, ("members", f"objects of the type {quoted(kind)}")))

    def _of_polyline(self, entity: Polyline) -> Iterator[tuple[Vec3, Vec3]]:
        if entity.is_polygon_mesh or entity.is_poly_face_mesh:
            self._leave(entity, "shells", "meshes")
        elif entity.dxf.flags & (entity.CURVE_FIT_VERTICES_ADDED | entity.SPLINE_FIT_VERTICES_ADDED):
            self._leave(entity, "curves", "fitted polylines")
        else:
            bulges = [vertex.dxf.bulge for vertex in entity.vertices]
            yield from self._straight(entity, list(entity.points_in_wcs()), bulges, entity.is_closed)

    def _straight(
        self, entity: DXFEntity, points: list[Vec3], bulges: list[float], is_closed: bool
    ) -> Iterator[tuple[Vec3, Vec3]]:
        """The segments of a polyline that are no arcs."""
        for (start, end), bulge in zip(pairwise(points + points[:is_closed]), bulges, strict=False):
            if start == end:
                continue
            if abs(bulge) <= _NEGLIGIBLE_BULGE:
                yield start, end
            else:
                self._leave(entity, "curves", "curved segments of polylines")

    def _leave(self, entity: DXFEntity, feature: Feature, what: str) -> None:
        self.unread.append((feature, what, decoded(_layer(entity))))

    def _inserted(self, insert: Insert) -> tuple[Array, list[str]]:
        """The ends and the layers of the lines that a reference to a block draws."""
        block = self._block(insert)
        if not block.layers:
            return block.ends, []
        values = insert.dxf
        columns = max(values.column_count, 1) if values.column_spacing else 1
        rows = max(values.row_count, 1) if values.row_spacing else 1
        if len(block.layers) * columns * rows > MAX_LINES:
            raise too_many_lines(self._file_name)
        matrix = np.array(list(insert.matrix44().rows()))
        ends = block.ends @ matrix[:3, :3] + matrix[3, :3]
        # An array of copies turns with the reference, and is not scaled with it.
        steps = [Vec3(values.column_spacing, 0), Vec3(0, values.row_spacing)]
        steps = [insert.ocs().to_wcs(step.rotate_deg(values.rotation)) for step in steps]
        shifts = np.indices((columns, rows)).reshape(2, -1).T @ np.array([step.xyz for step in steps])
        layers = [values.layer if layer == _INHERITING_LAYER else layer for layer in block.layers]
        return (shifts[:, None, None] + ends).reshape(-1, 2, 3), layers * len(shifts)

    def _block(self, insert: Insert) -> Lines:
        layout = insert.block()
        place = f"{self._file_name}, {_place(insert)}"
        if layout is None:
            raise refusal(place, f"block {quoted(insert.dxf.name)} is not defined.")
        name = layout.name
        if name in self._open_blocks:
            raise refusal(place, f"block {quoted(name)} contains itself.")
        if len(self._open_blocks) >= MAX_NESTING:
            raise refusal(place, f"blocks are nested too deeply. The limit is {MAX_NESTING}.")
        if layout.block is not None and (layout.block.is_xref or layout.block.is_xref_overlay):
            self.unread.append(("members", "references to other drawings", decoded(name)))
            return self.lines_of(())
        if insert.has_extension_dict and "ACAD_FILTER" in insert.get_extension_dict():
            self.unread.append(("members", "clipped blocks", decoded(name)))
            return self.lines_of(())
        if name not in self._blocks:
            self._open_blocks.append(name)
            self._blocks[name] = self.lines_of(layout)
            self._open_blocks.pop()
        return self._blocks[name]
