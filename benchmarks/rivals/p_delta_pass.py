"""One pass of OpenSees over a finished design: every combination once by P-Δ, with one element for each of ours.

The geometry, sections and nodal loads are taken from structopt's arrays, since only the time is wanted. The
displacements are compared all the same, to show that it is the same structure.
"""

import os
import time

import numpy as np
import openseespy.opensees as ops

import structopt
from rivals.one_solve import SYSTEMS
from structopt._design.problem import problem_of
from structopt._fem.structure import AXIAL, MOMENT_Y, MOMENT_Z, TORQUE
from structopt._limits.registry import default_cases

SLACK = 1e-6  # the share of its stiffness that a tension-only bar keeps in compression
SAME_DISPLACEMENT = 0.2  # ours are of first order


class PDeltaModel:
    def __init__(self, design: structopt.Model) -> None:
        context = problem_of(design).setup.context
        self.analysis = context.analysis
        self.structure = context.structure
        self.constants = problem_of(design).trial(np.zeros(0), refine=False).state.response.section_constants
        cases = np.array([context.row_numbers["cases"][name] for name in default_cases(design)])
        loading = self.analysis.loading.of_cases(cases)
        response = self.analysis.first_order(self.constants, loading, refine=False).response
        shape = (len(cases), len(self.structure.coordinates), -1)
        of_nodes = slice(self.analysis.dof_map.node_dof_count)
        unmoved = type(response)(loading, self.constants, np.zeros_like(response.displacements))
        self.loads = unmoved.out_of_balance()[:, of_nodes].reshape(shape)
        self.expected = response.displacements[:, of_nodes].reshape(shape)[..., : self.structure.axis_count]

    def build(self, system: str, numberer: str) -> None:
        structure, dof_map = self.structure, self.analysis.dof_map
        ops.wipe()
        ops.logFile(os.devnull, "-noEcho")
        ops.model("basic", "-ndm", structure.axis_count, "-ndf", len(dof_map.directions))
        is_held = structure.fixed[:, dof_map.directions] | dof_map.undefined.reshape(len(structure.fixed), -1)
        for node, point in enumerate(structure.coordinates[:, : structure.axis_count].tolist()):
            ops.node(node, *point)
            if is_held[node].any():
                ops.fix(node, *is_held[node].astype(int).tolist())
        for element in range(len(structure.ends)):
            self._add_element(element)
        for case, loads in enumerate(self.loads.tolist()):
            # Case k acts at time k + 1 alone, so one step of the analysis solves one case.
            ops.timeSeries("Rectangular", case, case + 0.5, case + 1.5)
            ops.pattern("Plain", case, case)
            for node, load in enumerate(loads):
                ops.load(node, *load)
        ops.constraints("Plain")
        ops.numberer(numberer)
        ops.system(system)
        ops.test("RelativeNormDispIncr", 1e-6, 50)
        ops.algorithm("KrylovNewton")  # quicker than Newton, which also cycles on slack bars
        ops.integrator("LoadControl", 1.0)
        ops.analysis("Static")

    def _add_element(self, element: int) -> None:
        structure = self.structure
        ends = structure.ends[element].tolist()
        compliances = self.constants[structure.section[element]]
        # With both moduli 1, a section's properties are its rigidities.
        area, j, minor, major = (1 / (compliances[force] or 1) for force in (AXIAL, TORQUE, MOMENT_Y, MOMENT_Z))
        if not structure.is_frame[element]:
            ops.uniaxialMaterial("Elastic", element, 1.0, 0.0, SLACK if structure.is_tension_only[element] else 1.0)
            ops.element("corotTruss", element, *ends, area, element)
            return
        hinges = int(structure.hinge_layout[element])
        if structure.is_space:
            ops.geomTransf("PDelta", element, *self.analysis.elements.axes[element, 2].tolist())
            releases = ("-releasez", hinges, "-releasey", hinges)
            ops.element("elasticBeamColumn", element, *ends, area, 1.0, 1.0, j, minor, major, element, *releases)
        else:
            ops.geomTransf("PDelta", element)
            inertia = minor if structure.on_its_side[element] else major
            ops.element("elasticBeamColumn", element, *ends, area, 1.0, inertia, element, "-release", hinges)

    def timed_pass(self) -> float:
        """Infinite if a case does not converge, or ends elsewhere than ours."""
        seconds = 0.0
        for expected in self.expected:
            began = time.perf_counter()
            has_failed = ops.analyze(1)
            seconds += time.perf_counter() - began
            found = np.array([ops.nodeDisp(node)[: expected.shape[1]] for node in range(len(expected))])
            if has_failed or np.abs(found - expected).max() > SAME_DISPLACEMENT * np.abs(expected).max():
                return np.inf
        return seconds


def fastest_pass(design: structopt.Model, repeats: int = 3) -> float:
    """The seconds of the best of a few passes with each solver. The model is built beforehand."""
    model = PDeltaModel(design)
    best = np.inf
    for system, numberer in SYSTEMS.items():
        for _ in range(repeats):
            model.build(system, numberer)
            seconds = model.timed_pass()
            best = min(best, seconds)
            if seconds > 2 * best:
                break
    if best == np.inf:
        raise RuntimeError("OpenSees did not reach our displacements with any solver")
    return best
