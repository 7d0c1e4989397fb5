"""What the rules compare: a section's outer sizes, its area, and its family."""

from dataclasses import dataclass
from functools import cache
from typing import Any, Literal, NamedTuple

from structopt._limits.core.size_rules import Size
from structopt._sections.spellings import key_of, series_of

# The codes of two kinds differ by this factor or more.
KIND_STEP = 4.0


@dataclass(frozen=True)
class Extent:
    """The `Measure` that is one length of a size's `Envelope`."""

    name: Literal["depth", "width", "clear_depth"]
    is_haunched: bool = False

    def __call__(self, size: Size) -> Any:
        family = size.family
        assert family.envelope is not None
        extent = getattr(family.envelope(size.values), self.name)
        if self.is_haunched and family.cutting is not None:
            return extent + family.cutting(size.values).depth
        return extent


def area(size: Size) -> Any:
    return size.values["area"]


class Kind(NamedTuple):
    """A shape, and the letters of a catalogue's series. With no letters, it goes with every series of the shape."""

    shape: str
    series: str = ""

    def goes_with(self, other: "Kind") -> bool:
        return self.shape == other.shape and (self.series == other.series or not (self.series and other.series))


def kind_of(size: Size, own_profiles: frozenset[str]) -> Kind:
    if size.profile is None or size.profile.name in own_profiles:
        return Kind(size.family.name)
    return Kind(size.family.name, _series(size.profile.name))


@cache
def _series(profile_name: str) -> str:
    return series_of(key_of(profile_name))


@dataclass(frozen=True)
class KindCode:
    """The `Measure` that is the lowest, or the highest, of the codes that a size's kind stands for.

    A series has one code, and a kind with no series has all those of its shape. So two sizes are of one family if the
    lowest code of each is no greater than the highest of the other.

    Attributes:
        kinds: All that can occur, sorted.
        own_profiles: The names of the model's own.
        is_highest: Which of the two it is.
    """

    kinds: tuple[Kind, ...]
    own_profiles: frozenset[str]
    is_highest: bool

    def __call__(self, size: Size) -> float:
        kind = kind_of(size, self.own_profiles)
        if kind.series or not self.is_highest:
            return KIND_STEP ** self.kinds.index(kind)
        return KIND_STEP ** max(place for place, other in enumerate(self.kinds) if other.shape == kind.shape)
