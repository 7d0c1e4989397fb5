"""A crooked mesh in OpenSees, with fibres and large displacements. OpenSees holds one model for the whole process."""

import os
from itertools import count, pairwise

import numpy as np
import openseespy.opensees as ops

from collapse_study.mesh import IN_PLANE, Element, Mesh
from collapse_study.sections import Array

HARDENING = 1e-4  # of E: just enough to keep a yielded section regular
STEEL = 1


class FibreModel:
    def __init__(self, mesh: Mesh, offsets: Array, forces: Array) -> None:
        self.mesh = mesh
        self._axes = 2 if mesh.is_plane else 3
        self.forces = forces[:, : self._axes]
        self._freedoms = IN_PLANE if mesh.is_plane else list(range(6))
        self._points = (mesh.points + offsets)[:, : self._axes].tolist()
        self._tags = count(len(mesh.points) + STEEL + 1)
        self._solver = ""
        ops.wipe()
        ops.logFile(os.devnull, "-noEcho")
        ops.model("basic", "-ndm", self._axes, "-ndf", len(self._freedoms))
        ops.uniaxialMaterial("Steel01", STEEL, mesh.steel["fy"], mesh.steel["E"], HARDENING)
        for station, point in enumerate(self._points):
            ops.node(station, *point)
            if mesh.fixed[station, self._freedoms].any():
                ops.fix(station, *mesh.fixed[station, self._freedoms].astype(int).tolist())
        for element in mesh.elements:
            self._add_element(element)
        self._add_springs()
        ops.timeSeries("Linear", 1)
        ops.pattern("Plain", 1, 1)
        for station, load in enumerate(np.hstack([forces, np.zeros_like(forces)])[:, self._freedoms].tolist()):
            if any(load):
                ops.load(station, *load)

    @property
    def factor(self) -> float:
        return ops.getTime()

    def movements(self) -> Array:
        """Of the stations, as (stations, axes)."""
        return np.array([ops.nodeDisp(station) for station in range(len(self._points))])[:, : self._axes]

    def load(self, step: float) -> bool:
        """Add to the load factor. False, with nothing changed, if no stable equilibrium is found."""
        return self._step(("LoadControl", step), stable=True)

    def push(self, station: int, axis: int, step: float, stable: bool) -> bool:
        """Move a station and let the load follow. With `stable`, the stiffness must stay positive definite."""
        return self._step(("DisplacementControl", station, axis + 1, step), stable)

    def _step(self, integrator: tuple, stable: bool) -> bool:
        # Cholesky's method fails on an unstable structure, so a step cannot pass a buckling load unseen.
        solver = "BandSPD" if stable else "BandGeneral"
        if solver == self._solver:
            ops.integrator(*integrator)
        else:
            self._solver = solver
            ops.wipeAnalysis()
            ops.constraints("Plain")
            ops.numberer("RCM")
            ops.system(solver)
            ops.test("NormDispIncr", 1e-7 * self.mesh.size, 12 if stable else 30)
            ops.algorithm("Newton")
            ops.integrator(*integrator)
            ops.analysis("Static")
        return ops.analyze(1) == 0

    def _add_element(self, element: Element) -> None:
        tag, section, steel = next(self._tags), element.section, self.mesh.steel
        if self.mesh.is_plane:
            ops.section("Fiber", tag)
            depths = section.fibres[:, 0 if abs(element.axes[2, 2]) > 0.5 else 1]
            layers, which = np.unique(depths.round(6), return_inverse=True)
            fibres = np.column_stack([layers, np.zeros_like(layers), np.bincount(which, section.fibres[:, 2])])
            ops.geomTransf("Corotational", tag)
        else:
            # These elements do not warp. This much more rigidity gives the critical moment between fork ends.
            warping = np.pi**2 * steel["E"] * section.cw / element.length**2
            ops.section("Fiber", tag, "-GJ", steel["G"] * section.j + warping)
            fibres = section.fibres
            ops.geomTransf("Corotational", tag, *element.axes[2].tolist())
        for fibre in fibres.tolist():
            ops.fiber(*fibre, STEEL)
        ops.beamIntegration("Lobatto", tag, tag, 3)
        for ends in pairwise(element.stations):
            ops.element("forceBeamColumn", next(self._tags), *ends, tag, tag, "-iter", 20, 1e-8)

    def _add_springs(self) -> None:
        for joint, station, stiffness in self.mesh.pins:
            materials = [self._elastic(stiffness)] * self._axes
            directions = range(1, self._axes + 1)
            ops.element("zeroLength", next(self._tags), joint, station, "-mat", *materials, "-dir", *directions)
        for spring in self.mesh.springs:
            along = spring.direction
            if not self.mesh.is_plane:
                across = np.cross(along, np.eye(3)[np.abs(along).argmin()])
                how = ("-dir", 4 if spring.turns else 1, "-orient", *along.tolist(), *across.tolist())
            elif spring.turns == (abs(along[2]) > 0.5):
                how = ("-dir", 3 if spring.turns else int(np.abs(along).argmax()) + 1)
            else:
                continue  # it acts out of the plane
            other = self._ground(spring.station) if spring.other is None else spring.other
            material = self._elastic(spring.stiffness)
            ops.element("zeroLength", next(self._tags), other, spring.station, "-mat", material, *how)

    def _elastic(self, stiffness: float) -> int:
        tag = next(self._tags)
        ops.uniaxialMaterial("Elastic", tag, float(stiffness))
        return tag

    def _ground(self, station: int) -> int:
        tag = next(self._tags)
        ops.node(tag, *self._points[station])
        ops.fix(tag, *[1] * len(self._freedoms))
        return tag
