"""The utilization of a designed truss, by OpenSees and by formulas that share nothing with structopt.

It knows bars and pipes, pinned supports, nodal loads and masses; and limits on stress, displacement, frequency and
AISC's axial strength, under the forces of a linear analysis.
"""

import math
import os
from typing import Any

import openseespy.opensees as ops

Row = dict[str, Any]
METERS = {"m": 1.0, "cm": 0.01, "mm": 0.001, "in": 0.0254}


class Truss:
    def __init__(self, model: Row) -> None:
        self._model = model
        self._axes = "xyz" if any("z" in node for node in model["nodes"]) else "xy"
        self._node = {node["id"]: number for number, node in enumerate(model["nodes"])}
        self._points = {node["id"]: [self._coordinate(node[axis]) for axis in self._axes] for node in model["nodes"]}
        [self._material] = model["materials"]
        sections = {row["id"]: self._area_and_radius(row) for row in model["sections"]}
        self._bars = [(row["start"], row["end"], *sections[row["section"]]) for row in model["elements"]]

    def mass(self) -> float:
        volume = sum(area * math.dist(self._points[start], self._points[end]) for start, end, area, _ in self._bars)
        return self._material["density"] * volume

    def utilization(self) -> float:
        return max(self._utilization_of(limit) for limit in self._model["limits"])

    def _coordinate(self, given: Any) -> float:
        if not isinstance(given, dict):
            return given
        [value] = [row["value"] for row in self._model["parameters"] if row["id"] == given["parameter"]]
        return given.get("scale", 1) * value + given.get("offset", 0)

    def _area_and_radius(self, section: Row) -> tuple[float, float]:
        units = self._model["units"]
        scale = METERS[units.get("section", units["length"])] / METERS[units["length"]]
        if "area" in section:
            return section["area"] * scale**2, math.nan
        [pipe] = [row for row in self._model["profiles"] if row["id"] == section["profile"]]
        outer = pipe["d"] * scale
        inner = outer - 2 * pipe["t"] * scale
        return math.pi * (outer**2 - inner**2) / 4, math.hypot(outer, inner) / 4

    def _utilization_of(self, limit: Row) -> float:
        if limit["type"] == "frequency":
            self._build()
            return limit["min"] * 2 * math.pi / math.sqrt(ops.eigen(limit["mode"] + 3)[limit["mode"] - 1])
        worst = 0.0
        for case in limit.get("cases") or {load["case"] for load in self._model["loads"]}:
            self._solve(case)
            if limit["type"] == "displacement":
                worst = max(worst, *(abs(u) / limit["max"] for node in self._node.values() for u in ops.nodeDisp(node)))
                continue
            for number, (start, end, area, radius) in enumerate(self._bars):
                stress = ops.basicForce(number)[0] / area
                slenderness = math.dist(self._points[start], self._points[end]) / radius
                allowed = limit["max"] if limit["type"] == "stress" else self._design_stress(stress, slenderness)
                worst = max(worst, abs(stress) / allowed)
        return worst

    def _design_stress(self, stress: float, slenderness: float) -> float:
        """AISC 360-22 D2 and E3, for LRFD."""
        fy = self._material["fy"]
        if stress >= 0:
            return min(0.9 * fy, 0.75 * self._material["fu"])
        euler = math.pi**2 * self._material["E"] / slenderness**2
        return 0.9 * (0.658 ** (fy / euler) * fy if fy <= 2.25 * euler else 0.877 * euler)

    def _build(self) -> None:
        count = len(self._axes)
        ops.wipe()
        ops.logFile(os.devnull, "-noEcho")
        ops.model("basic", "-ndm", count, "-ndf", count)
        for name, number in self._node.items():
            ops.node(number, *self._points[name])
        for support in self._model["supports"]:
            ops.fix(self._node[support["node"]], *[1] * count)
        for row in self._model.get("masses", []):
            ops.mass(self._node[row["node"]], *[row["mass"]] * count)
        ops.uniaxialMaterial("Elastic", 1, self._material["E"])
        for number, (start, end, area, _) in enumerate(self._bars):
            mass = ["-rho", self._material["density"] * area, "-cMass", 1]
            ops.element("Truss", number, self._node[start], self._node[end], area, 1, *mass)

    def _solve(self, case: str) -> None:
        combinations = {row["id"]: row["factors"] for row in self._model.get("combinations", [])}
        factors = combinations.get(case, {case: 1})
        self._build()
        ops.timeSeries("Constant", 1)
        ops.pattern("Plain", 1, 1)
        for load in self._model["loads"]:
            factor = factors.get(load["case"], 0)
            ops.load(self._node[load["node"]], *(factor * load.get(f"f{axis}", 0) for axis in self._axes))
        ops.system("BandSPD")
        ops.numberer("RCM")
        ops.constraints("Plain")
        ops.integrator("LoadControl", 1)
        ops.algorithm("Linear")
        ops.analysis("Static")
        ops.analyze(1)
