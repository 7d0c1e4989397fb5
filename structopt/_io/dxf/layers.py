"""The names of sections as those of layers, which allow fewer characters and ignore case."""

import re
from collections.abc import Iterable
from urllib.parse import quote, unquote

from ezdxf.document import Drawing
from ezdxf.lldxf.encoding import decode_dxf_unicode, decode_mif_to_unicode

from structopt._io.exchange.names import Names

# Our mark on the data that a layer carries, and the name of the drawing's property that says which way is up.
APPLICATION = "STRUCTOPT"
UP_PROPERTY = "structopt up"

_FORBIDDEN = re.compile(r'[<>/\\":;?*|=`,^%]')
# It leaves room for a number within the 255 bytes that a name may have.
_MAX_NAME_BYTES = 240
_TEXT_CODE = 1000
_MAX_TEXT_LENGTH = 250
# Red, yellow, green, cyan, blue, magenta, and some darker ones.
_COLORS = (1, 2, 3, 4, 5, 6, 30, 94, 144, 194, 234, 54)


def add_layers(document: Drawing, sections: Iterable[str]) -> dict[str, str]:
    """By each section's id, the name of its new layer. One that had to be renamed carries the id, to be read back."""
    document.appids.add(APPLICATION)
    names = Names((layer.dxf.name for layer in document.layers), key=str.casefold)
    layers = {}
    for number, section in enumerate(sections):
        allowed = "".join(letter if letter.isprintable() else "_" for letter in _FORBIDDEN.sub("_", section))
        name = names.new(allowed.encode()[:_MAX_NAME_BYTES].decode(errors="ignore").strip())
        layer = document.layers.add(name, color=_COLORS[number % len(_COLORS)])
        if name != section:
            text = f"{quote(name)}={quote(section)}"
            parts = [text[first : first + _MAX_TEXT_LENGTH] for first in range(0, len(text), _MAX_TEXT_LENGTH)]
            layer.set_xdata(APPLICATION, [(_TEXT_CODE, part) for part in parts])
        layers[section] = name
    return layers


def decoded(name: str) -> str:
    """Older versions spell out the letters that their code page lacks."""
    text = decode_mif_to_unicode(decode_dxf_unicode(name))
    return text.encode("utf-16", "surrogatepass").decode("utf-16", "replace").strip()


def section_ids(document: Drawing, layers: Iterable[str]) -> dict[str, str]:
    """By the name of each of these layers, as the lines spell it, the id of its section."""
    known = {}
    for layer in document.layers:
        name = decoded(layer.dxf.name)
        known[name.casefold()] = name
        if layer.has_xdata(APPLICATION):
            written_as, _, section = "".join(str(tag.value) for tag in layer.get_xdata(APPLICATION)).partition("=")
            # A layer that was renamed since goes by its new name.
            if unquote(written_as) == name and unquote(section).strip():
                known[name.casefold()] = unquote(section)
    return {layer: known.setdefault(decoded(layer).casefold(), decoded(layer)) or "0" for layer in layers}
