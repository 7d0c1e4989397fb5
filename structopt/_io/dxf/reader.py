"""A drawing as a model that is yet to be finished: it has nodes, elements, and a placeholder section for each layer."""

import math
from pathlib import Path
from typing import get_args

import numpy as np
from ezdxf.document import Drawing

from structopt._arrays import Array
from structopt._errors import ModelError, quoted, refusal
from structopt._formatting import counted, format_number, join_words, named_ids
from structopt._io.dxf.document import load_document, refusing_damage
from structopt._io.dxf.layers import UP_PROPERTY, decoded, section_ids
from structopt._io.dxf.lines import LineFinder, Lines
from structopt._io.dxf.network import Network, network_of
from structopt._io.dxf.units import UNITS
from structopt._io.exchange.foreign import Foreign
from structopt._io.exchange.rows import ImportedRows
from structopt._io.exchange.unread import refusals
from structopt._io.file_format import ParsedFile
from structopt._model.geometry import ROUNDING_SHARE, default_tolerance
from structopt._model.placeholders import PLACEHOLDER
from structopt._model.schema import UpAxis
from structopt._schema.fields import MAX_MAGNITUDE
from structopt._sections.families import circle

_METRIC = {"force": "kN", "mass": "kg", "stress": "MPa", "section": "mm"}
_AMERICAN = {"force": "kip", "mass": "lb", "stress": "ksi", "section": "in"}
# A drawing with no unit is taken to be in millimetres if its median line is longer than this, and else in metres.
_LONGEST_IN_METERS = 100
# Of the greatest coordinate. Turning a block leaves rounding error beyond them.
_DIGITS = 14


def read_drawing(content: bytes, file_name: str) -> ParsedFile:
    """Raises ModelError."""
    finder = LineFinder(file_name)
    with refusing_damage(file_name), np.errstate(all="ignore"):
        document, warnings = load_document(content, file_name)
        lines = finder.lines_of(document.modelspace())
        section_of = section_ids(document, dict.fromkeys(lines.layers))
        hidden = _hidden_layers(document, section_of)
        unit_code = document.header.get("$INSUNITS", 0)
        up = document.header.custom_vars.get(UP_PROPERTY)
    _check_coordinates(lines, file_name)

    length_unit, scale = UNITS.get(unit_code) or _guessed_unit(lines.ends)
    is_american = length_unit in ("in", "ft")
    rows = ImportedRows(file_name, {"length": length_unit} | (_AMERICAN if is_american else _METRIC))
    rows.data["name"] = Path(file_name).stem
    for feature, what, layer in finder.unread:
        rows.unread(feature, what, layer)
    ends = _rounded(lines.ends * scale)
    lengths = _lengths(ends)
    if not len(lengths):
        none = refusal(file_name, "the model space of this drawing has no straight lines.")
        raise ModelError([*none.problems, *refusals(rows.all_unread, (), file_name)])

    extent = float(np.ptp(ends.reshape(-1, 3), axis=0).max())
    tolerance = default_tolerance(lengths, extent, rows.scales.meters)
    network = network_of(ends, tolerance, file_name)
    sections = [section_of[layer] for layer in lines.layers]
    _add_structure(rows, network, lines.places, sections, up if up in get_args(UpAxis) else None, tolerance)
    _add_placeholders(rows, "A36" if is_american else "S235")

    for warning in warnings:
        rows.note("", warning.message)
    if unit_code not in UNITS:
        stated = f"the unit of $INSUNITS {quoted(unit_code)}, which no structure has" if unit_code else "no unit"
        size = f"{format_number(extent)} {length_unit}"
        rows.note("", f"the drawing has {stated}. It was taken to be in {length_unit}, so it measures {size}.")
    if hidden:
        rows.note("", f"the lines of {named_ids('layer', hidden)} were read, though they are turned off or frozen.")
    if finder.annotations:
        kinds = [f"{what} ({count:,})" for what, count in finder.annotations.items()]
        rows.note("", f"these are no part of a structure, and were passed over: {join_words(kinds)}.")
    _note_changes(rows, network, sections, tolerance, ROUNDING_SHARE * extent)
    return ParsedFile(rows.data, rows.source(), Foreign(unread=rows.all_unread))


def _hidden_layers(document: Drawing, section_of: dict[str, str]) -> list[str]:
    in_use = {layer.casefold() for layer in section_of}
    hidden = [layer.dxf.name for layer in document.layers if layer.is_off() or layer.is_frozen()]
    return [quoted(decoded(name)) for name in hidden if name.casefold() in in_use]


