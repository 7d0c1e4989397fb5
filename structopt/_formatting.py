"""Numbers, lists and users' text, written for people to read."""

import math
from collections.abc import Sequence

from structopt._feasibility import fails


def format_number(value: float | None, digits: int = 5, thousands: bool = False) -> str:
    """A number to so many significant digits, with an exponent only if it is very large or very small.

    With `thousands`, a million or more gets an exponent that is a multiple of three: 464e6.
    """
    if value is None:
        return "-"
    magnitude = abs(value)
    if thousands and 1e6 <= magnitude < math.inf:
        exponent = 3 * int(math.log10(magnitude) // 3)
        mantissa = format_number(value / 10**exponent, digits)
        return f"{mantissa}e{exponent}"
    if not 1e-4 <= magnitude < 1e10:
        return f"{value:.{digits}g}"
    exponent = math.floor(math.log10(magnitude))
    decimals = max(0, digits - 1 - exponent)
    text = f"{value:.{decimals}f}"
    if decimals:
        return text.rstrip("0").rstrip(".")
    return text


def format_utilization(utilization: float | None) -> str:
    """Three decimals, or six where a failing utilization would otherwise read 1.000."""
    if utilization is None:
        return "-"
    if utilization == math.inf:
        return "unchecked"
    if utilization >= 1e5:
        return f"{utilization:.3g}"
    if fails(utilization) and utilization < 1.001:
        return f"{utilization:.6f}"
    return f"{utilization:.3f}"


def printable(text: str) -> str:
    """The text with its control characters spelt out, so that it cannot steer a terminal."""
    if text.isprintable():
        return text
    return "".join(letter if letter.isprintable() else ascii(letter).strip("'") for letter in text)


def join_words(words: Sequence[str], last: str = "and") -> str:
    """A list as in a sentence: "a, b and c". `last` is the word before the last item."""
    if len(words) <= 1:
        return "".join(words)
    return f"{', '.join(words[:-1])} {last} {words[-1]}"


def join_some(items: Sequence[str], max_items: int) -> str:
    """The first items of a list, and a count of the rest: "a; b; and 3 more"."""
    listed = list(items[:max_items])
    if len(items) > max_items:
        listed.append(f"and {len(items) - max_items} more")
    return "; ".join(listed)


def counted(count: int, noun: str) -> str:
    """Such as "1 node" or "2,000 nodes"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def named_ids(noun: str, ids: list[str], most: int = 8) -> str:
    """Such as "nodes A, B and C". Of more than `most`, the last are only counted."""
    if len(ids) > most:
        ids = [*ids[: most - 1], f"{len(ids) - most + 1} more"]
    return f"{noun}{'s' if len(ids) > 1 else ''} {join_words(ids, 'and')}"
