"""A result as plain tables, for the workbook and the page."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import Any

from structopt._model.model import Model
from structopt._report.code_checks import analyses_table, entries_of, forces_sentence, members_table, working_table
from structopt._report.table import UTILIZATION, Cell, Table
from structopt._schema.sections import Section
from structopt._schema.settings import UnitScales
from structopt._wording import findings, search_sentence, size_of

_DIMENSIONS = {
    **dict.fromkeys(["x", "y", "z"], "length"),
    **dict.fromkeys(["fx", "fy", "fz", "axial_min", "axial_max", "shear_major", "shear_minor"], "force"),
    **dict.fromkeys(["mx", "my", "mz", "moment_major", "moment_minor", "torsion"], "moment"),
    **dict.fromkeys(["stress_min", "stress_max"], "stress"),
}


def summary(data: dict[str, Any], model: Model | None) -> Table:
    rows: list[list[Cell]] = [["name", data["name"]], ["status", data["status"]]]
    if model is None or model.objective != "mass":
        rows.append([model.objective if model else "objective", data["objective"]])
    if model:
        rows += [[f"mass [{model.units.mass}]", data["mass"]], [UTILIZATION, data["utilization"]]]
    rows += [["finding", text] for text in findings(data)] + [["warning", text] for text in data["warnings"]]
    rows += [
        ["code", forces_sentence(entry, bool(model and model.analysis.second_order))] for entry in entries_of(data)
    ]
    if data["search"]["method"]:
        rows.append(["search", search_sentence(data["search"])])
    return Table("Summary", ["item", "value"], [*rows, ["structopt version", data["version"]]])


def analytic_tables(data: dict[str, Any]) -> list[Table]:
    variables = [[name, value, *data["bounds"][name]] for name, value in data["variables"].items()]
    return [
        Table("Variables", ["variable", "value", "min", "max"], variables),
        Table("Constraints", ["constraint", "margin"], [list(row) for row in data["constraints"].items()]),
    ]


class StructureTables:
    def __init__(self, data: dict[str, Any], model: Model) -> None:
        self._data, self._model, self._scales = data, model, UnitScales(model.units)
        self._combinations = [row.id for row in model.combinations]

    def all(self) -> list[Table]:
        return [
            self.sections(),
            self.bill_of_materials(),
            self.limits(),
            *(table for table in (members_table(self._data, self._scales), working_table(self._data)) if table.rows),
            *self.others(),
            self.forces(),
            self.end_forces(),
            self.envelope(),
            self.at_nodes("displacements"),
            self.at_nodes("reactions"),
        ]

    def _header(self, key: str, dimension: str | None = None) -> str:
        unit = "rad" if key in ("rx", "ry", "rz") else self._scales.label(dimension or _DIMENSIONS.get(key))
        return key.replace("_", " ") + (f" [{unit}]" if unit else "")

    def _cases(self) -> Iterator[tuple[str, str, dict[str, Any]]]:
        """Those that are stable."""
        for name, case in self._data["cases"].items():
            if "reason" not in case:
                yield name, "combination" if name in self._combinations else "load case", case

    def sections(self, with_dimensions: bool = True) -> Table:
        results = self._data["sections"]
        sizes = [key for key in ("area", "h", "b", "d", "t", "tw", "tf") if any(key in row for row in results.values())]
        sizes *= with_dimensions
        headers = [
            "section",
            "material",
            "size",
            *(self._header(key, key if key == "area" else "size") for key in sizes),
        ]
        headers += [self._header("length", "length"), self._header("mass", "mass"), UTILIZATION, "governs", "at bounds"]
        rows: list[list[Cell]] = []
        for section in self._model.sections:
            row = results[section.id]
            size = self._size(section)
            bounds = ", ".join(f"{side} {name}" for name, side in row["at_bounds"].items())
            values = [row.get(key) for key in (*sizes, "length", "mass", "utilization", "governs")]
            rows.append([section.id, section.material, size, *values, bounds or None])
        length = sum(row["length"] for row in results.values())
        rows.append(["total", None, None, *[None] * len(sizes), length, self._data["mass"], None, None, None])
        return Table("Sections", headers, rows)

    def _size(self, section: Section) -> str:
        size = size_of(self._data["sections"][section.id], self._scales.names["section"])
        return f"{section.shape} {size}" if section.shape else size

    def bill_of_materials(self) -> Table:
        """Sections of one size and material are ordered together."""
        pieces, totals = Counter(element.section for element in self._model.elements), defaultdict(list)
        for section in (section for section in self._model.sections if pieces[section.id]):
            row = self._data["sections"][section.id]
            totals[self._size(section), section.material].append((pieces[section.id], row["length"], row["mass"]))
        totals["total", ""] = [part for parts in totals.values() for part in parts]
        rows: list[list[Cell]] = [[*key, *map(sum, zip(*parts, strict=True))] for key, parts in totals.items()]
        headers = ["size", "material", "elements", self._header("length", "length"), self._header("mass", "mass")]
        return Table("Bill of materials", headers, rows)

    def limits(self) -> Table:
        keys = ["type", "value", "limit", "unit", "utilization", "where", "case"]
        keys += ["mass_per_percent"] * any(row.get("mass_per_percent") is not None for row in self._data["limits"])
        keys += [key for key in ("clause", "reason") if any(key in row for row in self._data["limits"])]
        headers = [key.replace("mass_per_percent", f"{self._model.objective} per 1% looser") for key in keys]
        return Table("Limits", headers, [[row.get(key) for key in keys] for row in self._data["limits"]])

    def others(self) -> list[Table]:
        """Those that the model has, out of its parameters, frequencies, buckling factors and code analyses."""
        data = self._data
        modes: list[list[Cell]] = [[str(mode), hertz] for mode, hertz in enumerate(data["frequencies"], start=1)]
        tables = [
            Table(
                "Parameters", ["parameter", self._header("value", "length")], [*map(list, data["parameters"].items())]
            ),
            Table("Frequencies", ["mode", "frequency [Hz]"], modes),
            Table("Buckling factors", ["case", "factor"], [*map(list, data["buckling_factors"].items())]),
            analyses_table(data),
        ]
        return [table for table in tables if table.rows]

    def _element_keys(self) -> list[str]:
        first: dict[str, Any] = next((case for _, _, case in self._cases()), {"elements": {}})
        return [key for key in max(first["elements"].values(), key=len, default={}) if key != "end_forces"]

    def forces(self) -> Table:
        """The extremes along each element."""
        keys = self._element_keys()
        rows: list[list[Cell]] = [
            [element, name, kind, *map(row.get, keys)]
            for name, kind, case in self._cases()
            for element, row in case["elements"].items()
        ]
        return Table("Forces", ["element", "case", "kind", *map(self._header, keys)], rows)

    def end_forces(self) -> Table:
        """On each element, in its local axes."""
        rows: list[list[Cell]] = []
        keys = ["fx", "fy", "fz", "mx", "my", "mz"] if len(self._element_keys()) > 4 else ["fx"]
        for name, kind, case in self._cases():
            for element, row in case["elements"].items():
                ends = row.get("end_forces") or {"start": {"fx": 0 - row["axial_max"]}, "end": {"fx": row["axial_max"]}}
                rows += [[element, name, kind, end, *map(forces.get, keys)] for end, forces in ends.items()]
        return Table("End forces", ["element", "case", "kind", "end", *map(self._header, keys)], rows)

    def envelope(self) -> Table:
        """Over the combinations or, with none, the load cases."""
        cases = {name: self._data["cases"][name]["elements"] for name in self._combinations or self._data["cases"]}
        keys = self._element_keys()
        rows: list[list[Cell]] = []
        # An envelope that left out an unstable case would look complete.
        for element in self._model.elements if cases and all(cases.values()) else ():
            rows.append([element.id, element.section])
            for key in keys:
                values = {name: case[element.id].get(key) for name, case in cases.items()}
                known = [name for name in values if values[name] is not None]
                worst = (min if key.endswith("_min") else max)(known, key=values.__getitem__, default=None)
                rows[-1] += [None if worst is None else values[worst], worst]
        headers = [text for key in keys for text in (self._header(key), "in case")]
        return Table("Envelope", ["element", "section", *headers], rows)

    def at_nodes(self, name: str) -> Table:
        rows: list[list[Cell]] = []
        keys: list[str] = []
        for case_name, kind, case in self._cases():
            keys = list(next(iter(case[name].values()), ()))
            rows += [[node, case_name, kind, *row.values()] for node, row in case[name].items()]
        return Table(name.capitalize(), ["node", "case", "kind", *map(self._header, keys)], rows)
