"""Lists in one cell."""

import re
from collections.abc import Iterable

from structopt._errors import quoted

_ITEM = re.compile(r'\s*(?:"((?:[^"]|"")*)"\s*|([^,;\n]*))(?:[,;\n]|$)')


def join_list(items: Iterable[str | float]) -> str:
    """Numbers take semicolons, so that no comma in them can be misread. An id that holds a separator is quoted."""
    items = list(items)
    if not all(isinstance(item, str) for item in items):
        return "; ".join(repr(item).removesuffix(".0") for item in items)
    return ", ".join(
        '"' + item.replace('"', '""') + '"' if re.search('[,;"\n]', item) else item for item in map(str, items)
    )


def split_ids(text: str) -> list[str]:
    items = (match[2].strip() if match[1] is None else match[1].replace('""', '"') for match in _ITEM.finditer(text))
    return [item for item in items if item]


def split_words(text: str) -> list[str]:
    return re.findall(r"[^\s,;]+", text)


def split_numbers(text: str) -> list[str]:
    if re.search("[;\n]", text):
        return [item for item in re.split("[;\n]", text) if item.strip()]
    if re.search(r"\d,\d", text) and ("." not in text or re.search(r"\d,\d{3}(?!\d)", text)):
        raise ValueError(f"in {quoted(text)} a comma could be a decimal mark. Separate the values with semicolons.")
    return [item for item in re.split(r",|\s+(?=[-+.\d])", text) if item.strip()]
