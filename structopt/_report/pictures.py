"""Which pictures a result gets, with their names and titles."""

import re
from base64 import b64encode
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from html import escape
from typing import Any, NamedTuple

import matplotlib.style
import numpy as np
from matplotlib.figure import Figure

from structopt._design.curves import Curves
from structopt._design.shape_variables import ShapeVariables
from structopt._formatting import format_number
from structopt._model.model import case_table_of, with_values
from structopt._report.fonts import use_fallback_fonts
from structopt._report.plots.convergence import convergence_figure
from structopt._report.plots.deformed import deformed_figure, mode_figure
from structopt._report.plots.design import design_figure, geometry_figure
from structopt._report.plots.forces import diagram_figure, diagrams_of
from structopt._report.plots.model import model_figure
from structopt._report.plots.moving_part import moving_part_figure
from structopt._report.style import png
from structopt._report.verdict import verdict_mark
from structopt._schema.variables import Variable


class _MaxCases(NamedTuple):
    """How many cases get each kind of picture."""

    loads: int
    deformed: int
    diagrams: int


MAX_CASES = _MaxCases(loads=30, deformed=60, diagrams=8)
# A model with more elements is slow to draw, and gets fewer pictures.
LARGE_MODEL_ELEMENTS = 3000
MAX_CASES_OF_LARGE_MODEL = _MaxCases(loads=4, deformed=6, diagrams=2)
# A space frame has six diagrams in each case.
MAX_DIAGRAM_CASES_OF_SPACE_FRAME = 2
# Of vibration, and again of buckling.
MAX_MODES = 6
# Where no limit ranks the cases, their movements do. Those are worked out for this many.
MAX_CASES_RANKED_BY_MOVEMENT = 200
MAX_CASE_LENGTH_IN_FILE_NAME = 40


@dataclass(frozen=True)
class Picture:
    """A picture that is not yet drawn, so that a failure to draw it costs no other.

    Attributes:
        name: Of its file, without the extension. `_report/own_files.py` has a pattern that matches all such names.
        title: What it shows.
        draw: Makes the figure, given its heading.
        mark: What the heading starts with, unless the design is plainly feasible.
    """

    name: str
    title: str
    draw: Callable[[str], Figure]
    mark: str | None = None

    def figure(self) -> Figure:
        heading = f"{self.mark}. {self.title}" if self.mark else self.title
        with matplotlib.style.context("default"):  # a user's style might ask for LaTeX, or for white on black
            figure = self.draw(heading)
        use_fallback_fonts(figure)
        return figure


class Figures(dict[str, Figure]):
    """Matplotlib figures by name. A notebook shows them all."""

    def _repr_html_(self) -> str:
        return "".join(f'<img alt="{escape(name)}" src="{data_url(png(figure))}">' for name, figure in self.items())


def data_url(image: bytes) -> str:
    """A PNG file as the `src` of an image inside an HTML page."""
    return f"data:image/png;base64,{b64encode(image).decode()}"


def pictures(result: dict[str, Any], curves: Curves | None) -> Iterator[Picture]:
    """In the order of the report. `curves` is None for an analytic model, or a design that cannot be analysed."""
    chosen = [] if curves is None else list(_structure_pictures(result, curves))
    if result["search"]["method"]:
        chosen.append(_convergence_picture(result, curves))
    for picture in chosen:
        yield replace(picture, mark=verdict_mark(result))


def ranked_cases(curves: Curves) -> list[str]:
    """The stable cases, with the governing one first. Where they tie, combinations come before load cases."""
    combinations = case_table_of(curves.model).combinations
    if curves.case_utilization:
        utilization = {case: round(value, 6) for case, value in curves.case_utilization.items()}
        return sorted(curves.stable_cases, key=lambda case: (-utilization.get(case, -1), case not in combinations))

    movement = {}
    for case in curves.stable_cases[:MAX_CASES_RANKED_BY_MOVEMENT]:
        movement[case] = float(np.abs(curves.movement(case)).max())
    return sorted(curves.stable_cases, key=lambda case: (case not in combinations, -movement.get(case, 0)))


