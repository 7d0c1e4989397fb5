"""Turns the sums and the envelopes of another program's file into plain combinations."""

from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter
from itertools import product
from math import prod

from structopt._errors import quoted, refusal
from structopt._io.exchange.names import Names
from structopt._io.exchange.rows import ImportedRows
from structopt._model.load_pieces import clean
from structopt._model.size_limits import MAX_COMBINATIONS

Factors = dict[str, float]


@dataclass(frozen=True, kw_only=True)
class FileCombination:
    """As the file defines it.

    Attributes:
        terms: A factor on each of some load cases or other combinations, by name.
        is_envelope: Whether each term acts alone. Otherwise they are added.
        set: As in the model's table.
    """

    name: str
    place: str
    terms: list[tuple[str, float]]
    is_envelope: bool = False
    set: str | None = None


def add_combinations(combinations: list[FileCombination], case_ids: list[str], rows: ImportedRows) -> None:
    """One with envelopes in it gives a combination for each choice of their terms, but for those that exist."""
    alternatives = _alternatives(combinations, case_ids, rows)
    names = Names(case_ids)
    made: dict[str, list[Factors]] = {one.name: alternatives.get(one.name, []) for one in combinations}
    is_sum = {one.name: not one.is_envelope and len(made[one.name]) == 1 for one in combinations}
    ids = {name: names.new(name) for name in made if is_sum[name]}
    # One that is repeated in another set stays, since a limit may name that set alone.
    seen = {(one.set, frozenset(made[one.name][0].items())) for one in combinations if is_sum[one.name]}
    in_any_set = {factors for _, factors in seen}
    for combination in combinations:
        in_set = {"set": combination.set} if combination.set else {}
        for number, factors in enumerate(made[combination.name], start=1):
            key = frozenset(factors.items())
            is_repeat = (combination.set, key) in seen if combination.set else key in in_any_set
            if factors and (is_sum[combination.name] or not is_repeat):
                seen.add((combination.set, key))
                in_any_set.add(key)
                name = ids.get(combination.name) or names.new(f"{combination.name} #{number}")
                rows.add("combinations", {"id": name, "factors": factors, **in_set}, combination.place)


def _alternatives(
    combinations: list[FileCombination], case_ids: list[str], rows: ImportedRows
) -> dict[str, list[Factors]]:
    by_name: dict[str, FileCombination] = {}
    for combination in combinations:
        if by_name.setdefault(combination.name, combination) is not combination:
            rows.refuse(combination.place, f"combination {quoted(combination.name)} is defined twice.")
    cases = {name: [{name: 1.0}] for name in case_ids}
    needs = {
        name: [term for term, _ in combination.terms if term in by_name and term not in cases]
        for name, combination in by_name.items()
    }
    try:
        in_order = list(TopologicalSorter(needs).static_order())
    except CycleError as error:
        first = by_name[error.args[1][0]]
        rows.refuse(first.place, f"combination {quoted(first.name)} takes in itself, by way of others or not.")
        return {}

    found: dict[str, list[Factors]] = {}
    total = 0
    for combination in map(by_name.__getitem__, in_order):
        terms = []
        for name, factor in combination.terms:
            options = cases.get(name, found.get(name))
            if options is None:
                rows.refuse(combination.place, f"there is no load case or combination {quoted(name)}.")
            elif options:
                terms.append([{case: factor * value for case, value in option.items()} for option in options])
        total += sum(map(len, terms)) if combination.is_envelope else prod(map(len, terms))
        # An envelope mostly repeats other combinations, so some room is left for those.
        if total > 5 * MAX_COMBINATIONS:
            message = f"with its envelopes, this makes too many combinations. The limit is {MAX_COMBINATIONS:,}."
            raise refusal(f"{rows.file_name}, {combination.place}", message)
        choices = [(option,) for term in terms for option in term] if combination.is_envelope else product(*terms)
        found[combination.name] = [_sum(choice) for choice in choices if choice]
    return found


def _sum(parts: tuple[Factors, ...]) -> Factors:
    total: Factors = {}
    for part in parts:
        for case, factor in part.items():
            total[case] = total.get(case, 0.0) + factor
    return {case: clean(factor) for case, factor in total.items() if factor}
