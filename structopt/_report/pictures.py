"""Which pictures a result gets, and their names."""

import re
from base64 import b64encode
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from html import escape
from typing import Any

import matplotlib.style
from matplotlib.figure import Figure

from structopt._report.model_plots import model_figure
from structopt._report.result_plots import (
    PLANE_DIAGRAMS,
    SPACE_DIAGRAMS,
    convergence_figure,
    deformed_figure,
    design_figure,
    diagram_figure,
)
from structopt._report.style import png
from structopt._sizing.curves import Curves

# Cases are drawn in order of utilization. The lesser number is for large models, and for the six diagrams in space.
_MOST_CASES = {"loads": (30, 4), "deformed": (60, 6), "diagrams": (8, 2)}
_LARGE = 3000


@dataclass(frozen=True)
class Picture:
    name: str
    title: str
    _draw: Callable[[], Figure]

    def figure(self) -> Figure:
        with matplotlib.style.context("default"):  # a user's style might ask for LaTeX, or for white on black
            return self._draw()


class Figures(dict[str, Figure]):
    """Matplotlib figures by name. A notebook shows them all."""

    def _repr_html_(self) -> str:
        return "".join(f'<img alt="{escape(name)}" src="{data_url(png(figure))}">' for name, figure in self.items())


def data_url(image: bytes) -> str:
    return f"data:image/png;base64,{b64encode(image).decode()}"


def ranked_cases(curves: Curves) -> list[str]:
    """The governing case first. Combinations come before the load cases that they are made of."""
    combinations = {row.id for row in curves.model.combinations}
    if not curves.case_utilization:
        movement = {case: float(abs(curves.movement(case)).max()) for case in curves.cases[:200]}
        return sorted(curves.cases, key=lambda case: (case not in combinations, -movement.get(case, 0)))
    return sorted(
        curves.cases, key=lambda case: (-round(curves.case_utilization.get(case, -1), 6), case not in combinations)
    )


def pictures(data: dict[str, Any], curves: Curves | None) -> Iterator[Picture]:
    failing = "" if data["status"] == "feasible" else "INFEASIBLE. "

    def picture(name: str, title: str, draw: Callable[..., Figure], subject: object, **more: Any) -> Picture:
        return Picture(name, title, partial(draw, subject, failing + title, **more))

    if curves is not None:
        yield from _of_structure(curves, picture)
    if data["search"]["method"]:
        quantity: str = "objective" if curves is None else curves.model.objective
        quantity += f" [{data['units']['mass']}]" if quantity == "mass" else ""
        yield picture("convergence", "Convergence", convergence_figure, data["search"], quantity=quantity)


def _of_structure(curves: Curves, picture: Callable[..., Picture]) -> Iterator[Picture]:
    is_large = len(curves.area) > _LARGE
    load_cases, cases = list(curves.layout.numbers["load cases"]), ranked_cases(curves)

    def named(kind: str, case: str) -> str:
        """Safe as a file name, whatever the id."""
        return f"{kind}_{curves.cases.index(case) + 1}_{re.sub(r'[^A-Za-z0-9-]+', '_', case)[:40]}".rstrip("_")

    def deformed(curves: Curves, title: str, case: str) -> Figure:
        return deformed_figure(curves, title, curves.movement(case) if cases else 0 * curves.points)

    yield picture("design", "Sizes and utilization", design_figure, curves)
    governing = cases[0] if cases else ""
    yield picture(
        "deformed", f"Deformed shape in case {governing}" if cases else "No loads", deformed, curves, case=governing
    )
    if len(load_cases) == 1:
        yield picture(
            "model", f"Model, with load case {load_cases[0]}", model_figure, curves, case=load_cases[0], with_ids=True
        )
    else:
        yield picture("model", "Model", model_figure, curves, case=None, with_ids=True)
        for case in load_cases[: _MOST_CASES["loads"][is_large]]:
            yield picture(named("loads", case), f"Load case {case}", model_figure, curves, case=case, with_ids=False)

    diagrams = SPACE_DIAGRAMS if curves.structure.space else PLANE_DIAGRAMS
    diagrams = diagrams if curves.has_frames else {"axial": diagrams["axial"]}
    checked = [case for case in cases if case in curves.case_utilization or case not in load_cases] or cases
    for case in checked[: _MOST_CASES["diagrams"][is_large or len(diagrams) > 3]]:
        for kind, diagram in diagrams.items():
            title = f"{diagram.title} in case {case}"
            yield picture(named(kind, case), title, diagram_figure, curves, case=case, diagram=diagram)
    for case in cases[1 : _MOST_CASES["deformed"][is_large]]:
        yield picture(named("deformed", case), f"Deformed shape in case {case}", deformed, curves, case=case)
