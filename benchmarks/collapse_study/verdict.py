"""The lowest factors on a design's loads at which it collapses, and at which it buckles sideways."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from collapse_study.imperfections import imperfections
from collapse_study.limit_load import STANDS, Limit, limit_load
from collapse_study.mesh import Mesh, Row
from collapse_study.thin_walled import HIGHEST, BeamModel

ENOUGH = 3.0  # no path is followed beyond this load factor


@dataclass(frozen=True)
class Verdict:
    collapse: Limit
    where: str = ""  # the case and the imperfection
    buckling: float = HIGHEST  # out of the plane of a plane model; in any mode of a space model

    @property
    def factor(self) -> float:
        return round(min(self.collapse.factor, self.buckling), 3)


def judge(model: Row, conditions: Sequence[Row] = ()) -> Verdict:
    mesh = Mesh(model, conditions, pieces=8 if len(model["elements"]) <= 12 else 6)
    beams = BeamModel(mesh)
    verdict = Verdict(Limit(ENOUGH, STANDS))
    for case, forces in mesh.loads.items():
        modes = beams.modes(forces, "in" if mesh.is_plane else "all")
        sideways = beams.modes(forces, "out") if mesh.is_plane else modes
        if sideways and sideways[0].factor < verdict.buckling:
            verdict = replace(verdict, buckling=sideways[0].factor)
        for name, offsets in imperfections(mesh, modes):
            limit = limit_load(mesh, offsets, forces, enough=verdict.collapse.factor)
            if limit.factor < verdict.collapse.factor:
                verdict = replace(verdict, collapse=limit, where=f"{case}, {name}")
    return verdict
