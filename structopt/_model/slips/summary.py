"""One warning for each kind of slip, however often it occurs."""

from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

from structopt._errors import Fault, Where

Found = TypeVar("Found")

_MAX_PLACES = 3


def summarized(
    found: Sequence[Found], where: Callable[[Found], Where], describe: Callable[[Found], str], advice: str
) -> Iterator[Fault]:
    """At the place of the first, a warning that describes the first few and counts them all. None if none is found."""
    if not len(found):
        return
    text = "; ".join(describe(one) for one in found[:_MAX_PLACES])
    if len(found) > _MAX_PLACES:
        text += f"; and so on, {len(found):,} in all"
    yield Fault(where(found[0]), f"{text}. {advice}".rstrip())
