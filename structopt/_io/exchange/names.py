"""Names that are new to a file or a table."""

import re
from collections.abc import Callable, Iterable

_NUMBER_AT_END = re.compile(r" \(\d+\)$")


class Names:
    """Those in use. Two are the same if their `key` is."""

    def __init__(self, taken: Iterable[str] = (), key: Callable[[str], str] = str) -> None:
        self._key = key
        # By key, the last number that was put after it.
        self._taken = dict.fromkeys(map(key, taken), 1)

    def __contains__(self, name: str) -> bool:
        return self._key(name) in self._taken

    def new(self, wanted: str) -> str:
        """The name itself if it is free, or else such as "W12X26 (2)". It is then taken."""
        name = wanted
        while name in self:
            self._taken[self._key(wanted)] += 1
            name = f"{wanted} ({self._taken[self._key(wanted)]})"
        self._taken[self._key(name)] = 1
        return name


def without_number(name: str) -> str:
    """What was wanted of `Names.new`."""
    return _NUMBER_AT_END.sub("", name)
