"""Rows that nothing uses, and load cases that are probably one."""

from collections.abc import Iterator
from unicodedata import normalize

from structopt._errors import Fault, quoted
from structopt._model.geometry import nodes_by_diaphragm
from structopt._model.model import Model, case_table_of
from structopt._model.slips.combinations import combination_warnings
from structopt._model.slips.summary import summarized
from structopt._schema.tables import Link


def unused_warnings(model: Model) -> Iterator[Fault]:
    yield from _unused_nodes(model)
    yield from _load_cases_spelt_alike(model)
    yield from _unchecked_load_cases(model)
    yield from combination_warnings(model)
    yield from _unused_parameters(model)
    yield from _unused_sections(model)


def _unused_nodes(model: Model) -> Iterator[Fault]:
    used = {element.start for element in model.elements} | {element.end for element in model.elements}
    used.update(node for panel in model.panels for node in panel.nodes)
    used.update(node for nodes in nodes_by_diaphragm(model).values() for node in nodes)
    yield from summarized(
        [index for index, node in enumerate(model.nodes) if node.id not in used],
        lambda index: ("nodes", index),
        lambda index: f"no element uses node {quoted(model.nodes[index].id)}",
        "",
    )


def _load_cases_spelt_alike(model: Model) -> Iterator[Fault]:
    """Load cases whose ids differ only in letter case, in Unicode form or by a final full stop."""
    last_row_of_case = {load.case: index for index, load in enumerate(model.loads)}
    first_spelling: dict[str, str] = {}
    for case, index in last_row_of_case.items():
        plain = normalize("NFKC", case).casefold().rstrip(".")
        first = first_spelling.setdefault(plain, case)
        if first != case:
            yield Fault(("loads", index, "case"), f"{quoted(case)} and {quoted(first)} are two separate load cases.")


def _unchecked_load_cases(model: Model) -> Iterator[Fault]:
    """Load cases that nothing uses. With no combinations there are none, since limits then apply to every one."""
    cases = case_table_of(model)
    if not cases.combinations:
        return
    accounted_for = {*model.analysis.mass_from, model.analysis.preload}
    for combination in cases.combinations.values():
        accounted_for.update(case for case, factor in combination.factors.items() if factor != 0)
    for limit in model.limits:
        accounted_for.update(cases.select(limit.cases or ()))
    for index, load in enumerate(model.loads):
        if load.case not in accounted_for:
            accounted_for.add(load.case)  # one warning for each case is enough
            message = f"load case {quoted(load.case)} is in no combination, so no limit is checked for it."
            yield Fault(("loads", index, "case"), message)


def _unused_parameters(model: Model) -> Iterator[Fault]:
    if not model.parameters:
        return
    followed: set[str] = set()
    for node in model.nodes:
        followed.update(value.parameter for value in (node.x, node.y, node.z) if isinstance(value, Link))
    for index, parameter in enumerate(model.parameters):
        if parameter.id not in followed:
            yield Fault(("parameters", index), "no node follows this parameter.")


def _unused_sections(model: Model) -> Iterator[Fault]:
    used = {name for element in model.elements for name in (element.section, element.section_end)}
    for index, section in enumerate(model.sections):
        if section.id not in used:
            yield Fault(("sections", index), "no element has this section.")
