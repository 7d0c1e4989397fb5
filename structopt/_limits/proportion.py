"""The ratio of two dimensions of one section."""

from collections.abc import Iterator

import numpy as np

from structopt._arrays import Array
from structopt._errors import quoted
from structopt._limits.check import Check, DesignState, Items
from structopt._limits.context import CheckContext, LimitScope
from structopt._sections.shapes import PROFILE_DIMENSIONS, SHAPES
from structopt._wording import join_words


class Proportion(Check):
    # A proportion on its limit would hide how hard the section works.
    counts_for_section = False

    def value_and_limit(self, state: DesignState, items: Items) -> tuple[Array, Array]:
        ratio = state.dimensions[..., items.section, items.above] / state.dimensions[..., items.section, items.below]
        return ratio[..., None], items.allowed[:, None]

    def utilization(self, state: DesignState, items: Items) -> Array:
        ratio = super().utilization(state, items)
        return np.where(items.is_minimum[:, None], 1 / ratio, ratio)

    def describe_place(self, state: DesignState, item: Items, column: int) -> str:
        section = self.context.model.sections[item.section[0]]
        names = SHAPES[section.shape or "profile"].columns
        return f"section {section.id}, {names[item.above[0]]}/{names[item.below[0]]}"


def proportions(rows: list[tuple[int, int, int, int, float, bool]]) -> Items:
    """From rows of limit, section, the columns of the two dimensions, the ratio allowed, and if it is a minimum."""
    names = ("limit", "section", "above", "below", "allowed", "is_minimum")
    return Items(zip(names, map(np.array, zip(*rows, strict=True)), strict=False))


def checks(context: CheckContext, scopes: list[LimitScope]) -> Iterator[Check]:
    rows = []
    for scope in scopes:
        limit, pair = scope.limit, str(scope.limit.ratio).split("/")
        for index in scope.sections:
            section = context.model.sections[index]
            names = SHAPES[section.shape or "profile"].columns
            own = [
                name
                for name, has in zip(names, context.has_dimension[index], strict=False)
                if has and name in PROFILE_DIMENSIONS
            ]
            if missing := [name for name in pair if name not in own]:
                has = (
                    f"section {quoted(section.id)} has no dimension {quoted(missing[0])}"
                    + f", only {join_words(own)}" * bool(own)
                )
                scope.refuse(f"{has}. Change the ratio, or narrow this limit to other sections.")
                break
            for allowed, is_minimum in ((limit.min, True), (limit.max, False)):
                if allowed is not None:
                    rows.append((scope.index, index, names.index(pair[0]), names.index(pair[1]), allowed, is_minimum))
    yield Proportion(context, [proportions(rows)])
