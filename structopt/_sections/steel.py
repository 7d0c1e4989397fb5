"""What a family tells the steel codes: its plates, and which of each code's clauses and table rows are its own.

The clauses themselves are in `_codes`. Nothing that chooses a clause has a default, so a new family cannot fall into
the rules of another. The functions here are written in the arithmetic of `terms.py`, and so appear in the working.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple, Protocol, TypeAlias

from structopt._arrays import Array
from structopt._sections.properties import Properties
from structopt._sections.terms import Value


class SteelGeometry(Protocol):
    """The part of `_codes.inputs.SteelSection` that a family's formulas read."""

    @property
    def h(self) -> Value: ...
    @property
    def b(self) -> Value: ...
    @property
    def tw(self) -> Value: ...
    @property
    def tf(self) -> Value: ...
    @property
    def fillet(self) -> Value: ...
    @property
    def area(self) -> Value: ...
    @property
    def j(self) -> Value: ...
    @property
    def y_centroid(self) -> Value: ...
    @property
    def z_centroid(self) -> Value: ...
    @property
    def z_shear(self) -> Value: ...
    @property
    def is_rolled(self) -> Any: ...
    @property
    def is_hot_finished(self) -> Any: ...
    @property
    def is_cold_formed(self) -> Any: ...


Formula: TypeAlias = Callable[[SteelGeometry], Value]


class Symbol(NamedTuple):
    """What the working of each code calls a value, and a note of its meaning."""

    aisc: str
    eurocode: str
    note: str


@dataclass(frozen=True, kw_only=True)
class Plate:
    """Some like flat parts of a section, which can buckle locally.

    Attributes:
        name: Such as "web" or "flange". Its first letter marks the plate's symbols in the working.
        count: How many there are. Each half of the flange of an I is one.
        flat_width: Between the fillets or corners.
        thickness: Of one plate.
        is_outstand: Whether one long edge is free. Otherwise both are supported.
        is_along_depth: Whether its width lies along local y. Otherwise it lies along local z.
        is_central: Whether it lies on an axis of the section, so that bending about that axis does not stress it.
    """

    name: str
    count: int
    flat_width: Formula
    thickness: Formula
    is_outstand: bool
    is_along_depth: bool
    is_central: bool = False

    @property
    def mark(self) -> str:
        """The subscript of its symbols."""
        return self.name[0]

    def total(self, of_one: Value) -> Value:
        """For all of these plates, from the value for one. A count of 1 is left out of the working."""
        return of_one if self.count == 1 else self.count * of_one


class AiscElement(NamedTuple):
    """A plate as AISC measures it.

    Attributes:
        plate: One of the family's plates.
        width: The b or h of B4.1.
        case: Its row of Table B4.1a. "1, 2" is the first for a rolled section, and the second for a welded one.
            "1, 3" is the first for a pair of angles that touch, and the second for one with a gap.
    """

    plate: Plate
    width: Formula
    case: Literal["1, 2", "1, 3", "3", "4", "5", "6"]


@dataclass(frozen=True, kw_only=True)
class AiscData:
    """A family in AISC 360-22.

    Attributes:
        elements: Its plates, by name.
        compression: The clause of chapter E that it starts from. "E3" is for a doubly symmetric section, "E4" for a
            singly symmetric one, "E5" for a single angle, and "E6" for a pair.
        effective_area: The clause for slender elements in compression, or None for a solid section.
        flexure: The clause of chapter F. "F2" stands for F2 to F6, which cover the I between them.
        shear: The clause of chapter G. "G2" includes G6. "elastic" is for a solid section, which has no clause.
        torsion: The clause of H3.
        torsional_constant: C of H3.1, if it is not the family's `torsion_modulus`.
        peak_shear_factor: For "elastic" shear, the greatest shear stress over the mean.
        radius_of_gyration: About either axis, if it is not to be taken as √(I/A).
    """

    elements: Mapping[str, AiscElement]
    compression: Literal["E3", "E4", "E5", "E6"]
    effective_area: Literal["E7.1", "E7.2"] | None
    flexure: Literal[
        "F2", "F2, channel", "F7", "F8", "F9, tee", "F9, double angle", "F10", "F11, rectangular", "F11, round"
    ]
    shear: Literal["G2", "G3", "G4", "G5", "elastic"]
    torsion: Literal["H3.1, round", "H3.1, rectangular", "H3.3"]
    torsional_constant: Formula | None = None
    peak_shear_factor: float | None = None
    radius_of_gyration: Formula | None = None


