"""What is known of the model's sections before any size is chosen."""

from dataclasses import dataclass

from structopt._arrays import Array, Mask
from structopt._limits.core.tapered_sections import TaperedSections
from structopt._sections.catalog import CatalogProfile
from structopt._sections.family import Family

MAX_LISTED_SIZES = 20_000


@dataclass(frozen=True)
class SectionData:
    """Each array has a row for each section of the model.

    Attributes:
        modulus: Young's modulus, in the model's units of force and length.
        shear_modulus: In the same units.
        density: In the model's units.
        dimension_names: The name of each column of a section's row in `DesignState.dimensions`.
        has_dimension: (sections, columns) whether the section has a value in that column.
        has_property: (sections, properties) whether it has that property.
        has_variable_dimension: Whether the search chooses any of its dimensions, as opposed to a whole profile.
        is_listed: Whether its sizes can be listed: it has no free range, and at most `MAX_LISTED_SIZES`.
        is_round: Whether it is round, whatever the search chooses.
        is_sometimes_round: Whether the search chooses between round profiles and others.
        may_be_inclined: Whether its principal axes may be inclined to the local ones, as an angle's are.
        families: The family of its shape, or the families of the profiles that it may take, each once.
        profiles: By section, the profiles that it may take. A section with a shape has no entry.
        tapered: The further rows that the tables of a `DesignState` have, for the sections along tapers.
    """

    modulus: Array
    shear_modulus: Array
    density: Array
    dimension_names: list[tuple[str, ...]]
    has_dimension: Mask
    has_property: Mask
    has_variable_dimension: Mask
    is_listed: Mask
    is_round: Mask
    is_sometimes_round: Mask
    may_be_inclined: Mask
    families: list[tuple[Family, ...]]
    profiles: dict[int, list[CatalogProfile]]
    tapered: TaperedSections

    def __len__(self) -> int:
        return len(self.modulus)

    def dimension_column(self, section: int, name: str) -> int | None:
        """The column of `DesignState.dimensions` that holds this dimension of a section, or None if it has none."""
        names = self.dimension_names[section]
        if name not in names:
            return None
        column = names.index(name)
        return column if self.has_dimension[section, column] else None
