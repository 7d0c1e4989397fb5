"""The rows of the table of limits, and the columns that each type of limit takes."""

from dataclasses import dataclass
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, ValidationInfo

from structopt._errors import quoted
from structopt._schema.fields import POSITIVE, Factor, Id, Refers, Row, Stress, Whole, keyword, positive, to_number
from structopt._schema.tables import ElementId, NodeId, SectionId

LimitType = Literal[
    "stress",
    "displacement",
    "drift",
    "deflection",
    "buckling",
    "slenderness",
    "proportion",
    "frequency",
    "stability",
    "code",
]
Translation = Literal["x", "y", "z"]
CodeName = Literal["AISC 360-22 LRFD", "AISC 360-22 ASD", "EN 1993-1-1"]
CodeForces = Literal["code", "as_analyzed"]
LtbMethod = Literal["6.3.2.3", "6.3.2.2"]
LoadHeight = Literal["center", "top"]


@dataclass(frozen=True)
class Form:
    """The columns of one type of limit. A row gives exactly the columns of one of `choices`."""

    choices: tuple[tuple[str, ...], ...]
    dimension: str | None = None  # of min and max
    optional: tuple[str, ...] = ()
    scopes: tuple[str, ...] = ("sections", "elements")


def _either_bound(*others: str) -> tuple[tuple[str, ...], ...]:
    return (*others, "min"), (*others, "max"), (*others, "min", "max")


EUROCODE_OPTIONS = ("gamma_m0", "gamma_m1", "gamma_m2", "ltb_method", "modify_ltb", "load_height")

FORMS = {
    "stress": Form((("max",), ("tension", "compression"), ("tension",), ("compression",)), "stress"),
    "displacement": Form((("max",),), "length", ("directions",), ("nodes", "sections", "elements")),
    "drift": Form((("ratio",), ("max",)), "length"),
    "deflection": Form((("ratio",), ("max",)), "length"),
    "buckling": Form(((),), optional=("factor",)),
    "slenderness": Form((("max",),)),
    "proportion": Form(_either_bound("ratio")),
    "frequency": Form(_either_bound("mode"), "frequency", scopes=()),
    "stability": Form((("min",),), scopes=()),
    "code": Form((("code",),), optional=("forces", *EUROCODE_OPTIONS)),
}


def _bound(value: Any, info: ValidationInfo) -> float:
    if "type" not in info.data:
        return 1.0  # the row is refused for its type, which leaves the unit unknown
    return positive(to_number(value, FORMS[info.data["type"]].dimension))


def _ratio(value: Any, info: ValidationInfo) -> float | str:
    if "type" not in info.data:
        return 1.0
    if info.data["type"] != "proportion":
        ratio = positive(to_number(value))
        if ratio < 1:
            raise ValueError(f"the ratio divides the length: write {1 / ratio:.4g} for length/{1 / ratio:.4g}.")
        return ratio
    parts = [part.strip().lower() for part in value.split("/")] if isinstance(value, str) else []
    if len(parts) != 2 or not all(parts) or parts[0] == parts[1]:
        raise ValueError(f'expected two different dimensions, such as "b/h", not {quoted(value)}.')
    return "/".join(parts)


LimitValue = Annotated[float, BeforeValidator(_bound, json_schema_input_type=float | str)]


class Limit(Row):
    """A rule that the design must meet."""

    type: Annotated[LimitType, keyword(LimitType)] = Field(description="What is limited.")
    min: LimitValue | None = Field(None, description="The least value allowed.")
    max: LimitValue | None = Field(
        None, description="The greatest value allowed, in the model's unit of stress or length."
    )
    tension: Stress | None = Field(None, description="Stress: the greatest tension allowed.")
    compression: Stress | None = Field(None, description="Stress: the greatest compression allowed, as a magnitude.")
    ratio: Annotated[float | str, BeforeValidator(_ratio)] | None = Field(
        None, description="Drift and deflection: 400 means length/400. Proportion: two dimensions, such as b/h."
    )
    factor: Factor | None = Field(None, description="Buckling: the factor of safety; 1 by default.")
    directions: tuple[Annotated[Translation, keyword(Translation)], ...] | None = Field(
        None, description="Displacement: the directions limited; all by default."
    )
    mode: Annotated[Whole, POSITIVE] | None = Field(None, description="Frequency: the mode, counted from 1.")
    cases: tuple[Annotated[Id, Refers("cases")], ...] | None = Field(
        None, description="By default every combination or, with none, every load case."
    )
    sections: tuple[SectionId, ...] | None = Field(None, description="Only the elements of these sections.")
    elements: tuple[ElementId, ...] | None = Field(None, description="Only these elements.")
    nodes: tuple[NodeId, ...] | None = Field(None, description="Displacement: only these nodes.")
    code: Annotated[CodeName, keyword(CodeName)] | None = Field(None, description="Code: the design code.")
    forces: Annotated[CodeForces, keyword(CodeForces)] | None = Field(
        None, description="Code: the analysis that the code demands (default), or the model's own."
    )
    gamma_m0: Factor | None = Field(None, description="Eurocode: partial factor for sections; 1.0 by default.")
    gamma_m1: Factor | None = Field(None, description="Eurocode: partial factor for members; 1.0 by default.")
    gamma_m2: Factor | None = Field(None, description="Eurocode: partial factor for rupture; 1.25 by default.")
    ltb_method: Annotated[LtbMethod, keyword(LtbMethod)] | None = Field(
        None, description="Eurocode: the clause for lateral-torsional buckling."
    )
    modify_ltb: bool | None = Field(None, description="Eurocode: apply the factor f of 6.3.2.3.")
    load_height: Annotated[LoadHeight, keyword(LoadHeight)] | None = Field(
        None, description="Eurocode: where loads act on the section."
    )
