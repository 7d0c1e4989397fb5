"""What a standard or a pattern had to assume, and combinations that no limit is checked in."""

from collections.abc import Iterator

from structopt._errors import Fault, quoted
from structopt._limits.registry import cases_of
from structopt._model.combinations.standards import is_eurocode
from structopt._model.model import Model, case_table_of
from structopt._model.slips.summary import summarized


def combination_warnings(model: Model) -> Iterator[Fault]:
    if model.standard is not None:
        yield from _assumptions(model, model.standard)
        yield from _unchecked_combinations(model)
    patterned = [index for index, case in enumerate(model.load_cases) if case.pattern]
    if patterned and not case_table_of(model).patterns:
        message = "no pattern was made: no beam is continuous over a column or a support with load beside it."
        yield Fault(("load_cases", patterned[0], "pattern"), message)


def _assumptions(model: Model, standard: str) -> Iterator[Fault]:
    kinds = {case.kind for case in model.load_cases}
    factors = model.standard_factors
    if "dead" not in kinds:
        yield Fault(("standard",), "no load case is of the kind dead, so the combinations have no dead load.")
    if not is_eurocode(standard):
        if "seismic" in kinds and factors.s_ds is None:
            message = "the combinations have no vertical seismic effect. Give s_ds in standard_factors, or 0 for none."
            yield Fault(("standard",), message)
        return
    for index, case in enumerate(model.load_cases):
        has_psi = case.category is not None or not factors.psi0.keys().isdisjoint((case.id, case.kind))
        if case.kind == "live" and not has_psi:
            message = "this live case has no category, so it takes the ψ values of storage, which are the greatest."
            yield Fault(("load_cases", index), message)


def _unchecked_combinations(model: Model) -> Iterator[Fault]:
    """Written ones, in a set that no limit selects."""
    if not (model.limits and model.combinations):
        return
    checked = {model.analysis.preload}
    for limit in model.limits:
        checked.update(cases_of(limit, model))
    for combination in model.combinations:
        checked.update(combination.factors)
    yield from summarized(
        [index for index, combination in enumerate(model.combinations) if combination.id not in checked],
        lambda index: ("combinations", index),
        lambda index: f"no limit is checked in combination {quoted(model.combinations[index].id)}",
        "",
    )
