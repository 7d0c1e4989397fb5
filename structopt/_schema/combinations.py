"""The rows of the tables of load cases and combinations, and the settings of the standard that combines them."""

from typing import Annotated, Any, Literal, get_args

from pydantic import AfterValidator, BeforeValidator, Field

from structopt._schema.fields import (
    NOT_NEGATIVE,
    POSITIVE,
    Fraction,
    Id,
    Number,
    Refers,
    Row,
    fold_keyword,
    keyword,
    to_id,
)

CaseKind = Literal["dead", "live", "roof_live", "snow", "rain", "wind", "seismic", "temperature"]
Category = Literal["A", "B", "C", "D", "E", "F", "G", "H", "up_to_1000m", "above_1000m"]
StandardName = Literal["ASCE 7-22 LRFD", "ASCE 7-22 ASD", "EN 1990", "EN 1990 6.10a/b"]
StandardSet = Literal["strength", "service", "frequent", "quasi_permanent"]

STANDARD_SETS: tuple[str, ...] = get_args(StandardSet)
_SETS_BY_FOLDED_NAME = {fold_keyword(name): name for name in STANDARD_SETS}
_KIND_SPELLINGS = {"permanent": "dead", "imposed": "live", "earthquake": "seismic", "thermal": "temperature"}


class LoadCase(Row):
    """What kind of load a case is, so that a standard can combine it."""

    id: Id = Field(description="The name that loads use.")
    kind: Annotated[CaseKind, keyword(CaseKind, _KIND_SPELLINGS)] = Field(description="What causes the load.")
    group: Id | None = Field(
        None, description="Cases of one group exclude one another. Wind, snow and seismic cases have one by default."
    )
    category: Annotated[Category, keyword(Category)] | None = Field(
        None, description="The use of a floor or roof, or the altitude of snow. It picks the ψ values of EN 1990."
    )
    pattern: bool | None = Field(None, description="Whether it is also put on alternate and on adjacent spans.")


def _check_case_names(factors: Any) -> Any:
    """Runs before the keys become ids, since two keys such as "A" and " A" would then silently merge."""
    if not isinstance(factors, dict):
        return factors  # pydantic refuses it
    if not factors:
        raise ValueError("a combination needs a factor for at least one load case.")
    cases = {to_id(key) for key in factors}
    if len(cases) < len(factors):
        raise ValueError("a load case is named twice.")
    return factors


def set_name(name: str) -> str:
    """A standard's set in its usual spelling, such as "quasi_permanent" for "Quasi-permanent". Others are unchanged."""
    return _SETS_BY_FOLDED_NAME.get(fold_keyword(name), name)


class Combination(Row):
    """A sum of load cases."""

    id: Id = Field(description="The name that limits use; not that of a load case.")
    set: Annotated[Id, AfterValidator(set_name)] | None = Field(
        None, description="The set that it is in, such as strength or service. A limit can name a set."
    )
    factors: Annotated[dict[Id, Number], BeforeValidator(_check_case_names), Refers("cases")] = Field(
        description="The factor on each load case, or on another combination."
    )


def _at_least_one(value: float) -> float:
    if value < 1:
        raise ValueError(f"must be at least 1, not {value:g}.")
    return value


_PartialFactor = Annotated[Number, AfterValidator(_at_least_one)]
_Reduction = Annotated[Fraction, POSITIVE]


class StandardFactors(Row):
    """Values in place of the standard's own, as a national annex gives them."""

    gamma_g: _PartialFactor | None = Field(None, description="EN 1990: on unfavourable dead load; 1.35 by default.")
    gamma_g_inf: _Reduction | None = Field(None, description="EN 1990: on favourable dead load; 1 by default.")
    gamma_q: _PartialFactor | None = Field(None, description="EN 1990: on variable loads; 1.5 by default.")
    xi: _Reduction | None = Field(None, description="EN 1990: reduces gamma_g in 6.10b; 0.85 by default.")
    psi0: dict[Id, Fraction] = Field({}, description="EN 1990: the combination factor, by load case or by kind.")
    psi1: dict[Id, Fraction] = Field({}, description="EN 1990: the frequent factor, by load case or by kind.")
    psi2: dict[Id, Fraction] = Field({}, description="EN 1990: the quasi-permanent factor, by load case or by kind.")
    half_live: bool | None = Field(None, description="ASCE 7 LRFD: 0.5L where live load accompanies another load.")
    s_ds: Annotated[Number, NOT_NEGATIVE] | None = Field(
        None, description="ASCE 7: SDS, in g. The vertical seismic effect is 0.2 SDS times the dead load."
    )
