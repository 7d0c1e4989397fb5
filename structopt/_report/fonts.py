"""Finds installed fonts for the letters that matplotlib's own lacks, as it does those of Chinese names."""

import os
from collections.abc import Iterator
from contextlib import suppress
from functools import cache

from matplotlib import font_manager
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ft2font import FT2Font
from matplotlib.text import Text

_USUAL_FAMILY = "DejaVu Sans"
# These have a box for every character.
_FONTS_OF_BOXES = ("last resort", "lastresort", "notdef")


def use_fallback_fonts(figure: Figure) -> None:
    """Give each of a figure's texts the fonts that its letters need, as far as any are installed."""
    for text in _texts_of(figure):
        families = dict.fromkeys(filter(None, map(_family_with, _unusual_letters(text))))
        if families:
            text.set_fontfamily([_USUAL_FAMILY, *families])


def letters_with_no_font(figure: Figure) -> set[str]:
    """Those that are drawn as boxes."""
    return {letter for text in _texts_of(figure) for letter in _unusual_letters(text) if not _family_with(letter)}


def _texts_of(figure: Figure) -> Iterator[Text]:
    """Asking hidden axes for all of their texts would make their ticks, which is slow."""
    for part in figure.get_children():
        if isinstance(part, Axes) and not part.axison:
            yield from part.texts
        else:
            yield from part.findobj(Text)


def _unusual_letters(text: Text) -> Iterator[str]:
    string = text.get_text()
    if not string.isascii():
        yield from (letter for letter in string if letter.isprintable() and ord(letter) not in _usual_letters())


@cache
def _usual_letters() -> frozenset[int]:
    return frozenset(FT2Font(font_manager.findfont(_USUAL_FAMILY)).get_charmap())


@cache
def _family_with(letter: str) -> str | None:
    return next((family for family, font in _installed_fonts() if font.get_char_index(ord(letter))), None)


@cache
def _installed_fonts() -> list[tuple[str, FT2Font]]:
    """A plain face of each family, with sans-serif ones first."""
    manager = font_manager.fontManager
    # Matplotlib remembers the fonts from its first run, and a user may have installed one since.
    for path in set(font_manager.findSystemFonts()) - {entry.fname for entry in manager.ttflist}:
        with suppress(OSError, RuntimeError, NotImplementedError):
            manager.addfont(path)
    names = {entry.name for entry in manager.ttflist if os.access(entry.fname, os.R_OK)}
    fonts = []
    for name in sorted(names, key=lambda name: ("Sans" not in name, name)):
        if not any(word in name.casefold() for word in _FONTS_OF_BOXES):
            with suppress(OSError, RuntimeError, ValueError):
                path = manager.findfont(font_manager.FontProperties(family=[name]), fallback_to_default=False)
                fonts.append((name, FT2Font(path)))
    return fonts
