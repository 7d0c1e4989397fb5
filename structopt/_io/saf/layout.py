"""The sheets and columns of SAF that are read and written, and how their names are matched."""

import re
from functools import lru_cache

MODEL = "Model"
MATERIALS = "StructuralMaterial"
SECTIONS = "StructuralCrossSection"
OUTLINES = "CompositeShapeDef"
NODES = "StructuralPointConnection"
MEMBERS = "StructuralCurveMember"
TAPERS = "StructuralCurveMemberVarying"
SUPPORTS = "StructuralPointSupport"
HINGES = "RelConnectsStructuralMember"
GROUPS = "StructuralLoadGroup"
CASES = "StructuralLoadCase"
COMBINATIONS = "StructuralLoadCombination"
POINT_FORCES = "StructuralPointAction"
POINT_MOMENTS = "StructuralPointMoment"
LINE_FORCES = "StructuralCurveAction"
LINE_MOMENTS = "StructuralCurveMoment"
TEMPERATURES = "StructuralCurveActionThermal"
SETTLEMENTS = "StructuralPointSupportDef"

COORDINATES = ("Coordinate X", "Coordinate Y", "Coordinate Z")
FREEDOMS = ("ux", "uy", "uz", "fix", "fiy", "fiz")
STIFFNESSES = tuple(f"Stiffness {direction}" for direction in ("X", "Y", "Z", "Fix", "Fiy", "Fiz"))
# By end, and then along the member's y and z.
ECCENTRICITIES = tuple(tuple(f"Analysis {axis} Eccentricity of {end} Node" for axis in "YZ") for end in ("Beg", "End"))

_LENGTH = "{length}"
_SIZE = "{section}"
_MOMENT = "{force}{length}"
_POINT = dict.fromkeys(COORDINATES, _LENGTH)
_JOINT = (
    dict.fromkeys(FREEDOMS, "")
    | dict.fromkeys(STIFFNESSES[:3], "{spring_unit}")
    | dict.fromkeys(STIFFNESSES[3:], "{rotational_spring_unit}")
)


def _plain(*headers: str) -> dict[str, str]:
    return dict.fromkeys(headers, "")


_POINT_LOAD = (
    _plain("Direction", "Force action", "Reference node", "Reference member", "Load case", "Coordinate system")
    | _plain("Origin", "Coordinate definition", "Repeat (n)")
    | {"Position x": _LENGTH, "Delta x": _LENGTH}
)
_STRETCH = _plain("Force action", "Member", "Load case", "Coordinate definition", "Origin") | {
    "Start point": _LENGTH,
    "End point": _LENGTH,
}
_LINE_LOAD = (
    _STRETCH
    | _plain("Distribution", "Direction", "Coordinate system", "Location", "Extent")
    | {"Eccentricity ey": _SIZE, "Eccentricity ez": _SIZE}
)

# By sheet, the unit of each column, for `UnitSystem.label`. # stands for a number. Every sheet has a Name besides.
COLUMNS: dict[str, dict[str, str]] = {
    MATERIALS: _plain("Type", "Quality")
    | {"Unit mass": "{mass}/{length}3", "E modulus": "{stress}", "G modulus": "{stress}"}
    | {"Poisson Coefficient": "", "Thermal expansion": "{expansion_unit}", "Design properties": ""},
    SECTIONS: _plain("Material", "Cross-section type", "Shape")
    | {"Parameters": _SIZE, "Profile": "", "Form code": "", "A": "{length}2"}
    | dict.fromkeys(("Iy", "Iz", "It"), "{length}4"),
    OUTLINES: _plain("Material name #", "Polygon contour #"),
    NODES: _POINT,
    MEMBERS: _plain("Cross section", "Arbitrary definition", "Nodes", "Segments", "Internal nodes", "LCS")
    | {"LCS Rotation": "deg", **_POINT, "System line": ""}
    | {header: _SIZE for headers in ECCENTRICITIES for header in headers}
    | {"Eccentricity ey": _SIZE, "Eccentricity ez": _SIZE, "Behaviour in analysis": ""},
    TAPERS: _plain("Cross sections #", "Span #", "Alignment #"),
    SUPPORTS: _plain("Boundary condition", "Node", "Member", "Coordinate system", "Origin", "Coordinate definition")
    | {"Position x": _LENGTH, **_JOINT},
    HINGES: _plain("Member", "Position") | _JOINT,
    GROUPS: _plain("Load group type", "Relation", "Load type"),
    CASES: _plain("Action type", "Load group", "Load type", "Duration"),
    COMBINATIONS: _plain("Category", "National standard", "Type", "Load factor #", "Multiplier #", "Load case name #"),
    POINT_FORCES: _POINT_LOAD | {"Value": "{force}", "Vector (X;Y;Z)": "{force}"},
    POINT_MOMENTS: _POINT_LOAD | {"Value": _MOMENT},
    LINE_FORCES: _LINE_LOAD
    | dict.fromkeys(("Value 1", "Value 2", "Vector 1(X;Y;Z)", "Vector 2(X;Y;Z)"), "{force}/{length}"),
    LINE_MOMENTS: _LINE_LOAD | dict.fromkeys(("Value 1", "Value 2"), _MOMENT + "/{length}"),
    TEMPERATURES: _STRETCH
    | {"Variation": ""}
    | dict.fromkeys(("deltaT", "TempL", "TempR", "TempT", "TempB"), "{degree_unit}"),
    SETTLEMENTS: _plain("Point support", "Direction", "Load case")
    | {"Translation value": _SIZE, "Rotation value": "{rotation_unit}"},
}

# These describe a row, repeat its other columns, or go with a keyword that is not read.
IDLE_COLUMNS = (
    *("Name", "Id", "Parent ID", "Type", "Subtype", "Description", "Layer", "Color", "Colour"),
    *("Comment", "Comments", "Note", "Notes", "Remark", "Remarks"),
    *("Description ID of the profile", "Iw", "Wply", "Wplz", "Begin node", "End node", "Length", "Geometrical shape"),
    *(f"Structural {axis} Eccentricity of {end} Node" for axis in "YZ" for end in ("Beg", "End")),
    *("Member rib", "2D Member", "2D Member Region", "2D Member Opening", "Edge", "Internal edge"),
    *(f"Function {freedom}" for freedom in FREEDOMS),
)

_SPELLINGS = {
    "behavior": "behaviour",
    "center": "centre",
    "loadmultiplier": "multiplier",
    "supportdeformation": "supportdef",
    "trapezoidal": "trapez",
    "trapezoid": "trapez",
}


@lru_cache(maxsize=4096)
def folded(name: str) -> str:
    """What the spellings of a title, a header or a keyword share: no case, unit, spaces or punctuation."""
    word = re.sub(r"[^\w<>#]|_", "", name.partition("[")[0].casefold())
    for other, usual in _SPELLINGS.items():
        word = word.replace(other, usual)
    return word.removesuffix("xyz") if word.startswith("vector") else word


# SAF has no settings for the analysis. The Description of a model that we wrote has these words for ours.
NO_SHEAR = "Without shear deformation."
SECOND_ORDER = "In second order."
