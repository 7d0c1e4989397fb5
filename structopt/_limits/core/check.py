"""The base class of all checks: from a design and its response to utilizations."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from structopt._arrays import Array, Index
from structopt._fem.response import Response
from structopt._limits.core.context import CheckContext
from structopt._limits.core.items import Items
from structopt._limits.core.members import MemberLengths
from structopt._limits.core.state import DesignState

# Stands for "no limit". Unlike infinity, it gives no NaN in complex arithmetic.
UNLIMITED = 1e100
# Turns one allowed magnitude into two constraints, one for each sign.
BOTH_SIGNS = np.array([1.0, -1.0])


class Check(ABC):
    """One formula, evaluated on many items at once. Each utilization is a constraint of the search.

    Derivatives are taken by complex step, so the formula must be smooth and work on complex numbers: no `abs`, and
    compare only `.real` parts.

    Every item has the column `limit`, the number of its row in the model's table of limits. These columns are
    understood where they are present: `case`, `node`, `element`, and `section`, which is added for an `element`.
    So is `row`, which is that of the item's section in the tables of a `DesignState`. It is the same as `section`,
    unless the item gives it, for a place along a taper.

    Attributes:
        constraints_per_item: How many utilizations each item gives.
        is_local: Whether an item reads nothing but the sections and displacements of its own `element`'s member, its
            own `node` or its own `section`, in its own `case`. That allows sparse derivatives in a large model.
        has_approximation: For a check that is not local: whether it has a quick derivative on a state that
            `is_approximate`. It is then local if its items have an `element`, and otherwise reads the sections alone.
        element_groups: (elements,) for a local check that reads past a member: one element for each group of whole
            members. An item may then read all of its own `element`'s group.
        depends_on_lengths: Whether `with_lengths` must be called again when the nodes move.
        counts_for_section: Whether an item counts towards the utilization reported for its `section`.
        representative_element: (elements,) the element whose items cover each element, if that is not itself.
        quantity: What the value measures, such as "force", if it is not the quantity of the limit's type.
    """

    constraints_per_item = 1
    is_local = False
    has_approximation = False
    element_groups: Index | None = None
    depends_on_lengths = False
    counts_for_section = True
    representative_element: Index | None = None
    quantity: str | None = None

    def __init__(self, context: CheckContext, items: Iterable[Items]) -> None:
        """`items` has a table for each limit that this check serves."""
        self.context = context
        self.items = Items.concatenate(items)
        self.items["number"] = np.arange(len(self))
        if "element" in self.items:
            row = self.items.setdefault("row", context.structure.section[self.items.element])
            self.items["section"] = context.sections.tapered.section_of_row[row]
        if len(self) and self.depends_on_lengths:
            self.items = self.with_lengths(self.items, context.lengths)

    def __len__(self) -> int:
        """The number of items."""
        return len(self.items.get("limit", ()))

    @abstractmethod
    def value_and_limit(self, state: DesignState, items: Items) -> tuple[Array, Array]:
        """A signed value, and the signed value allowed. Both broadcast to (..., items, constraints per item).

        `items` may be any selection of `self.items`, so read every column from it.
        """

    def utilization(self, state: DesignState, items: Items) -> Array:
        """(..., items, constraints per item). The check is met where this is at most 1."""
        value, allowed = self.value_and_limit(state, items)
        utilization: Array = value / allowed
        return utilization

    def response(self, state: DesignState) -> Response:
        """The response that the check reads. A local check that reads another than the model's own must say so."""
        return state.response

    def response_cases(self, items: Items) -> Index:
        """The number of each item's case in that response, which may have several cases for one of the model's."""
        return items.case

    def with_lengths(self, items: Items, lengths: MemberLengths) -> Items:
        """The items, with those of their columns that depend on the geometry worked out for these lengths."""
        return items

    def cached(self, state: DesignState, items: Items, find: Callable[[], Array]) -> Array:
        """What `find` gives for each item of the unperturbed design, such as the place of its peak stress.

        Every design is checked in full before its derivatives are asked for, so they reuse that answer.
        """
        if self in state.cache:
            kept: Array = state.cache[self][items.number]
            return kept
        found = find()
        if items is self.items:
            state.cache[self] = found
        return found

    def reported_utilization(self, state: DesignState, items: Items) -> Array | None:
        """The utilizations for the result, if they differ from those of the search. Infinite means unchecked."""
        return None

    def member_lengths(self, state: DesignState, items: Items) -> dict[str, Array]:
        """By its key in the result's `members`, a length that each item is checked with. NaN where it has none."""
        return {}

    def result_fields(self, state: DesignState, item: Items) -> dict[str, Any]:
        """Keys to add to the limit's entry in the result, or to replace there, when this item governs."""
        return {}

    def describe_place(self, state: DesignState, item: Items, constraint: int) -> str:
        """In words, where one constraint of one item applies. `item` is a table of that item alone."""
        model = self.context.model
        if "element" in item:
            return f"element {model.elements[item.element[0]].id}"
        if "node" in item:
            return f"node {model.nodes[item.node[0]].id}"
        if "section" in item:
            return f"section {model.sections[item.section[0]].id}"
        return "the whole structure"


class MinOrMaxCheck(Check):
    """A check of a positive value whose items have the column `is_minimum`, true where the limit is a lower bound."""

    def utilization(self, state: DesignState, items: Items) -> Array:
        ratio = super().utilization(state, items)
        return np.where(items.is_minimum[:, None], 1 / ratio, ratio)
