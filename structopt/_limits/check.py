"""The form that every limit takes."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any, Self

import numpy as np

from structopt._arrays import Array, Index
from structopt._errors import quoted
from structopt._fem.eigen import Eigenmodes
from structopt._fem.response import Response
from structopt._limits.context import CheckContext
from structopt._limits.members import MemberLengths


@dataclass(frozen=True)
class DesignState:
    """A design and its response. To find derivatives, the first five get a leading axis and a complex step."""

    dimensions: Array  # (..., sections, WIDTH), in the model's units
    properties: Array  # (..., sections, properties)
    response: Response
    first_order: Response
    code_responses: tuple[Response, ...]  # one for each of the layout's `code_analyses`
    code_unstable: tuple[dict[int, str], ...]  # for each of those, by case, the reason
    modes: Eigenmodes  # of the design as it is, with no step
    profiles: Index  # (sections,): the number of each one's option, if a code limit needs it
    # What each check found out about the design as it is, and needs again for the derivatives.
    cache: dict[object, Any] = field(default_factory=dict)

    def perturbed(
        self, dimensions: Array, properties: Array, response: Response, first: Response, for_codes: tuple[Response, ...]
    ) -> "DesignState":
        return DesignState(
            dimensions,
            properties,
            response,
            first,
            for_codes,
            self.code_unstable,
            self.modes,
            self.profiles,
            self.cache,
        )


class Items(dict[str, Array]):
    """Named columns with one entry for each thing to check."""

    def __getattr__(self, name: str) -> Array:
        try:
            return self[name]
        except KeyError:
            raise AttributeError(name) from None

    @classmethod
    def grid(cls, **columns: Array | float) -> Self:
        """Every combination that the columns broadcast to."""
        shape, items = np.broadcast(*columns.values()).shape, cls()
        for name, column in columns.items():
            whole = np.empty(shape, getattr(column, "dtype", type(column)))
            whole[...] = column
            items[name] = whole.ravel()
        return items

    @classmethod
    def joined(cls, parts: Iterable["Items"]) -> Self:
        parts = list(parts)
        if len(parts) == 1:
            return cls(parts[0])
        return cls({name: np.concatenate([part[name] for part in parts]) for name in (parts[0] if parts else ())})

    def only(self, chosen: Array) -> Self:
        return type(self)({name: column[chosen] for name, column in self.items()})


class Check(ABC):
    """Like checks on many items. Each item gives `width` utilizations, each a smooth function of the design.

    Items have the column `limit`, its row in the model. Where they apply they have `case`, `element` and
    `section`, which make the item count towards that section's utilization.
    """

    constraints_per_item = 1
    counts_for_section = True
    depends_on_lengths = False  # whether it has `measured`
    is_local = True  # whether an item depends only on the sections and the movement of its own member or node
    representative_element: Index | None = None  # (elements,): the element whose items cover each, if not its own
    dimension: str | None = None  # of the value, if it is not that of the limit's min and max

    def __init__(self, context: CheckContext, items: Iterable[Items]) -> None:
        self.context = context
        self.items = Items.joined(items)
        self.items["number"] = np.arange(len(self))
        if "element" in self.items:
            self.items["section"] = context.structure.section[self.items.element]
        if len(self) and self.depends_on_lengths:
            self.items = self.with_lengths(self.items, context.lengths)

    def __len__(self) -> int:
        return len(self.items.get("limit", ()))

    def response(self, state: DesignState) -> Response:
        """The one that it reads."""
        return state.response

    def cached(self, state: DesignState, items: Items, find: Callable[[], Array]) -> Array:
        """(items, ...): what `find` gives with no step. It is kept from the whole check's evaluation."""
        if self in state.cache:
            kept: Array = state.cache[self][items.number]
            return kept
        found = find()
        if items is self.items:
            state.cache[self] = found
        return found

    def with_lengths(self, items: Items, lengths: MemberLengths) -> Items:
        """The items, with the columns that depend on the geometry."""
        return items

    @abstractmethod
    def value_and_limit(self, state: DesignState, items: Items) -> tuple[Array, Array]:
        """A signed value and the signed value allowed, which broadcast to (..., items, width)."""

    def utilization(self, state: DesignState, items: Items) -> Array:
        value, allowed = self.value_and_limit(state, items)
        ratio: Array = value / allowed
        return ratio

    def reported_utilization(self, state: DesignState, items: Items) -> Array | None:
        """(items, width): the utilizations to report, if they are not those of the search. Infinite means unchecked."""
        return None

    def result_fields(self, state: DesignState, item: Items) -> dict[str, Any]:
        """What the result says of one item, besides or in place of the usual."""
        return {}

    def describe_place(self, state: DesignState, item: Items, column: int) -> str:
        """The place of one row, for people. `item` holds one item."""
        return f"element {self.context.model.elements[item.element[0]].id}"


def lacks(section: str, column: str, purpose: str) -> str:
    return f"section {quoted(section)} has no {column}, which {purpose} needs. Give it, or narrow this limit."