def _structure_pictures(result: dict[str, Any], curves: Curves) -> Iterator[Picture]:
    is_large = len(curves.model.elements) > LARGE_MODEL_ELEMENTS
    max_cases = MAX_CASES_OF_LARGE_MODEL if is_large else MAX_CASES
    cases = ranked_cases(curves)

    for part in result.get("moving_parts", ())[:1]:
        yield Picture("unstable", f"What moves in case {part['case']}", partial(moving_part_figure, curves, part=part))
    yield Picture("design", "Sizes and utilization", partial(design_figure, curves, sections=result["sections"]))
    if cases:
        yield _deformed_picture("deformed", curves, cases[0])
    else:
        draw_at_rest = partial(deformed_figure, curves, movement=np.zeros_like(curves.points))
        yield Picture("deformed", "No loads, or none that it can carry", draw_at_rest)
    yield from _model_pictures(curves, max_cases.loads)
    yield from _diagram_pictures(curves, cases, max_cases.diagrams)
    for case in cases[1 : max_cases.deformed]:
        yield _deformed_picture(_file_name("deformed", curves, case), curves, case)
    if result["ranges"]["parameters"]:
        yield _geometry_picture(curves, result["ranges"]["parameters"])
    for mode in range(min(len(curves.verification.frequencies), MAX_MODES)):
        yield _vibration_picture(curves, mode)
    weakest_first = sorted((factor, case) for case, factor in curves.verification.buckling_factors.items() if factor)
    for factor, case in weakest_first[:MAX_MODES]:
        yield _buckling_picture(curves, case, factor)


def _file_name(kind: str, curves: Curves, case: str) -> str:
    """Such as "moment_3_wind". It is safe whatever the id, and the case's number makes it unique."""
    number = curves.cases.index(case) + 1
    safe_id = re.sub(r"[^A-Za-z0-9-]+", "_", case)[:MAX_CASE_LENGTH_IN_FILE_NAME]
    return f"{kind}_{number}_{safe_id}".rstrip("_")


def _deformed_picture(name: str, curves: Curves, case: str) -> Picture:
    title = f"Deformed shape in case {case}"
    return Picture(name, title, lambda heading: deformed_figure(curves, heading, curves.movement(case)))


def _model_pictures(curves: Curves, max_cases: int) -> Iterator[Picture]:
    """The model with its ids, and each load case. A single load case is drawn on the model itself."""
    load_cases = list(curves.context.row_numbers["load cases"])
    if len(load_cases) == 1:
        (case,) = load_cases
        draw = partial(model_figure, curves, case=case, with_ids=True)
        yield Picture("model", f"Model, with load case {case}", draw)
        return
    yield Picture("model", "Model", partial(model_figure, curves, case=None, with_ids=True))
    for case in load_cases[:max_cases]:
        draw = partial(model_figure, curves, case=case, with_ids=False)
        yield Picture(_file_name("loads", curves, case), f"Load case {case}", draw)


def _diagram_pictures(curves: Curves, cases: list[str], max_cases: int) -> Iterator[Picture]:
    """The force diagrams of the combinations and of the load cases that are checked or, with none such, of all."""
    if curves.structure.is_space and curves.has_frames:
        max_cases = min(max_cases, MAX_DIAGRAM_CASES_OF_SPACE_FRAME)
    load_cases = curves.context.row_numbers["load cases"]
    design_cases = [case for case in cases if case in curves.case_utilization or case not in load_cases]
    for case in (design_cases or cases)[:max_cases]:
        for kind, diagram in diagrams_of(curves).items():
            draw = partial(diagram_figure, curves, case=case, diagram=diagram)
            yield Picture(_file_name(kind, curves, case), f"{diagram.title} in case {case}", draw)


def _geometry_picture(curves: Curves, ranges: dict[str, Any]) -> Picture:
    """The design has its parameters fixed, so the starting shape comes from their `ranges` in the result."""
    parameters = []
    for parameter in curves.model.parameters:
        if parameter.id in ranges:
            parameter = parameter.model_copy(update={"value": Variable(**ranges[parameter.id]["value"])})
        parameters.append(parameter)
    shape = ShapeVariables(with_values(curves.model, parameters=parameters))
    draw = partial(geometry_figure, curves, start_coordinates=shape.coordinates(shape.start))
    return Picture("geometry", "The first shape and the final one", draw)


def _vibration_picture(curves: Curves, mode: int) -> Picture:
    """`mode` counts from 0."""
    title = f"Mode {mode + 1}: {format_number(curves.verification.frequencies[mode])} Hz"
    return Picture(f"mode_{mode + 1}", title, lambda heading: mode_figure(curves, heading, curves.vibration(mode)))


def _buckling_picture(curves: Curves, case: str, factor: float) -> Picture:
    name = _file_name("buckled", curves, case)
    title = f"Buckling in case {case}: factor {format_number(factor)}"
    return Picture(name, title, lambda heading: mode_figure(curves, heading, curves.buckled(case)))


def _convergence_picture(result: dict[str, Any], curves: Curves | None) -> Picture:
    label: str = "objective" if curves is None else curves.model.objective
    if label == "mass":
        label += f" [{result['units']['mass']}]"
    return Picture("convergence", "Convergence", partial(convergence_figure, result["search"], objective_label=label))
