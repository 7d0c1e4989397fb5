"""The options of a search."""

from typing import Annotated, Literal

from pydantic import Field

from structopt._schema.fields import NOT_NEGATIVE, POSITIVE, Factor, Fraction, Number, Row, Whole, keyword

Method = Literal["hybrid", "hhsa", "hs", "ihs", "ghs", "sqp"]


class SearchSettings(Row):
    """Defaults for the options of `design`."""

    method: Annotated[Method, keyword(Method)] | None = Field(None, description="The method; hybrid by default.")
    seed: Annotated[Whole, NOT_NEGATIVE] | None = Field(None, description="Fixes the result; 0 by default.")
    max_analyses: Annotated[Whole, POSITIVE] | None = Field(None, description="Stop after this many analyses.")
    time_limit: Factor | None = Field(None, description="Stop after this many seconds.")
    jobs: Annotated[Whole, POSITIVE] | None = Field(None, description="The number of worker processes.")
    hms: Annotated[Whole, POSITIVE, Field(le=10_000)] | None = Field(None, description="Harmony memory size.")
    hmcr: Fraction | None = Field(None, description="The chance that a variable is taken from the memory.")
    par: Fraction | None = Field(None, description="The chance that it is then adjusted, held constant.")
    par_min: Fraction | None = Field(None, description="That chance at the first improvisation.")
    par_max: Fraction | None = Field(None, description="That chance at the last improvisation.")
    bw: Factor | None = Field(
        None, description="The bandwidth of an adjustment, in the variables' units, held constant."
    )
    bw_min: Factor | None = Field(None, description="The bandwidth at the last improvisation.")
    bw_max: Factor | None = Field(None, description="The bandwidth at the first improvisation.")
    pc: Fraction | None = Field(None, description="The share of improvised vectors that SQP improves.")
    improvisations: Annotated[Whole, NOT_NEGATIVE] | None = Field(None, description="How many vectors to improvise.")
    penalty: Annotated[Number, NOT_NEGATIVE] | None = Field(None, description="The weight on squared violations.")
    equality_penalty: Annotated[Number, NOT_NEGATIVE] | None = Field(None, description="The same for equalities.")
