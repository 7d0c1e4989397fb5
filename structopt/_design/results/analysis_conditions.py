"""The conditions that the analysis itself relies on: that floors are rigid, and that lifted supports do not slide."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from structopt._design.verification import VerificationAnalysis
from structopt._errors import quoted
from structopt._fem.response import Response
from structopt._formatting import format_number, named_ids
from structopt._limits.core.context import CheckContext
from structopt._limits.registry import default_cases

# A floor's condition names the nodes that pass at least this share of its greatest force.
_NOTABLE_SHARE = 0.5
# A force below this share of the greatest reaction is rounding.
_ROUNDING = 1e-9


def analysis_conditions(verification: VerificationAnalysis) -> list[dict[str, Any]]:
    """For the result's `conditions`. They cover the stable cases that a limit checks, or would by default."""
    context = verification.context
    if not context.structure.diaphragms and context.structure.lifts is None:
        return []
    checked = {*verification.problem.setup.context.cases, *default_cases(context.model)} - verification.unstable.keys()
    cases = [name for name in context.cases if name in checked]
    if not cases:
        return []
    response = verification.state.response.of_cases(np.array([context.row_numbers["cases"][name] for name in cases]))
    return [*_of_diaphragms(context, response), *_of_lifted_supports(context, response, cases)]


def _of_diaphragms(context: CheckContext, response: Response) -> Iterator[dict[str, Any]]:
    structure = context.structure
    by_node = (len(response.displacements), len(structure.coordinates), -1)
    # What the elements leave out of balance at a node of a floor is taken by the slab.
    unbalanced = response.out_of_balance()[:, : context.analysis.dof_map.node_dof_count].reshape(by_node)
    forces = np.linalg.norm(unbalanced[..., structure.plan_axes], axis=-1).max(axis=0)
    forces[forces < _ROUNDING * np.abs(unbalanced).max()] = 0
    for diaphragm, nodes in zip(context.model.diaphragms, structure.diaphragms, strict=True):
        force = float(forces[nodes].max())
        ids = [context.model.nodes[node].id for node in nodes[forces[nodes] >= _NOTABLE_SHARE * force]]
        text = f"Diaphragm {quoted(diaphragm.id)} must be rigid in its plane"
        if force:
            with_unit = f"{format_number(force, 3)} {context.scales.label('force')}"
            text += f", and pass a force of up to {with_unit} to the frame, at {named_ids('node', ids)}"
        yield {"kind": "diaphragm", "nodes": ids, "force": force, "text": f"{text}."}


def _of_lifted_supports(context: CheckContext, response: Response, cases: list[str]) -> Iterator[dict[str, Any]]:
    """A support that lifts lets go of one direction alone."""
    if response.lifted is None:
        return
    supports = context.analysis.dof_map.supports
    nodes = supports.node[supports.lifting]
    holds_more = np.bincount(supports.node)[nodes] > 1
    gaps = response.gaps() * (response.lifted & holds_more)
    if gaps.max() <= 0:
        return
    ids = [context.model.nodes[node].id for node in nodes[gaps.max(axis=0) > 0]]
    gap = f"{format_number(float(gaps.max()), 3)} {context.scales.label('length')}"
    text = (
        f"{named_ids('Node', ids)} must stay held in the support's other directions while lifted off it, "
        f"by up to {gap} in case {quoted(cases[gaps.max(axis=1).argmax()])}. Friction cannot do that."
    )
    yield {"kind": "uplift", "nodes": ids, "text": text}
