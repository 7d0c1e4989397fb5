"""The rows that an export writes for materials, sections, nodes, members, hinges and supports."""

import math

import numpy as np

from structopt._arrays import Array
from structopt._io.exchange.plain import PlainElement, PlainMaterial, PlainSection, PlainSupport
from structopt._io.exchange.sections import Size
from structopt._io.saf import layout
from structopt._io.saf.axes import SECTION_AXES
from structopt._io.saf.export_context import Cells, ExportContext, SheetRows
from structopt._io.saf.materials import STRENGTHS
from structopt._io.saf.section_cells import NO_PROFILE, section_cells
from structopt._schema.grades import MPA
from structopt._sections.catalog import POWERS
from structopt._sections.families import FAMILIES
from structopt._sections.known_profiles import KnownProfiles

_BEHAVIOURS = {"frame": "Standard", "truss": "Axial force only", "tension": "Tension only"}
# Our local direction for each of SAF's, whose z is along the depth.
_DIRECTIONS = (0, 2, 1, 3, 5, 4)
_STEEL_MODULI = (190_000 * MPA, 215_000 * MPA)
_ROUNDING = 1e-12


def structure_rows(context: ExportContext) -> SheetRows:
    structure = context.structure
    for material in structure.materials.values():
        yield layout.MATERIALS, _material(context, material)
    for section in structure.sections.values():
        yield layout.SECTIONS, _section(context, section)
    for node, point in structure.nodes.items():
        yield layout.NODES, {"Name": context.nodes[node], **_coordinates(point * context.length)}
    for element in structure.elements.values():
        yield from _member(context, element)
    supports = {support.node: support for support in structure.supports}
    for node in structure.nodes if structure.is_plane else supports:
        free = PlainSupport(node, np.zeros(6, dtype=bool), np.zeros(6), None, None)
        yield layout.SUPPORTS, _support(context, supports.get(node, free))


def _coordinates(vector: Array) -> Cells:
    return dict(zip(layout.COORDINATES, (vector + 0.0).tolist(), strict=True))


def _material(context: ExportContext, material: PlainMaterial) -> Cells:
    pascals = context.stress * context.units.pascals
    is_steel = bool(material.grade) or _STEEL_MODULI[0] <= material.E * pascals <= _STEEL_MODULI[1]
    strengths = {index: getattr(material, name) for index, name in STRENGTHS.items() if getattr(material, name)}
    if strengths and not is_steel:
        context.omit("material", material.id, "SAF has fy and fu for steel alone, so those of {} are left out.")
    design_properties = "; ".join(f"{index}|{value * pascals / MPA:.15g}" for index, value in strengths.items())
    return {
        "Name": context.materials[material.id],
        "Type": "Steel" if is_steel else "Other",
        "Quality": material.grade or "Custom",
        "Unit mass": material.density * context.density,
        "E modulus": material.E * context.stress,
        "G modulus": material.G * context.stress,
        "Poisson Coefficient": material.E / (2 * material.G) - 1,
        "Thermal expansion": None if material.alpha is None else material.alpha * context.units.degree,
        "Design properties": design_properties if is_steel and strengths else None,
    }


def _section(context: ExportContext, section: PlainSection) -> Cells:
    given = section.dimensions | section.properties
    values = {name: value * context.size ** POWERS[name] for name, value in given.items()}
    values["principal_angle"] = section.principal_angle
    size = Size(section.shape, values, section.profile if _is_in_catalog(context, section) else None)
    cells = section_cells(size, context.units, SECTION_AXES["ZYX"])
    if cells.get("Profile") == NO_PROFILE:
        sentence = (
            "SAF has no shape for {}, so only the area, inertias and torsion constant are written. "
            "The other program may ask for a profile."
        )
        context.omit("section", section.id, sentence)
    return {"Name": context.sections[section.id], "Material": context.materials[section.material]} | cells


def _is_in_catalog(context: ExportContext, section: PlainSection) -> bool:
    """One of the model's own profiles may have the name of a catalogue's."""
    profile = KnownProfiles().named(section.profile) if section.profile else None
    if profile is None:
        return False
    values = profile.in_unit(context.structure.units.meters)
    return all(math.isclose(values[name], section.properties.get(name, 0)) for name in ("area", "i_major", "i_minor"))


