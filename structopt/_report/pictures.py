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

from structopt._design.curves import Curves
from structopt._design.shape_variables import ShapeVariables
from structopt._model.model import with_values
from structopt._report.model_plots import model_figure
from structopt._report.result_plots import (
    PLANE_DIAGRAMS,
    SPACE_DIAGRAMS,
    convergence_figure,
    deformed_figure,
    design_figure,
    diagram_figure,
    geometry_figure,
)
from structopt._report.style import png
from structopt._schema.fields import Variable
from structopt._wording import figure

# Cases are drawn in order of utilization. The lesser number is for large models, and for the six diagrams in space.
_MOST_CASES = {"loads": (30, 4), "deformed": (60, 6), "diagrams": (8, 2)}
_LARGE = 3000
_MOST_SHAPES = 6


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
        movement = {case: float(abs(curves.movement(case)).max()) for case in curves.stable_cases[:200]}
        return sorted(curves.stable_cases, key=lambda case: (case not in combinations, -movement.get(case, 0)))
    return sorted(
        curves.stable_cases,
        key=lambda case: (-round(curves.case_utilization.get(case, -1), 6), case not in combinations),
    )


def pictures(data: dict[str, Any], curves: Curves | None) -> Iterator[Picture]:
    failing = "" if data["status"] == "feasible" else "INFEASIBLE. "

    def picture(name: str, title: str, draw: Callable[..., Figure], subject: object, **more: Any) -> Picture:
        return Picture(name, title, partial(draw, subject, failing + title, **more))

    if curves is not None:
        yield from _of_structure(curves, picture)
        yield from _of_shapes(data, curves, picture)
    if data["search"]["method"]:
        quantity: str = "objective" if curves is None else curves.model.objective
        quantity += f" [{data['units']['mass']}]" if quantity == "mass" else ""
        yield picture("convergence", "Convergence", convergence_figure, data["search"], quantity=quantity)


def _named(curves: Curves, kind: str, case: str) -> str:
    """Safe as a file name, whatever the id."""
    return f"{kind}_{curves.cases.index(case) + 1}_{re.sub(r'[^A-Za-z0-9-]+', '_', case)[:40]}".rstrip("_")


def _of_shapes(data: dict[str, Any], curves: Curves, picture: Callable[..., Picture]) -> Iterator[Picture]:
    def shape(curves: Curves, title: str, movement: Callable[[], Any]) -> Figure:
        return deformed_figure(curves, title, movement(), is_to_scale=False)

    if ranges := data["ranges"]["parameters"]:
        rows = [
            row.model_copy(update={"value": Variable(**ranges[row.id]["value"])}) if row.id in ranges else row
            for row in curves.model.parameters
        ]
        first = ShapeVariables(with_values(curves.model, parameters=rows))
        yield picture(
            "geometry",
            "The first shape and the final one",
            geometry_figure,
            curves,
            first=first.coordinates(first.start),
        )
    for mode, hertz in enumerate(curves.verification.frequencies[:_MOST_SHAPES]):
        yield picture(
            f"mode_{mode + 1}",
            f"Mode {mode + 1}: {figure(hertz)} Hz",
            shape,
            curves,
            movement=partial(curves.vibration, mode),
        )
    factors = sorted((factor, case) for case, factor in curves.verification.buckling_factors.items() if factor)
    for factor, case in factors[:_MOST_SHAPES]:
        title = f"Buckling in case {case}: factor {figure(factor)}"
        yield picture(_named(curves, "buckled", case), title, shape, curves, movement=partial(curves.buckled, case))


def _of_structure(curves: Curves, picture: Callable[..., Picture]) -> Iterator[Picture]:
    is_large = len(curves.area) > _LARGE
    load_cases, cases = list(curves.context.row_numbers["load cases"]), ranked_cases(curves)

    named = partial(_named, curves)

    def deformed(curves: Curves, title: str, case: str) -> Figure:
        return deformed_figure(curves, title, curves.movement(case) if cases else 0 * curves.points)

    yield picture("design", "Sizes and utilization", design_figure, curves)
    governing = cases[0] if cases else ""
    yield picture(
        "deformed",
        f"Deformed shape in case {governing}" if cases else "No loads, or none that it can carry",
        deformed,
        curves,
        case=governing,
    )
    if len(load_cases) == 1:
        yield picture(
            "model", f"Model, with load case {load_cases[0]}", model_figure, curves, case=load_cases[0], with_ids=True
        )
    else:
        yield picture("model", "Model", model_figure, curves, case=None, with_ids=True)
        for case in load_cases[: _MOST_CASES["loads"][is_large]]:
            yield picture(named("loads", case), f"Load case {case}", model_figure, curves, case=case, with_ids=False)

    diagrams = SPACE_DIAGRAMS if curves.structure.is_space else PLANE_DIAGRAMS
    diagrams = diagrams if curves.has_frames else {"axial": diagrams["axial"]}
    checked = [case for case in cases if case in curves.case_utilization or case not in load_cases] or cases
    for case in checked[: _MOST_CASES["diagrams"][is_large or len(diagrams) > 3]]:
        for kind, diagram in diagrams.items():
            title = f"{diagram.title} in case {case}"
            yield picture(named(kind, case), title, diagram_figure, curves, case=case, diagram=diagram)
    for case in cases[1 : _MOST_CASES["deformed"][is_large]]:
        yield picture(named("deformed", case), f"Deformed shape in case {case}", deformed, curves, case=case)
