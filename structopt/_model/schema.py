"""The settings and tables that a whole model has."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from structopt._model.limits import Limit
from structopt._schema.combinations import Combination, LoadCase, StandardFactors, StandardName
from structopt._schema.fields import Row, Text, keyword, to_whole
from structopt._schema.loads import Load
from structopt._schema.panels import Panel
from structopt._schema.search import SearchSettings
from structopt._schema.sections import Profile, Section
from structopt._schema.settings import AnalysisSettings, Units
from structopt._schema.tables import (
    CarriedMass,
    Diaphragm,
    Element,
    ImportCondition,
    Material,
    Node,
    Parameter,
    Restraint,
    Support,
)

Objective = Literal["mass", "cost", "carbon"]
UpAxis = Literal["z", "y", "x", "-z", "-y", "-x"]
# A minus that is pasted from a document is seldom a hyphen.
UP_SPELLINGS = {f"[−–]{axis}": f"-{axis}" for axis in "xyz"}

# The class of the rows of each table, in the order of a file.
TABLES: dict[str, type[Row]] = {
    "materials": Material,
    "sections": Section,
    "profiles": Profile,
    "parameters": Parameter,
    "nodes": Node,
    "supports": Support,
    "restraints": Restraint,
    "elements": Element,
    "diaphragms": Diaphragm,
    "panels": Panel,
    "load_cases": LoadCase,
    "loads": Load,
    "combinations": Combination,
    "masses": CarriedMass,
    "limits": Limit,
    "import_conditions": ImportCondition,
}


def _read_format(value: Any) -> int:
    if to_whole(value) != 1:
        raise ValueError(f"this version of structopt reads format 1, not {value}. A newer structopt may read it.")
    return 1


class Schema(Row):
    """A model whose values are each valid on their own. `Model` adds the checks between them."""

    format: Annotated[Literal[1], BeforeValidator(_read_format)] = Field(
        1, description="The version of this format: 1."
    )
    name: Text = Field("", description="A title for the results.")
    description: Text = Field("", description="Free text.")
    units: Units
    up: Annotated[UpAxis, keyword(UpAxis, UP_SPELLINGS)] | None = Field(
        None, description="In space: which way is up; z by default."
    )
    objective: Annotated[Objective, keyword(Objective)] = Field("mass", description="What the search minimises.")
    standard: Annotated[StandardName, keyword(StandardName)] | None = Field(
        None, description="Makes the combinations, from the kinds of the load cases."
    )
    standard_factors: StandardFactors = Field(default_factory=StandardFactors)
    analysis: AnalysisSettings = Field(default_factory=AnalysisSettings)
    search: SearchSettings = Field(default_factory=SearchSettings)
    materials: tuple[Material, ...] = ()
    sections: tuple[Section, ...] = ()
    profiles: tuple[Profile, ...] = ()
    parameters: tuple[Parameter, ...] = ()
    nodes: tuple[Node, ...] = ()
    supports: tuple[Support, ...] = ()
    restraints: tuple[Restraint, ...] = ()
    elements: tuple[Element, ...] = ()
    diaphragms: tuple[Diaphragm, ...] = ()
    panels: tuple[Panel, ...] = ()
    load_cases: tuple[LoadCase, ...] = ()
    loads: tuple[Load, ...] = ()
    combinations: tuple[Combination, ...] = ()
    masses: tuple[CarriedMass, ...] = ()
    limits: tuple[Limit, ...] = ()
    import_conditions: tuple[ImportCondition, ...] = ()