def _check_coordinates(lines: Lines, file_name: str) -> None:
    is_sound = (np.abs(lines.ends) < MAX_MAGNITUDE).all(axis=(1, 2))
    if not is_sound.all():
        place = lines.places[int(is_sound.argmin())]
        raise refusal(f"{file_name}, {place}", "a coordinate is too large, or is not a number.")


def _lengths(ends: Array) -> Array:
    """Of the lines that have any."""
    lengths: Array = np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1)
    return lengths[lengths > 0]


def _guessed_unit(ends: Array) -> tuple[str, float]:
    lengths = _lengths(ends)
    return "mm" if len(lengths) and np.median(lengths) > _LONGEST_IN_METERS else "m", 1.0


def _rounded(ends: Array) -> Array:
    greatest = max(float(np.abs(ends).max(initial=0)), 1.0)
    rounded: Array = ends.round(_DIGITS - math.ceil(math.log10(greatest))) + 0.0
    return rounded


def _add_structure(
    rows: ImportedRows, network: Network, places: list[str], sections: list[str], up: str | None, tolerance: float
) -> None:
    """`places` and `sections` are by line. `up` is known only of a space model that we drew."""
    place_of_node: dict[int, str] = {}
    for piece in network.pieces:
        for node in (piece.start, piece.end):
            place_of_node.setdefault(node, places[piece.line])
    if not place_of_node:
        raise refusal(rows.file_name, f"no line is longer than the tolerance of {format_number(tolerance, 3)}.")
    points = network.points[list(place_of_node)]
    if up is None:
        points = _in_plane_if_flat(rows, points, tolerance)
    elif up != "z":
        rows.data["up"] = up

    ids = {node: f"N{number}" for number, node in enumerate(place_of_node, start=1)}
    for (node, place), point in zip(place_of_node.items(), points.tolist(), strict=True):
        rows.add("nodes", {"id": ids[node], **dict(zip("xyz", point, strict=False))}, place)
    for number, (start, end, line) in enumerate(network.pieces, start=1):
        row = {"id": f"E{number}", "start": ids[start], "end": ids[end], "section": sections[line]}
        rows.add("elements", row, places[line])


def _in_plane_if_flat(rows: ImportedRows, points: Array, tolerance: float) -> Array:
    """The points (nodes, 2) if they lie in a plane of two axes, and else as they are."""
    for normal in (2, 1, 0):
        if np.ptp(points[:, normal]) <= tolerance:
            across, upwards = (name for axis, name in enumerate("xyz") if axis != normal)
            rows.note("", f"the lines are flat, so the model is plane: {across} runs across it, and {upwards} is up.")
            return np.delete(points, normal, axis=1)
    return points


def _add_placeholders(rows: ImportedRows, grade: str) -> None:
    """The grade is the weakest, in case it is left as it is."""
    rows.add("materials", {"id": "steel", "grade": grade}, "")
    rows.add("profiles", {"id": PLACEHOLDER, "shape": circle.FAMILY.name, "d": "1 mm"}, "")
    for name in dict.fromkeys(element["section"] for element in rows.data["elements"]):
        rows.add("sections", {"id": name, "material": "steel", "profile": PLACEHOLDER}, f"layer {quoted(name)}")
    rows.note(
        "",
        f"a drawing gives only lines. Put a size or a choice in place of each {quoted(PLACEHOLDER)}, check the grade "
        f"{grade}, and add supports, loads and limits. Every joint is rigid until you give hinges or types.",
    )


def _note_changes(rows: ImportedRows, network: Network, sections: list[str], tolerance: float, rounding: float) -> None:
    def length(value: float) -> str:
        return f"{format_number(value, 3)} {rows.data['units']['length']}"

    gaps = network.gaps[network.gaps > rounding]
    changes = []
    if len(gaps):
        changes.append(f"moved {counted(len(gaps), 'end')} by up to {length(gaps.max())} to meet others")
    if network.short:
        changes.append(f"dropped {counted(len(network.short), 'line')} whose ends met")
    if network.split:
        changes.append(f"split {counted(len(network.split), 'line')} where others end")
    if network.repeats:
        changes.append(f"dropped {counted(len(network.repeats), 'repeat')}")
    if changes:
        rows.note("", f"with a tolerance of {length(tolerance)}, structopt {join_words(changes)}.")
    for dropped, kept in dict.fromkeys((sections[line], sections[other]) for line, other in network.repeats):
        if dropped != kept:
            rows.note("", f"lines of layer {quoted(dropped)} lie on those of {quoted(kept)}, whose section they take.")
