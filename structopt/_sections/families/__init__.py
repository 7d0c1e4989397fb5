"""The table of the families of sections. The schema's shapes and its columns of dimensions are derived from it."""

from importlib import import_module

from structopt._sections.family import Family

# Each is the name of a module here, whose `FAMILY` declares the family.
_MODULES = (
    "bar",
    "rectangle",
    "circle",
    "pipe",
    "box",
    "i_section",
    "general",
    "angle",
    "double_angle",
    "tee",
    "channel",
)
_ALL: list[Family] = [import_module(f"{__name__}.{module}").FAMILY for module in _MODULES]

# By the name that a model writes under `shape`.
FAMILIES = {family.name: family for family in _ALL}


def _length_dimensions() -> tuple[str, ...]:
    names = dict.fromkeys(dimension.name for family in _ALL for dimension in family.dimensions)
    return tuple(sorted(names, key=lambda name: name != "h"))


# The dimensions of all the families, each once. The depth comes first, as it does in the name of a size.
LENGTH_DIMENSIONS = _length_dimensions()
# Those, and then the ones that a section may leave out. The row of a profile has no room for the latter.
SECTION_DIMENSIONS = tuple(
    dict.fromkeys([*LENGTH_DIMENSIONS, *(name for family in _ALL for name in family.length_columns)])
)
