"""Materials and sections have what they need, and walls that fit."""

from collections.abc import Iterator

from structopt._errors import Fault, Where, quoted
from structopt._model.partial import PartialModel
from structopt._model.profiles import patterns_of
from structopt._schema.fields import Variable, bounds_of
from structopt._schema.introspection import given_columns
from structopt._schema.sections import Profile, Section
from structopt._sections.catalog import key_of, matching, unknown
from structopt._sections.shapes import SHAPES, Wall
from structopt._wording import join_words

_NOT_DIMENSIONS = ("id", "material", "shape", "profile", "hot_finished")


def check_materials(draft: PartialModel) -> Iterator[Fault]:
    for index, material in draft.materials.items():
        for column in ("E", "density"):
            if getattr(material, column) is None and material.grade is None:
                yield Fault(("materials", index, column), "this is required, but missing.")
        if material.G is not None and material.nu is not None:
            yield Fault(("materials", index, "nu"), "give G or nu, not both.")


def check_sections(draft: PartialModel) -> Iterator[Fault]:
    for index, section in draft.sections.items():
        if (section.shape is None) == (section.profile is None):
            yield Fault(("sections", index, "shape"), "give either a shape with its dimensions, or a profile.")
        elif section.shape is not None:
            yield from _check_dimensions(("sections", index), section, section.shape)
        else:
            yield from _check_profile(("sections", index), section, draft)
    seen: dict[str, str] = {}
    for index, profile in draft.profiles.items():
        yield from _check_dimensions(("profiles", index), profile, profile.shape)
        if (twin := seen.setdefault(key_of(profile.id), profile.id)) != profile.id:
            yield Fault(
                ("profiles", index, "id"), f"this is the same name as {quoted(twin)}: case and spaces do not count."
            )
    if draft.settings.get("objective") in ("cost", "carbon"):
        objective, used = draft.settings["objective"], {section.material for section in draft.sections.values()}
        for index, material in draft.materials.items():
            if material.id in used and getattr(material, objective) is None:
                yield Fault(
                    ("materials", index, objective), f"the objective is {objective}, so each material needs one."
                )


def _check_profile(where: Where, section: Section, draft: PartialModel) -> Iterator[Fault]:
    for column in given_columns(section):
        if column not in _NOT_DIMENSIONS:
            yield Fault((*where, column), "a profile brings its own dimensions. Leave this out, or give a shape.")
    for pattern in patterns_of(section.profile or "") if len(draft.profiles) == len(draft.given["profiles"]) else ():
        found = matching(pattern, draft.known_profiles)
        if not found:
            yield Fault((*where, "profile"), unknown(pattern, draft.known_profiles))
        elif isinstance(section.profile, str) and key_of(pattern) not in draft.known_profiles:
            yield Fault((*where, "profile"), f'a choice goes under values: {{"values": [{quoted(pattern)}]}}.')


def _check_dimensions(where: Where, row: Section | Profile, name: str) -> Iterator[Fault]:
    shape = SHAPES[name]
    given = [column for column in given_columns(row) if column not in _NOT_DIMENSIONS]
    for column in given:
        if column not in shape.columns and (name, column) != ("I", "r"):
            yield Fault((*where, column), f"the shape {name} has no {column}. It takes {join_words(shape.columns)}.")
    missing = [column for column in shape.dimensions if column not in given]
    for column in missing:
        yield Fault((*where, column), f"the shape {name} needs {column}.")
    if name == "general" and isinstance(row.area, Variable):
        yield Fault((*where, "area"), "a general section is fixed. For a variable area, use the shape bar.")
    if not missing:
        for wall in shape.walls:
            yield from _check_wall(where, row, wall)
        if name == "I" and (radius := getattr(row, "r", None)):
            h, b, tw, tf = (getattr(row, column) for column in shape.dimensions)
            if 2 * radius >= min(h - 2 * tf, b - tw):
                yield Fault((*where, "r"), f"fillets of radius {radius:g} do not fit between the web and the flanges.")


def _check_wall(where: Where, row: Section | Profile, wall: Wall) -> Iterator[Fault]:
    thickness, outer = getattr(row, wall.thickness), getattr(row, wall.outer)
    thinnest = getattr(thickness, "start", None) or bounds_of(thickness)[0]
    widest = getattr(outer, "start", None) or bounds_of(outer)[1]
    if wall.count * thinnest >= widest:
        room = wall.outer if wall.count == 1 else f"half of {wall.outer}"
        values = f"{wall.thickness} is {thinnest:g} and {wall.outer} is {widest:g}"
        yield Fault((*where, wall.thickness), f"{wall.thickness} must be less than {room}, but {values}.")
