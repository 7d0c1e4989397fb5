"""report.html: one file, with its pictures inside it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from jinja2 import Environment, PackageLoader, StrictUndefined
from matplotlib.colors import to_hex

from structopt._design.curves import Curves
from structopt._model.model import Model
from structopt._model.schema import TABLES
from structopt._report import statements
from structopt._report.balance import balance_table
from structopt._report.canvas import AZIMUTH, ELEVATION
from structopt._report.code_checks import entries_of, forces_sentence, members_table, workings
from structopt._report.pictures import Picture, data_url, ranked_cases
from structopt._report.result_plots import UTILIZATION_COLORS, UTILIZATION_SCALE, magnification, size_widths
from structopt._report.table import UTILIZATION, Cell, Table
from structopt._report.tables import StructureTables, analytic_tables
from structopt._version import __version__
from structopt._wording import GOVERNING, TOLERANCE, fails, figure, findings, printable, ratio, search_sentence, size_of

_MOST_ROWS, _MOST_WORKINGS = 40, 300
_MOST_PICTURES, _MOST_IMAGE_BYTES = 30, 4_500_000
_MOST_VIEWER_NUMBERS = 400_000


@dataclass(frozen=True)
class Shown:
    """A table as the page shows it: each cell is its text and its style."""

    headers: list[tuple[str, str]]
    rows: list[list[tuple[str, str]]]
    note: str


def _shown(table: Table, worst: Callable[[list[Cell]], float] | None = None, rest: str = "results.xlsx") -> Shown:
    rows, note = table.rows, ""
    if len(rows) > _MOST_ROWS:
        rows = (sorted(rows, key=worst, reverse=True) if worst else rows)[:_MOST_ROWS]
        note = f"The {'worst' if worst else 'first'} {_MOST_ROWS} of {len(table.rows):,} rows. All are in {rest}."
    columns = [
        [row[index] for row in rows if isinstance(row[index], int | float)] for index in range(len(table.headers))
    ]
    has_one_unit = table.title in ("Reactions", "Displacements", "Forces")
    noise = 1e-11 * has_one_unit * max((abs(value) for column in columns for value in column), default=0)  # type: ignore[arg-type]

    def cell(value: Cell, header: str) -> tuple[str, str]:
        if header == UTILIZATION and isinstance(value, float):
            return ratio(value), "number " + ("fails" if fails(value) else "governs" * (value >= GOVERNING))
        if isinstance(value, int | float):
            return figure(value * (abs(value) > noise) + 0, 5 if has_one_unit else 6), "number"
        return printable(value or ""), "fails" * (value == "NOT BALANCED")

    headers = [(header, "number" * bool(column)) for header, column in zip(table.headers, columns, strict=True)]
    return Shown(headers, [list(map(cell, row, table.headers)) for row in rows], note)


def _greatest(row: list[Cell]) -> float:
    return max((abs(value) for value in row if isinstance(value, float)), default=0)


def _by_utilization(table: Table) -> Callable[[list[Cell]], float]:
    """A row without one is a total, or unchecked, and comes first."""
    column = table.headers.index(UTILIZATION)
    return lambda row: np.inf if row[column] is None else float(row[column] or 0)


def _as_text(value: Any) -> str:
    if isinstance(value, dict):
        return ", ".join(f"{key} {_as_text(part)}" for key, part in value.items())
    if isinstance(value, list):
        return ", ".join(map(_as_text, value[:20])) + " …" * (len(value) > 20)
    return f"{value:.10g}" if isinstance(value, float) else "" if value is None else str(value)


def _input_tables(model: Model, ranges: dict[str, Any]) -> dict[str, Shown]:
    data, shown = model.to_dict(), {}
    for table, by_id in ranges.items():
        for row in data.get(table, ()):
            row.update(by_id.get(row["id"], {}))
    for name in (name for name in TABLES if data.get(name)):
        keys = list(dict.fromkeys(key for row in data[name][:_MOST_ROWS] for key in row))
        rows: list[list[Cell]] = [[_as_text(row.get(key)) for key in keys] for row in data[name][:_MOST_ROWS]]
        rows += [[]] * (len(data[name]) - len(rows))
        shown[name.capitalize()] = _shown(Table(name, keys, rows), rest="design.json")
    return shown


def _viewer(curves: Curves) -> dict[str, Any]:
    """What the page's script draws, in whole numbers on a scale of 10,000."""
    every = slice(None, None, 3 if curves.has_frames else 1)
    corners = np.array([curves.points.min(axis=(0, 1)), curves.points.max(axis=(0, 1))])
    unit = np.linalg.norm(corners[1] - corners[0]) / 10_000
    points = curves.points[:, every] - corners.mean(axis=0)

    def whole(values: Any) -> list[int]:
        return list(np.rint(values / unit).astype(int).ravel().tolist())

    shapes = []
    for case in ranked_cases(curves)[: min(12, _MOST_VIEWER_NUMBERS // points.size)]:
        movement = curves.movement(case)
        scale = magnification(curves, movement)
        shapes.append({"name": f"{printable(case)}, × {figure(scale)}", "moves": whole(scale * movement[:, every])})
    levels = np.where(curves.utilization > 1 + TOLERANCE, 1.5, np.round(curves.utilization * 20) / 20)
    levels, color = np.unique(levels, return_inverse=True)
    colors = UTILIZATION_COLORS(UTILIZATION_SCALE(np.ma.masked_invalid(levels)))
    supported = curves.structure.fixed.any(axis=1) | curves.structure.springs.any(axis=1)
    return {
        "view": [AZIMUTH, ELEVATION],
        "stations": points.shape[1],
        "points": whole(points),
        "supports": whole(curves.structure.coordinates[supported] - corners.mean(axis=0)),
        "palette": [to_hex(one) for one in colors],
        "colors": color[curves.element].tolist(),
        "widths": np.round(size_widths(curves)[curves.element], 1).tolist(),
        "shapes": shapes,
    }


def _code_checks(data: dict[str, Any], curves: Curves) -> dict[str, Any] | None:
    if not entries_of(data):
        return None
    groups = list(workings(data))
    members = members_table(data, curves.context.scales)
    members = Table(members.title, members.headers[1:7], [row[1:7] for row in members.rows])
    left_out = len(groups) - _MOST_WORKINGS
    if left_out > 0:
        groups.sort(key=lambda group: -np.inf if group["utilization"] is None else -group["utilization"])
    for group in groups:
        size = size_of(data["sections"][group["section"]], curves.context.scales.names["section"])
        group |= {"size": size, "ratio": ratio(group["utilization"]), "fails": fails(group["utilization"])}
    return {
        "forces": [forces_sentence(entry, curves.structure.second_order) for entry in entries_of(data)],
        "members": _shown(members, _by_utilization(members)),
        "groups": groups[:_MOST_WORKINGS],
        "left_out": max(left_out, 0),
    }


def _structure(data: dict[str, Any], curves: Curves) -> dict[str, Any]:
    model = curves.model
    tables = StructureTables(data, model)
    sections, limits = tables.sections(with_dimensions=False), tables.limits()
    other = f"{model.objective} {figure(data['objective'], 6)}, " * (model.objective != "mass")
    mass = f"{figure(data['mass'], 6)} {model.units.mass}"
    balance = balance_table(data, curves)
    balanced = f"All {len(curves.cases)} cases were checked in this way." * (len(balance.rows) > _MOST_ROWS)
    return {
        "headline": f"Mass {mass}, {other}utilization {ratio(data['utilization'])}",
        "description": model.description,
        "tables": {
            "Sections": _shown(sections, _by_utilization(sections)),
            "The bill of materials": _shown(tables.bill_of_materials(), _greatest),
            "Limits, each at its worst place": _shown(limits, _by_utilization(limits)),
            **{table.title: _shown(table) for table in tables.others()},
            "Reactions": _shown(tables.at_nodes("reactions"), _greatest),
            "Balance of loads and reactions"
            + ", with moments about the origin" * (not model.analysis.second_order): replace(
                _shown(balance), note=balanced
            ),
        },
        "code_checks": _code_checks(data, curves),
        "unbalanced": [row[0] for row in balance.rows if row[-1] == "NOT BALANCED"],
        "units": ", ".join(f"{kind} {unit}" for kind, unit in curves.context.scales.names.items()),
        "input": _input_tables(model, data["ranges"]),
        "assumptions": list(statements.assumptions(model, curves.structure.is_space)),
        "not_checked": list(statements.not_checked(model)),
        "viewer": _viewer(curves) if curves.structure.is_space else None,
    }


def page(data: dict[str, Any], curves: Curves | None, images: list[tuple[Picture, bytes]]) -> str:
    room = np.cumsum([len(image) for _, image in images]) <= _MOST_IMAGE_BYTES
    kept = [pair for pair, fits in zip(images, room, strict=True) if fits][:_MOST_PICTURES]
    kept += [pair for pair in images[len(kept) :] if pair[0].name == "convergence"]
    content: dict[str, Any] = {
        "name": data["name"] or "Calculation report",
        "feasible": data["status"] == "feasible",
        "findings": findings(data),
        "warnings": data["warnings"],
        "pictures": [(picture.title, data_url(image)) for picture, image in kept],
        "more_pictures": len(images) - len(kept),
        "reasons": list(statements.reasons(data, curves.model if curves else None)),
        "search": search_sentence(data["search"]) if data["search"]["method"] else "No search was made.",
        "version": data["version"],
        "drawn_by": __version__,
    }
    if curves:
        content |= _structure(data, curves)
    else:
        tables = {table.title: _shown(table) for table in analytic_tables(data) if table.rows}
        content |= {"headline": f"Objective {figure(data['objective'], 10)}", "tables": tables}
    environment = Environment(
        loader=PackageLoader("structopt._report", "templates"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    return environment.get_template("report.html").render(content, is_structure=curves is not None)
