"""The sheet of combinations. A row may stand for many, which follow from the load groups or from a standard."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from structopt._errors import refusal
from structopt._io.exchange.combinations import FileCombination
from structopt._io.exchange.names import Names
from structopt._io.saf import layout
from structopt._io.saf.cases import Case
from structopt._io.saf.layout import folded
from structopt._io.saf.reading import Reading
from structopt._io.saf.sheets import Row
from structopt._model.combinations.eurocode import EurocodeRules
from structopt._model.combinations.rules import Factors, Rule, Term, combinations_of
from structopt._model.combinations.standards import is_eurocode, standard_combinations
from structopt._model.size_limits import MAX_COMBINATIONS
from structopt._schema.combinations import LoadCase, StandardFactors

_NATIONAL = "According national standard"
_SETS = {
    "ULS (Ultimate Limit State)": "strength",
    "SLS (Serviceability Limit State)": "service",
    "ALS (Accidental Limit State)": "strength",
    "ULS": "strength",
    "SLS": "service",
    "ALS": "strength",
    "Not defined": None,
}
_RECOMMENDED_VALUES = "EC-Standard-EN"
# Rows mostly repeat one another's combinations, so more may be tried than are kept.
_MAX_TRIED = 100 * MAX_COMBINATIONS


class _Standard(NamedTuple):
    name: str
    set: str
    factors: StandardFactors = StandardFactors()
    is_seismic: bool = False


_STANDARDS = {
    folded("EN-ULS (STR/GEO) Set B"): _Standard("EN 1990", "strength"),
    folded("EN-ULS (STR/GEO) Set C"): _Standard("EN 1990", "strength", StandardFactors(gamma_g=1.0, gamma_q=1.3)),
    folded("EN-Seismic"): _Standard("EN 1990", "strength", is_seismic=True),
    folded("EN-SLS Characteristic"): _Standard("EN 1990", "service"),
    folded("EN-SLS Frequent"): _Standard("EN 1990", "frequent"),
    folded("EN-SLS Quasi-permanent"): _Standard("EN 1990", "quasi_permanent"),
    folded("IBC-LRFD ultimate"): _Standard("ASCE 7-22 LRFD", "strength"),
    folded("IBC-ASD ultimate"): _Standard("ASCE 7-22 ASD", "strength"),
    folded("IBC-ASD serviceability"): _Standard("ASCE 7-22 ASD", "service"),
}


class _Term(NamedTuple):
    case: Case
    factor: float
    multiplier: float


def read_combinations(reading: Reading, cases: dict[str, Case | None], loaded: set[str]) -> None:
    """`loaded` are the cases that some load in the file names."""
    combinations = _Combinations(reading, cases)
    rows = reading.by_name(layout.COMBINATIONS, lambda row: row)
    names = Names(rows)
    sets = set()
    for row in filter(None, rows.values()):
        set_name, made = reading.attempt(combinations.of, row) or (None, [])
        for number, factors in enumerate(made, start=1):
            sets.add(set_name)
            name = row.name if len(made) == 1 else names.new(f"{row.name} #{number}")
            combination = FileCombination(name=name, place=row.place(), terms=list(factors.items()), set=set_name)
            reading.imported.add_combination(combination)

    if sets and sets.isdisjoint(("strength", None)):
        what = "files whose combinations are all for serviceability, and none for strength"
        reading.imported.unread("combinations", what, "", only_for_design=True)
    # Programs leave out of SAF the loads that they generate, such as wind, and yet keep their cases.
    for case in filter(None, cases.values()):
        if case.name not in loaded and case.load_type != "Self weight" and (case.name in combinations.used or not rows):
            reading.imported.unread(
                "cases", "load cases that have no load in the file", case.name, only_for_design=True
            )


class _Combinations:
    """Those of one file.

    Attributes:
        used: The names of the cases that are in some combination.
    """

    def __init__(self, reading: Reading, cases: dict[str, Case | None]) -> None:
        self._reading = reading
        self._cases = cases
        self._indices = reading.book.table(layout.COMBINATIONS).indices("Load case name", "Load factor", "Multiplier")
        self._made: set[tuple[str | None, frozenset[tuple[str, float]]]] = set()
        self._tried = 0
        self.used: set[str] = set()

    def of(self, row: Row) -> tuple[str | None, list[Factors]]:
        """The set and the combinations of a row. Those that it shares with an earlier row are not made again."""
        category = row.word("Category", (*_SETS, _NATIONAL))
        terms = list(self._terms(row, has_factors=category != _NATIONAL))
        self.used.update(term.case.name for term in terms)
        if category == _NATIONAL:
            standard = self._standard(row, terms)
            if standard is None:
                return None, []
            return standard.set, self._new(row, standard.set, _by_standard(standard, terms))

        row_type = row.word("Type", ("Linear", "Envelope", "Nonlinear"), "")
        # Before version 2.1 there was no type. Cases that exclude one another give an envelope away.
        if row_type == "Envelope" or (not row_type and _has_exclusive_cases(terms)):
            return _SETS[category], self._new(row, _SETS[category], _enveloped(terms))
        if row_type == "Nonlinear":
            sentence = "What the file's program adds to {} as nonlinear, such as an imperfection, must not matter."
            self._reading.assume("loads", "combination", row.name, sentence)
        return _SETS[category], [_as_written(terms)]

    def _terms(self, row: Row, has_factors: bool) -> Iterator[_Term]:
        for index in self._indices:
            case, factor = f"Load case name {index}".strip(), f"Load factor {index}".strip()
            multiplier = row.number(f"Multiplier {index}", 1)
            if row.has(case) or row.number(factor, 0) or multiplier not in (0, 1):
                yield _Term(
                    row.find(case, self._cases, "load case"),
                    row.number(factor, None if has_factors else 1),
                    multiplier,
                )

    def _standard(self, row: Row, terms: list[_Term]) -> _Standard | None:
        """None if the combinations cannot be made."""
        imported = self._reading.imported
        standard = _STANDARDS.get(folded(row.text("National standard")))
        lacks_earthquake = standard and standard.is_seismic and all(term.case.kind != "seismic" for term in terms)
        if standard is None or lacks_earthquake or not all(_is_covered(term.case, standard) for term in terms):
            imported.unread(
                "combinations", "combinations by a standard, or of cases, that it has no rule for", row.name
            )
            return None
        code = self._reading.book.settings.text("National code", _RECOMMENDED_VALUES)
        if not is_eurocode(standard.name):
            what = "editions of the IBC behind combinations, which would be made by ASCE 7-22"
            imported.unread("combinations", what, row.name)
        elif folded(code) != folded(_RECOMMENDED_VALUES):
            what = "national annexes of combinations, which would take the recommended values of EN 1990"
            imported.unread("combinations", what, row.name)
        return standard

    def _new(self, row: Row, set_name: str | None, made: Iterator[Factors]) -> list[Factors]:
        new = []
        for factors in made:
            self._tried += 1
            key = set_name, frozenset(factors.items())
            if factors and key not in self._made:
                self._made.add(key)
                new.append(factors)
            if len(self._made) > MAX_COMBINATIONS or self._tried > _MAX_TRIED:
                message = (
                    f"this makes more than {MAX_COMBINATIONS:,} combinations, which is the limit. Each variable case "
                    "in a standard group doubles their number. Make a group exclusive if its cases never act together."
                )
                raise refusal(f"{self._reading.book.file_name}, {row.place()}", message)
        return new


def _is_covered(case: Case, standard: _Standard) -> bool:
    if is_eurocode(standard.name):
        return case.kind is not None
    # ASCE 7 has other factors for each kind of load, and needs the site's SDS for an earthquake.
    return case.kind not in (None, "seismic") and (case.kind, case.category) != ("live", None)


def _has_exclusive_cases(terms: list[_Term]) -> bool:
    cases = {term.case for term in terms if term.factor * term.multiplier}
    return len({case.excludes for case in cases}) < len(cases)


def _as_written(terms: list[_Term]) -> Factors:
    factors: Factors = {}
    for case, factor, multiplier in terms:
        factors[case.name] = factors.get(case.name, 0.0) + factor * multiplier
    return factors


def _actions(terms: list[_Term]) -> dict[str, list[_Term]]:
    """The terms that come and go as one, under the name of their first case."""
    actions: dict[tuple[str, str], list[_Term]] = {}
    for term in terms:
        group = term.case.group
        key = ("group", group.name) if group.relation == "Together" else ("case", term.case.name)
        actions.setdefault(key, []).append(term)
    return {together[0].case.name: together for together in actions.values()}


def _load_case(case: Case, kind: str | None) -> LoadCase:
    columns: dict[str, Any] = {"id": case.name, "kind": kind, "group": case.excludes, "category": case.category}
    return LoadCase.model_construct(**columns)


def _multiplied_out(factors: Factors, actions: dict[str, list[_Term]]) -> Factors:
    terms = [term._replace(factor=factor * term.factor) for name, factor in factors.items() for term in actions[name]]
    return {name: factor for name, factor in _as_written(terms).items() if factor}


def _enveloped(terms: list[_Term]) -> Iterator[Factors]:
    """Permanent cases always act, and the others in every way that their groups allow."""
    actions = _actions(terms)
    firsts = [together[0].case for together in actions.values()]
    cases = [_load_case(case, "dead" if case.group.type == "Permanent" else "live") for case in firsts]
    variable = [Term(case, 1.0) for case in cases if case.kind != "dead"]
    for factors in combinations_of(Rule(1.0, None, [[variable]]), cases):
        yield _multiplied_out(factors, actions)


def _by_standard(standard: _Standard, terms: list[_Term]) -> Iterator[Factors]:
    """The file's factors mean nothing here. Some programs write real ones all the same, so those are one more."""
    actions = _actions([term._replace(factor=1.0) for term in terms])
    cases = [_load_case(together[0].case, together[0].case.kind) for together in actions.values()]
    if standard.is_seismic:
        rules = EurocodeRules(cases, standard.factors).seismic()
        made = (factors for rule in rules for factors in combinations_of(rule, cases))
    else:
        made = (factors for _, factors in standard_combinations(standard.name, cases, standard.factors, standard.set))
    for factors in made:
        yield _multiplied_out(factors, actions)
    if any(term.factor not in (0, 1) for term in terms) and not _has_exclusive_cases(terms):
        yield _as_written(terms)