Curve: TypeAlias = Literal["a0", "a", "b", "c", "d"]


class BucklingCurves(NamedTuple):
    """A row of EN 1993-1-1, Table 6.2. Of a family's rows, the first that `applies` to a section is taken."""

    applies: Any
    major: Curve
    minor: Curve
    major_in_s460: Curve
    minor_in_s460: Curve


class LateralCurves(NamedTuple):
    """A row of EN 1993-1-1, Tables 6.4 and 6.5. Of a family's rows, the first that `applies` to a section is taken."""

    applies: Any
    general_case: Curve  # 6.3.2.2
    rolled_case: Curve  # 6.3.2.3


class ShearAreas(NamedTuple):
    """Av of EN 1993-1-1, 6.2.6(3), with η = 1."""

    along_depth: Value
    along_width: Value


class ShearedWebs(NamedTuple):
    """The material that high shear along the depth weakens (EN 1993-1-1, 6.2.8)."""

    area: Value
    depth: Value
    minor_modulus: Value  # its part of the section's modulus about the minor axis


@dataclass(frozen=True, kw_only=True)
class EurocodeData:
    """A family in EN 1993-1-1.

    Attributes:
        classification: The part of Table 5.2 that applies. A solid section is of class 1. One that is all
            "outstands" is always taken as elastic.
        compression: "6.3.1" for a doubly symmetric section, "6.3.1.4" for a singly symmetric one, "BB.1.2" for a
            single angle, and "6.4.4" for a pair.
        buckling_curves: Its rows of Table 6.2.
        lateral_buckling: The bending that can buckle it laterally: about its major axis, about whichever axis it is
            deeper across, or None. A "tee" and an "angle" buckle as the first, with a critical moment of their own.
        lateral_curves: Its rows of Tables 6.4 and 6.5. None means "other cross-sections": curve d of 6.3.2.2.
        is_susceptible_to_torsion: Whether Annex B takes it as "susceptible to torsional deformations".
        shear_areas: Along its depth and along its width.
        web_depths: hw of the plates that may buckle under shear along the depth and, if any, along the width.
        sheared_webs: Takes the section and its shear area along the depth. None if the same material carries shear in
            both directions: the resultant is then checked, and high shear weakens the whole section.
        plastic_interaction: The rule for axial force with bending in classes 1 and 2, by its first equation.
        member_interaction: The rule for a member in bending and compression. Annex B is for doubly symmetric sections.
    """

    classification: Literal["plates", "outstands", "round tube", "solid"]
    compression: Literal["6.3.1", "6.3.1.4", "BB.1.2", "6.4.4"]
    buckling_curves: Callable[[SteelGeometry], Sequence[BucklingCurves]]
    lateral_buckling: Literal["major axis", "deeper axis", "tee", "angle"] | None
    lateral_curves: Callable[[SteelGeometry], Sequence[LateralCurves]] | None
    is_susceptible_to_torsion: Formula
    shear_areas: Callable[[SteelGeometry], ShearAreas]
    web_depths: Callable[[SteelGeometry], Sequence[Value]] | None
    sheared_webs: Callable[[SteelGeometry, Value], ShearedWebs] | None
    plastic_interaction: Literal["6.2", "6.32", "6.36", "6.39", "round tube"]
    member_interaction: Literal["Annex B", "amplified sum"]