def _member(context: ExportContext, element: PlainElement) -> SheetRows:
    structure = context.structure
    order = slice(None, None, -1 if context.is_reversed(element) else 1)
    nodes = (element.start, element.end)[order]
    x = structure.nodes[nodes[1]] - structure.nodes[nodes[0]]
    x /= np.linalg.norm(x)
    # Unequal arms tilt an element from its line of nodes. This z still gives its depth, when it is projected.
    along, depth, _ = element.axes
    z = depth - along * (depth @ x) / (along @ x) if abs(along @ x) > _ROUNDING else along
    z = np.where(np.abs(z) > _ROUNDING, z, 0) / np.linalg.norm(z)
    if FAMILIES[structure.sections[element.section].shape].mirror_axes == ("z",):
        z = -z  # a channel's toes are then on the side that ours are
    arms = element.offsets[order]
    if np.abs(arms @ x).max() > _ROUNDING * element.length:
        context.omit("element", element.id, "SAF has offsets only across a member, so those along {} are left out.")
    if any(element.haunches):
        context.omit("element", element.id, "the haunches of {} are left out.")

    cells: Cells = {"Name": element.id, "Cross section": context.sections[element.section]}
    if element.section_end:
        cells["Arbitrary definition"] = context.new_name("AD")
        pair = f"{cells['Cross section']},{context.sections[element.section_end]}"
        taper: Cells = {"Cross sections 1": pair, "Span 1": 1, "Alignment 1": "Centre"}
        yield layout.TAPERS, {"Name": cells["Arbitrary definition"]} | taper
    cells |= {"Nodes": ";".join(context.nodes[node] for node in nodes), "Segments": "Line"}
    cells |= {"LCS": "Z by vector", "LCS Rotation": 0, **_coordinates(z), "System line": "Centre"}
    eccentricities = arms @ np.array([np.cross(z, x), z]).T * context.size + 0.0 if arms.any() else arms[:, :2]
    for headers, values in zip(layout.ECCENTRICITIES, eccentricities.tolist(), strict=True):
        cells |= dict(zip(headers, values, strict=True))
    yield layout.MEMBERS, cells | {"Behaviour in analysis": _BEHAVIOURS[element.type]}

    for position, releases in zip(("Begin", "End"), element.releases[order], strict=True):
        if element.type == "frame" and np.isfinite(releases).any():
            hinge: Cells = {"Name": context.new_name("H"), "Member": element.id, "Position": position}
            yield layout.HINGES, hinge | _joint(context, releases[list(_DIRECTIONS)])


def _joint(context: ExportContext, stiffness: Array) -> Cells:
    """(6,) in SAF's directions: 0 if free, and infinite if rigid."""
    words: Cells = {}
    springs: Cells = {}
    for direction, value in enumerate(stiffness.tolist()):
        is_spring = 0 < value < math.inf
        words[layout.FREEDOMS[direction]] = "Flexible" if is_spring else "Rigid" if value else "Free"
        springs[layout.STIFFNESSES[direction]] = value * context.stiffness[direction] if is_spring else None
    return words | springs


def _support(context: ExportContext, support: PlainSupport) -> Cells:
    structure = context.structure
    fixed, springs = _in_global_axes(context, support)
    context.fixed[support.node] = fixed
    cells: Cells = {"Name": context.support_name(support.node), "Boundary condition": "In node"}
    cells["Node"] = context.nodes[support.node]
    cells |= _joint(context, np.where(fixed | structure.held_everywhere, np.inf, springs))
    if support.lifts is not None:
        up = int(np.abs(structure.up).argmax())
        way = "compression only" if structure.up[up] > 0 else "tension only"
        words = {"Rigid": way.capitalize(), "Flexible": f"Flexible {way}"}
        cells[layout.FREEDOMS[up]] = words.get(str(cells[layout.FREEDOMS[up]]), "Free")
    return cells


def _in_global_axes(context: ExportContext, support: PlainSupport) -> tuple[Array, Array]:
    """What it fixes, and its springs. Of a turned one, the nearest that SAF has."""
    if support.axes is None:
        return support.fixed, support.springs
    turn = np.kron(np.eye(2), support.axes)
    fixed, springs = (turn.T @ np.diag(values) @ turn for values in (support.fixed, support.springs))
    is_exact = all(np.allclose(one, np.diag(one.diagonal()), atol=_ROUNDING * one.max()) for one in (fixed, springs))
    lifts_upwards = support.lifts is None or abs(support.axes[support.lifts] @ context.structure.up) > 1 - _ROUNDING
    if not (is_exact and lifts_upwards):
        sentence = "SAF cannot turn the support of a node, so {} must be turned again. It is written in global axes."
        context.omit("node", support.node, sentence)
    return fixed.diagonal() > 0.5, np.where(springs.diagonal() > _ROUNDING * springs.max(), springs.diagonal(), 0)
