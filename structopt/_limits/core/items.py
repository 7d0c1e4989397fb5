"""The table of the things that a check is made on."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Self

import numpy as np

from structopt._arrays import Array


class Items(dict[str, Array]):
    """Named columns of equal length. An item is one entry of each: one place in one load case, for example.

    A column can be read as an attribute: `items.element` is `items["element"]`.
    """

    def __getattr__(self, name: str) -> Array:
        try:
            return self[name]
        except KeyError:
            raise AttributeError(name) from None

    @classmethod
    def grid(cls, **columns: Array | float) -> Self:
        """An item for every combination that the columns broadcast to, such as each element in each case."""
        shape = np.broadcast(*columns.values()).shape
        items = cls()
        for name, column in columns.items():
            dtype = getattr(column, "dtype", type(column))
            spread = np.empty(shape, dtype)
            spread[...] = column
            items[name] = spread.ravel()
        return items

    @classmethod
    def from_records(cls, records: Sequence[Mapping[str, Any]]) -> Self:
        """An item for each record. All records have the same keys."""
        names = records[0] if records else ()
        return cls({name: np.array([record[name] for record in records]) for name in names})

    @classmethod
    def concatenate(cls, tables: Iterable["Items"]) -> Self:
        """The items of several tables with the same columns, one table after another."""
        tables = list(tables)
        if len(tables) == 1:
            return cls(tables[0])
        names = tables[0] if tables else ()
        return cls({name: np.concatenate([table[name] for table in tables]) for name in names})

    def select(self, chosen: Array) -> Self:
        """The items at these indices, or where this mask is true."""
        return type(self)({name: column[chosen] for name, column in self.items()})