class ConnectedPart(NamedTuple):
    """The leg, flange or web by which an end of a member is bolted or welded, while the rest of it stands free.

    Attributes:
        width: Of one such plate, which is also the distance between welds along its edges.
        thickness: Of that plate.
        plates: How many such plates there are.
        holes: How many bolt holes one cross-section has.
        room: The flat width that each hole has.
        eccentricity: From the connected face to the centroid.
        other_leg: Of an angle, the width of its free leg. None for other shapes.
    """

    width: Value
    thickness: Value
    plates: int
    holes: int
    room: Value
    eccentricity: Value
    other_leg: Value | None = None


# Which leg of an angle is connected.
LONG_LEG = 1
SHORT_LEG = -1
USUAL_LEG = 0
# In diameters of the hole: the least pitch of EN 1993-1-8 Table 3.3, which is a little below AISC's.
LEAST_PITCH = 2.2


@dataclass(frozen=True, kw_only=True)
class SteelData:
    """What all the codes need of a family, and what each needs of its own.

    Attributes:
        code_dimensions: From a section's dimensions by name, those of h, b, tw, tf, fillet and gap that it has.
        code_properties: From the family's `length_columns`, in order: the `CODE_PROPERTIES` that it has.
        nominal_thickness: The thickness that decides the strength of a steel grade.
        torsion_modulus: The torque for each unit of the greatest shear stress, in St Venant torsion.
        plates: The parts that can buckle locally.
        warps: Whether it is open and thin-walled, so that it can buckle by twisting, and warping resists that.
        tip_sectorial_area: Wno at the tip of a flange, if warping stresses it. None if all its plates meet at a point.
        connected_part: From a section and `LONG_LEG`, `SHORT_LEG` or `USUAL_LEG`. None if no rule gives its shear lag.
        may_be_threaded: Whether it can be a rod with threaded ends.
        is_hollow: Whether it is a tube, whose walls carry a torque by a flow of shear around it.
        may_be_cold_formed: Whether it is, where it is round or has rounded corners and is not known to be hot-finished.
        is_tension_only: Whether only its area is known, so that every code checks it in tension alone.
        symbols: By the names of `SteelSection` and `Actions`, where the working does not use those of an I.
        aisc: None if AISC 360-22 is not to check it.
        eurocode: None if EN 1993-1-1 is not to check it.
    """

    code_dimensions: Callable[[Mapping[str, Array]], dict[str, Array]]
    code_properties: Callable[..., Properties]
    nominal_thickness: Formula
    torsion_modulus: Formula
    plates: tuple[Plate, ...]
    warps: bool
    is_hollow: bool
    may_be_cold_formed: bool
    is_tension_only: bool = False
    tip_sectorial_area: Formula | None = None
    connected_part: Callable[[SteelGeometry, Any], ConnectedPart] | None = None
    may_be_threaded: bool = False
    symbols: Mapping[str, Symbol] = field(default_factory=dict)
    aisc: AiscData | None = None
    eurocode: EurocodeData | None = None


# What follows serves several families.

WALL_SYMBOLS = dict.fromkeys(("tw", "tf"), Symbol("t", "t", "wall"))
DIAMETER_SYMBOLS = dict.fromkeys(("h", "b"), Symbol("D", "d", "diameter"))


def always(section: SteelGeometry) -> bool:
    return True


def never(section: SteelGeometry) -> bool:
    return False


def web_thickness(section: SteelGeometry) -> Value:
    """Of a tube, this is its wall."""
    return section.tw


def round_torsion_modulus(section: SteelGeometry) -> Value:
    return 2 * section.j / section.h


def hollow_section_curves(section: SteelGeometry) -> list[BucklingCurves]:
    return [
        BucklingCurves(section.is_hot_finished, "a", "a", "a0", "a0"),
        BucklingCurves(True, "c", "c", "c", "c"),
    ]


def solid_section_curves(section: SteelGeometry) -> list[BucklingCurves]:
    """Tees and channels share this row."""
    return [BucklingCurves(True, "c", "c", "c", "c")]
