"""The `code` limit: the member checks of a steel code. The clauses themselves are in `_codes`.

Members are divided into prismatic parts (`parts`) and unbraced segments (`segments`). The analysis that the code
demands (`analyses`) gives their force diagrams (`intervals`, `force_diagrams`). These are read at stations
(`stations`) to give the actions on each segment (`design_forces`), to which the rules are applied (`check`).
"""

from collections.abc import Iterable
from typing import Annotated, Literal

from pydantic import Field

from structopt._limits.core.check import Check
from structopt._limits.core.context import CheckContext
from structopt._limits.core.limit_type import Analyses, LimitType
from structopt._limits.core.scope import LimitScope
from structopt._schema.fields import Factor, Row, keyword

CodeName = Literal["AISC 360-22 LRFD", "AISC 360-22 ASD", "EN 1993-1-1"]
CodeForces = Literal["code", "as_analyzed"]
LtbMethod = Literal["6.3.2.3", "6.3.2.2"]
LoadHeight = Literal["center", "top"]
# Another edition or a national annex is not among these, since its rules differ.
_CODE_SPELLINGS = {
    r"ec3(11)?|eurocode3?|en1993(11(:2005)?)?": "EN 1993-1-1",
    r"(aisc(360(22)?)?,?)?lrfd": "AISC 360-22 LRFD",
    r"aisc(360(22)?)?,?asd": "AISC 360-22 ASD",
}


class CodeColumns(Row):
    code: Annotated[CodeName, keyword(CodeName, _CODE_SPELLINGS)] | None = Field(
        None, description="Code: the design code."
    )
    forces: Annotated[CodeForces, keyword(CodeForces, {"asanalysed": "as_analyzed"})] | None = Field(
        None, description="Code: the analysis that the code demands (default), or the model's own."
    )
    gamma_m0: Factor | None = Field(None, description="Eurocode: partial factor for sections; 1.0 by default.")
    gamma_m1: Factor | None = Field(None, description="Eurocode: partial factor for members; 1.0 by default.")
    gamma_m2: Factor | None = Field(None, description="Eurocode: partial factor for rupture; 1.25 by default.")
    ltb_method: Annotated[LtbMethod, keyword(LtbMethod)] | None = Field(
        None, description="Eurocode: the clause for lateral-torsional buckling."
    )
    modify_ltb: bool | None = Field(None, description="Eurocode: apply the factor f of 6.3.2.3.")
    load_height: Annotated[LoadHeight, keyword(LoadHeight, {"centre": "center"})] | None = Field(
        None, description="Eurocode: where loads act on the section."
    )


def build_checks(context: CheckContext, scopes: list[LimitScope]) -> Iterable[Check]:
    # Imported here, so that a model with no code limit starts without loading the codes.
    from structopt._limits.code.build import code_checks

    return code_checks(context, scopes)


LIMIT = LimitType(
    build_checks=build_checks,
    required=(("code",),),
    columns=CodeColumns,
    analyses=Analyses.STATIC,
    # The rules read every property, but a profile's are looked up for each option and not differentiated.
    # These are the ones that act through the second-order analysis.
    section_values=("i_major", "i_minor"),
)
