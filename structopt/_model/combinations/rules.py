"""A row of a standard's table of combinations, and the combinations that it stands for."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple, TypeAlias

from structopt._schema.combinations import LoadCase

# By the id of each load case.
Factors: TypeAlias = dict[str, float]

_EXCLUSIVE_KINDS = ("wind", "snow", "seismic")
# A product such as 1.5 × 0.7 is rounded, so that it reads 1.05 and equals the same factor from another row.
_DECIMALS = 10


class Term(NamedTuple):
    case: LoadCase
    factor: float


# The load cases that a standard treats as one load, such as all the live ones.
Action: TypeAlias = list[Term]


@dataclass(frozen=True)
class Rule:
    """One row of a standard.

    Attributes:
        dead: The factor on all dead load.
        leading: At least one of its cases acts. None for a row in which no load leads.
        companions: Each entry lists actions of which one at most is taken, as in "0.5Lr or 0.3S".
        needs_companion: Whether the row is dropped with no companion, since it then lies between other rows.
    """

    dead: float
    leading: Action | None = None
    companions: Sequence[Sequence[Action]] = ()
    needs_companion: bool = False


def group_of(case: LoadCase) -> str | None:
    """The name that it shares with the cases that it excludes."""
    return case.group or (case.kind if case.kind in _EXCLUSIVE_KINDS else None)


def combinations_of(rule: Rule, cases: Sequence[LoadCase]) -> Iterator[Factors]:
    """Every way to fill in the rule. There may be very many, so they are made one by one."""
    dead_cases = [Term(case, rule.dead) for case in cases if case.kind == "dead"]
    for leading in [[]] if rule.leading is None else _selections(rule.leading, []):
        for variable in _with_companions(leading, rule.companions):
            if rule.needs_companion and len(variable) == len(leading):
                continue
            for dead in product(*_by_group(dead_cases)):
                yield {case.id: round(factor, _DECIMALS) for case, factor in (*dead, *variable)}


def _by_group(terms: list[Term]) -> list[list[Term]]:
    """A case that has no group is a group of its own."""
    groups: dict[tuple[str, str], list[Term]] = {}
    for term in terms:
        group = group_of(term.case)
        key = ("case", term.case.id) if group is None else ("group", group)
        groups.setdefault(key, []).append(term)
    return list(groups.values())


def _selections(action: Action, acting: list[Term]) -> Iterator[list[Term]]:
    """Each choice of one or more of the action's cases that can act together, and with those that act already."""
    taken = {group_of(term.case) for term in acting} - {None}
    free = [term for term in action if term.factor and group_of(term.case) not in taken]
    # The last group of a product changes fastest. Reversing makes the first case come first.
    options: list[list[Term | None]] = [[None, *group] for group in reversed(_by_group(free))]
    for choice in product(*options):
        selection = [term for term in reversed(choice) if term is not None]
        if selection:
            yield selection


def _with_companions(acting: list[Term], companions: Sequence[Sequence[Action]]) -> Iterator[list[Term]]:
    """Each companion is also left out, since it may relieve."""
    if not companions:
        yield acting
        return
    for terms in _with_companions(acting, companions[:-1]):
        yield terms
        for action in companions[-1]:
            for selection in _selections(action, terms):
                yield terms + selection
