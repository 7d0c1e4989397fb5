"""The rows of the tables of load cases and combinations."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from structopt._schema.fields import Id, Number, Refers, Row, keyword, to_id

CaseKind = Literal["dead", "live", "roof_live", "snow", "rain", "wind", "seismic", "temperature"]


class LoadCase(Row):
    """What kind of load a case is, so that a standard can combine it."""

    id: Id = Field(description="The name that loads use.")
    kind: Annotated[CaseKind, keyword(CaseKind)] = Field(description="What causes the load.")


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


class Combination(Row):
    """A sum of load cases."""

    id: Id = Field(description="The name that limits use; not that of a load case.")
    factors: Annotated[dict[Id, Number], BeforeValidator(_check_case_names), Refers("load cases")] = Field(
        description="The factor on each load case."
    )
