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
        name: "web" or "flange". Its first letter marks the plate's symbols in the working.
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
    """

    plate: Plate
    width: Formula
    case: Literal["1, 2", "5", "6"]


@dataclass(frozen=True, kw_only=True)
class AiscData:
    """A family in AISC 360-22.

    Attributes:
        elements: Its plates, by name.
        effective_area: The clause for slender elements in compression, or None for a solid section.
        flexure: The clause of chapter F. "F2" stands for F2 to F6, which cover one shape between them.
        shear: The clause of chapter G. "G2" includes G6. "elastic" is for a solid section, which has no clause.
        torsion: The clause of H3.
        torsional_constant: C of H3.1, if it is not the family's `torsion_modulus`.
        peak_shear_factor: For "elastic" shear, the greatest shear stress over the mean.
        radius_of_gyration: About either axis, if it is not to be taken as √(I/A).
    """

    elements: Mapping[str, AiscElement]
    effective_area: Literal["E7.1", "E7.2"] | None
    flexure: Literal["F2", "F7", "F8", "F11, rectangular", "F11, round"]
    shear: Literal["G2", "G4", "G5", "elastic"]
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
        classification: The part of Table 5.2 that applies. A solid section is of class 1.
        buckling_curves: Its rows of Table 6.2.
        lateral_buckling: The bending that can buckle it laterally: about its major axis, about whichever axis it is
            deeper across, or None.
        lateral_curves: Its rows of Tables 6.4 and 6.5. None means "other cross-sections": curve d of 6.3.2.2.
        is_susceptible_to_torsion: Whether Annex B takes it as "susceptible to torsional deformations".
        shear_areas: Along its depth and along its width.
        web_depths: hw of the plates that may buckle under shear along the depth and, if any, along the width.
        sheared_webs: Takes the section and its shear area along the depth. None if the same material carries shear in
            both directions: the resultant is then checked, and high shear weakens the whole section.
        plastic_interaction: The rule for axial force with bending in classes 1 and 2, by its first equation.
    """

    classification: Literal["plates", "round tube", "solid"]
    buckling_curves: Callable[[SteelGeometry], Sequence[BucklingCurves]]
    lateral_buckling: Literal["major axis", "deeper axis"] | None
    lateral_curves: Callable[[SteelGeometry], Sequence[LateralCurves]] | None
    is_susceptible_to_torsion: Formula
    shear_areas: Callable[[SteelGeometry], ShearAreas]
    web_depths: Callable[[SteelGeometry], Sequence[Value]] | None
    sheared_webs: Callable[[SteelGeometry, Value], ShearedWebs] | None
    plastic_interaction: Literal["6.2", "6.32", "6.36", "6.39", "round tube"]


@dataclass(frozen=True, kw_only=True)
class SteelData:
    """What all the codes need of a family, and what each needs of its own.

    Attributes:
        code_dimensions: From a section's dimensions by name, those of h, b, tw, tf and fillet that it has.
        code_properties: From the family's `length_columns`, in order: the `CODE_PROPERTIES` that it has.
        nominal_thickness: The thickness that decides the strength of a steel grade.
        torsion_modulus: The torque for each unit of the greatest shear stress, in St Venant torsion.
        plates: The parts that can buckle locally.
        warps: Whether it is open and thin-walled, so that it can buckle by twisting, and warping resists that. The
            clauses take its shear centre to be at its centroid.
        is_hollow: Whether it is a tube, whose walls carry a torque by a flow of shear around it.
        may_be_cold_formed: Whether it is, where it is round or has rounded corners and is not known to be hot-finished.
        is_tension_only: Whether only its area is known, so that every code checks it in tension alone.
        symbols: By the names of `SteelSection`, where the working does not use those of an I.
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
    return [BucklingCurves(True, "c", "c", "c", "c")]
