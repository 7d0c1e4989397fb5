"""All the cases of a model, and the ways in which a limit can name them."""

from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from functools import cached_property
from typing import Any, NamedTuple

from structopt._errors import Fault
from structopt._model.combinations.patterns import SpanPattern
from structopt._model.combinations.rules import Factors
from structopt._schema.combinations import STANDARD_SETS, set_name


class FlatCombination(NamedTuple):
    """A combination whose factors are all on load cases."""

    factors: Factors
    set: str | None


class PatternedCase(NamedTuple):
    """A load case that is made of the loads of `source` on some bays only."""

    source: str
    pattern: SpanPattern


@dataclass
class CaseTable:
    """It is filled once, by `build_case_table`, and only read after that.

    Attributes:
        standard: The name of the model's standard, if it has one.
        load_cases: The ids that the loads name, followed by those of their patterns.
        combinations: By id: the written ones, then the standard's. Each is followed by its patterns.
        generated: By set, the ids of the standard's combinations, without their patterns.
        patterns: By id, the load cases that patterns make.
        patterned: By the id of a load case or a combination, the ids of its patterns.
        faults: What kept some combinations from being made.
        is_complete: Whether every combination could be made. In a valid model they all are.
    """

    standard: str | None
    load_cases: list[str]
    combinations: dict[str, FlatCombination] = field(default_factory=dict)
    generated: dict[str, list[str]] = field(default_factory=dict)
    patterns: dict[str, PatternedCase] = field(default_factory=dict)
    patterned: dict[str, list[str]] = field(default_factory=dict)
    faults: list[Fault] = field(default_factory=list)
    is_complete: bool = True
    _selections: dict[tuple[str, ...], list[str]] = field(default_factory=dict)

    @property
    def ids(self) -> list[str]:
        """The load cases, and then the combinations."""
        return [*self.load_cases, *self.combinations]

    @cached_property
    def sets(self) -> dict[str, list[str]]:
        """The ids of the combinations in each set."""
        sets: dict[str, list[str]] = {}
        for name, combination in self.combinations.items():
            if combination.set is not None:
                sets.setdefault(combination.set, []).append(name)
        return sets

    def combinations_as_dict(self) -> dict[str, dict[str, Any]]:
        """As a result lists them."""
        return {name: {"factors": dict(row.factors), "set": row.set} for name, row in self.combinations.items()}

    def default(self, standard_set: str) -> list[str]:
        """The cases of a limit that names none.

        With a standard, they are one of its sets and each written combination that is in none of its sets. Without
        one, they are every combination or, if there are none, every load case.
        """
        if self.standard is None:
            return list(self.combinations or self.load_cases)
        other_sets = set(STANDARD_SETS) - {standard_set}
        return [name for name, combination in self.combinations.items() if combination.set not in other_sets]

    def select(self, names: tuple[str, ...]) -> list[str]:
        """The cases that these ids, sets and wildcards stand for, each with its patterns."""
        if names not in self._selections:
            selected = []
            for name in names:
                for case in self._matches(name):
                    selected += [case, *self.patterned.get(case, ())]
            self._selections[names] = list(dict.fromkeys(selected))
        return list(self._selections[names])

    def _matches(self, name: str) -> list[str]:
        if name in self.combinations or name in self.load_cases:
            return [name]
        in_set = self.sets.get(set_name(name))
        if in_set or not has_wildcard(name):
            return in_set or []
        # Only * and ? are wild, since ids may have brackets.
        wildcard = name.replace("[", "[[]")
        return [case for case in self.ids if fnmatchcase(case, wildcard)]


def has_wildcard(name: str) -> bool:
    return "*" in name or "?" in name
