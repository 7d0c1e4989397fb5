"""Materials, sections and profiles have the columns that they need, and walls that fit."""

from collections.abc import Iterator
from typing import Any

from structopt._errors import Fault, Where, quoted
from structopt._formatting import join_words
from structopt._model.partial import PartialModel
from structopt._model.profiles import patterns_of, start_of
from structopt._schema.sections import ProfileChoice, given_size
from structopt._schema.variables import Variable, bounds_of
from structopt._sections.catalog_tables import CatalogName
from structopt._sections.families import FAMILIES
from structopt._sections.family import Family, Wall
from structopt._sections.nearest_profiles import no_match_message
from structopt._sections.spellings import key_of


def check_materials(model: PartialModel) -> Iterator[Fault]:
    for index, material in model.materials.items():
        for column in ("E", "density"):
            if getattr(material, column) is None and material.grade is None:
                yield Fault(("materials", index, column), "this is required, but missing.")
        if material.G is not None and material.nu is not None:
            yield Fault(("materials", index, "nu"), "give G or nu, not both.")


def check_sections(model: PartialModel) -> Iterator[Fault]:
    """The faults of the sections, of the model's own profiles, and of the materials that the sections use."""
    for index, section in model.sections.items():
        where = ("sections", index)
        if section.shape is not None and section.profile is None:
            yield from _check_size(where, given_size(section), FAMILIES[section.shape], is_profile=False)
            if section.catalog is not None:
                yield Fault((*where, "catalog"), "a catalog goes with a profile, and not with a shape. Leave it out.")
        elif section.profile is not None and section.shape is None:
            for column in given_size(section):
                yield Fault((*where, column), "a profile brings its own dimensions. Leave this out, or give a shape.")
            yield from _check_profile_names(where, section.profile, section.catalog, model)
        else:
            yield Fault((*where, "shape"), "give either a shape with its dimensions, or a profile.")
    yield from _check_own_profiles(model)
    yield from _check_objective_rates(model)


def _check_own_profiles(model: PartialModel) -> Iterator[Fault]:
    first_id_by_key: dict[str, str] = {}
    for index, profile in model.profiles.items():
        where = ("profiles", index)
        yield from _check_size(where, given_size(profile), FAMILIES[profile.shape], is_profile=True)
        first_id = first_id_by_key.setdefault(key_of(profile.id), profile.id)
        if first_id != profile.id:
            yield Fault((*where, "id"), f"this is the same name as {quoted(first_id)}: case and spaces do not count.")


def _check_objective_rates(model: PartialModel) -> Iterator[Fault]:
    """If the objective is cost or carbon, every material in use must give it."""
    objective = model.settings.get("objective")
    if objective not in ("cost", "carbon"):
        return
    in_use = {section.material for section in model.sections.values()}
    for index, material in model.materials.items():
        if material.id in in_use and getattr(material, objective) is None:
            yield Fault(("materials", index, objective), f"the objective is {objective}, so each material needs one.")


def _check_profile_names(
    where: Where, choice: str | ProfileChoice, catalog: CatalogName | None, model: PartialModel
) -> Iterator[Fault]:
    """Each name in a section's `profile` must match something, and a pattern must be given as a choice."""
    if len(model.profiles) < len(model.given["profiles"]):
        return  # a name may mean a row of profiles that could not be read, which has its own fault
    known = model.known_profiles
    for pattern in patterns_of(choice):
        if not known.matching(pattern, catalog):
            yield Fault((*where, "profile"), no_match_message(pattern, known, catalog))
        elif isinstance(choice, str) and not known.named(pattern, catalog):
            yield Fault((*where, "profile"), f'a choice goes under values: {{"values": [{quoted(pattern)}]}}.')
    if isinstance(choice, ProfileChoice) and choice.start and start_of(choice, catalog, known) is None:
        yield Fault((*where, "profile", "start"), f"{quoted(choice.start)} is not one of this section's choices.")


def _check_size(where: Where, size: dict[str, Any], family: Family, is_profile: bool) -> Iterator[Fault]:
    """`size` is what a section or a profile gives. It must be what its family takes, and make a possible section."""
    for column in size:
        if column in family.profile_dimensions and not is_profile:
            message = f"only a row of the table profiles can give {family.called} its {column}. Make this one of those."
            yield Fault((*where, column), message)
        elif column not in family.columns and column not in family.profile_dimensions:
            message = f"the shape {family.name} has no {column}. It takes {join_words(family.columns)}."
            yield Fault((*where, column), message)
    missing = [column for column in family.required_columns if column not in size]
    for column in missing:
        yield Fault((*where, column), f"the shape {family.name} needs {column}.")
    if family.refusal_of_variables:
        for column in family.columns:
            if isinstance(size.get(column), Variable):
                yield Fault((*where, column), family.refusal_of_variables)
    if missing:
        return

    for wall in family.walls:
        if wall.thickness in size:
            yield from _check_wall(where, size, wall)
    if is_profile and family.profile_dimensions and all(column in size for column in family.profile_dimensions):
        dimensions = {column: size[column] for column in (*family.required_columns, *family.profile_dimensions)}
        for column, message in family.profile_faults(**dimensions):
            yield Fault((*where, column), message)


def _check_wall(where: Where, size: dict[str, Any], wall: Wall) -> Iterator[Fault]:
    """The wall must fit at the starting values, and where there are none, at the most favourable bounds."""
    least_thickness, _ = bounds_of(size[wall.thickness])
    _, greatest_outer = bounds_of(size[wall.outer])
    thickness = getattr(size[wall.thickness], "start", None) or least_thickness
    outer = getattr(size[wall.outer], "start", None) or greatest_outer
    if wall.count * thickness < outer:
        return
    room = {1: wall.outer, 2: f"half of {wall.outer}"}.get(wall.count, f"{wall.outer}/{wall.count}")
    values = f"{wall.thickness} is {thickness:g} and {wall.outer} is {outer:g}"
    yield Fault((*where, wall.thickness), f"{wall.thickness} must be less than {room}, but {values}.")
