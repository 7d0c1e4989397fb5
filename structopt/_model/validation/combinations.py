"""The load cases are described as the standard needs them, and its combinations can be made."""

from collections.abc import Iterator
from typing import get_args

from structopt._errors import Fault, Where, quoted, suggestion
from structopt._formatting import join_words
from structopt._model.combinations.rules import group_of
from structopt._model.combinations.standards import FACTORS_READ
from structopt._model.partial import PartialModel
from structopt._model.size_limits import MAX_RESULT_ROWS
from structopt._schema.combinations import CaseKind, LoadCase

_USES = tuple("ABCDEFGH")
_CATEGORIES_BY_KIND = {"live": _USES, "roof_live": _USES, "snow": ("up_to_1000m", "above_1000m")}
_KINDS_WITHOUT_PSI = ("dead", "seismic")


def check_combinations(model: PartialModel) -> Iterator[Fault]:
    for index, case in model.load_cases.items():
        yield from _check_load_case(("load_cases", index), case)
    yield from _check_dead_groups(model)
    if model.settings.get("standard") is not None:
        yield from _check_kinds_are_given(model)
        yield from _check_self_weight(model)
    yield from _check_standard_factors(model)
    yield from model.cases.faults
    yield from _check_patterns_are_not_named(model)
    yield from _check_size(model)
    yield from _check_codes_match(model)


def _check_load_case(where: Where, case: LoadCase) -> Iterator[Fault]:
    categories = _CATEGORIES_BY_KIND.get(case.kind, ())
    if case.category is not None and not categories:
        yield Fault((*where, "category"), f"a {case.kind} case takes no category.")
    elif case.category is not None and case.category not in categories:
        yield Fault((*where, "category"), f"the category of a {case.kind} case is {join_words(categories, 'or')}.")
    if case.pattern and case.kind == "dead":
        yield Fault((*where, "pattern"), "dead load is on every span, so it takes no pattern.")


def _check_dead_groups(model: PartialModel) -> Iterator[Fault]:
    variable_groups = {group_of(case) for case in model.load_cases.values() if case.kind != "dead"} - {None}
    for index, case in model.load_cases.items():
        if case.kind == "dead" and case.group in variable_groups:
            message = "dead load always acts, so it cannot be in a group with another kind of load."
            yield Fault(("load_cases", index, "group"), message)


def _check_kinds_are_given(model: PartialModel) -> Iterator[Fault]:
    if "load_cases" in model.unreadable:
        return
    described = set(model.ids("load_cases"))
    for index, case in enumerate(model.ids("loads", "case")):
        if case is not None and case not in described:
            described.add(case)  # one message for each case is enough
            message = f"load case {quoted(case)} has no kind, which the standard needs. Give it a row in load_cases."
            yield Fault(("loads", index, "case"), message)


def _check_self_weight(model: PartialModel) -> Iterator[Fault]:
    """A seismic case may shake the structure's weight, and any case may add to what a dead case has."""
    kind_of = {case.id: case.kind for case in model.load_cases.values()}
    kinds = {index: kind_of.get(load.case, "dead") for index, load in model.loads.items() if load.self_weight}
    if "dead" in kinds.values():
        return
    for index, kind in kinds.items():
        if kind != "seismic":
            message = f"self-weight is in a {kind} case, which some combinations leave out. Put it in a dead case."
            yield Fault(("loads", index, "case"), message)


def _check_standard_factors(model: PartialModel) -> Iterator[Fault]:
    if model.standard_factors is None:
        return
    for name, value in model.standard_factors:
        where = ("standard_factors", name)
        if value is None or value is False or value == {}:
            continue
        if model.settings.get("standard") is None:
            yield Fault(where, "this has no effect without the setting standard.")
        elif model.standard is not None and name not in FACTORS_READ[model.standard]:
            yield Fault(where, f"{model.standard} has no {name}.")
        elif isinstance(value, dict):
            yield from _check_psi_names(where, list(value), model)


def _check_psi_names(where: Where, names: list[str], model: PartialModel) -> Iterator[Fault]:
    kind_of: dict[str, str] = {kind: kind for kind in get_args(CaseKind)}
    kind_of |= dict.fromkeys(model.load_case_ids, "")
    kind_of |= {case.id: case.kind for case in model.load_cases.values()}
    for name in names:
        if name not in kind_of:
            message = f"{quoted(name)} is neither a load case nor a kind of load.{suggestion(name, kind_of)}"
            yield Fault((*where, name), message)
        elif kind_of[name] in _KINDS_WITHOUT_PSI:
            yield Fault((*where, name), f"{kind_of[name]} load has no ψ.")


def _check_patterns_are_not_named(model: PartialModel) -> Iterator[Fault]:
    source_of = {name: source for source, names in model.cases.patterned.items() for name in names}
    for index, combination in model.combinations.items():
        for name in combination.factors:
            if name in source_of:
                message = f"a factor cannot name a pattern. Name {quoted(source_of[name])}, and its patterns follow."
                yield Fault(("combinations", index, "factors", name), message)


def _check_codes_match(model: PartialModel) -> Iterator[Fault]:
    """The loads of ASD against the resistances of a limit state code would leave no margin of safety."""
    if model.standard != "ASCE 7-22 ASD":
        return
    made = set(model.cases.select(tuple(model.cases.generated.get("strength", ()))))
    for index, limit in model.limits.items():
        needs_factored_loads = limit.type == "code" and limit.code is not None and not limit.code.endswith("ASD")
        if needs_factored_loads and not made.isdisjoint(model.cases.select(limit.cases or ("strength",))):
            message = f"{limit.code} needs factored loads, and {model.standard} makes loads for allowable strengths."
            yield Fault(("limits", index, "code"), message)


def _check_size(model: PartialModel) -> Iterator[Fault]:
    """The size with the written cases alone is checked with the loads."""
    places = len(model.given["nodes"]) + len(model.given["elements"])
    written_count = len(model.load_case_ids) + len(model.given["combinations"])
    case_count = len(model.cases.ids)
    if written_count * places <= MAX_RESULT_ROWS < case_count * places:
        message = (
            f"these load cases make {case_count:,} cases, and the model is too large for that: "
            f"cases × (nodes + elements) may be {MAX_RESULT_ROWS:,} at most."
        )
        yield Fault(("load_cases",), message)
