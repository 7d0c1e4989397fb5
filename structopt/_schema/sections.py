"""The rows of the tables of sections and of profiles. Their shapes and dimensions come from the families."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Annotated, Any, Literal

from pydantic import BeforeValidator, Field, create_model

from structopt._formatting import join_words
from structopt._schema.connections import CONNECTION_COLUMNS, ConnectionColumns
from structopt._schema.fields import (
    Area,
    Factor,
    Id,
    Inertia,
    Measures,
    Modulus,
    Refers,
    Row,
    Size,
    SizeOrZero,
    keyword,
    to_id,
)
from structopt._schema.variables import Variable, varying
from structopt._sections.catalog_tables import CatalogName
from structopt._sections.families import FAMILIES, LENGTH_DIMENSIONS, SECTION_DIMENSIONS
from structopt._sections.family import Dimension, Family

if TYPE_CHECKING:
    ShapeName = str
else:
    ShapeName = Literal[tuple(FAMILIES)]

VariableSize = Annotated[float | Variable, varying("size"), Measures("size")]
_VariableSizeOrZero = Annotated[float | Variable, varying("size", may_be_zero=True), Measures("size")]


class ProfileChoice(Row):
    """Profiles for the search to choose from."""

    values: tuple[Id, ...] = Field(min_length=1, description="Names, where * stands for any text.")
    start: Id | None = Field(None, description="The one that analyze takes, and that the search tries first.")


def _read_profile(value: Any) -> str | ProfileChoice:
    if isinstance(value, dict | ProfileChoice):
        return ProfileChoice.model_validate(value)
    return to_id(value)


class _SectionLeadingColumns(Row):
    id: Id = Field(description="The name that elements use.")
    material: Annotated[Id, Refers("materials")] = Field(description="The id of a material.")
    shape: Annotated[ShapeName, keyword(ShapeName)] | None = Field(None, description="Give this or a profile.")
    profile: Annotated[str | ProfileChoice, BeforeValidator(_read_profile)] | None = Field(
        None, description="A catalogue name, or a choice of them."
    )
    area: Annotated[float | Variable, varying("area"), Measures("area")] | None = Field(
        None, description="Area of a bar or a general section."
    )


class _ProfileLeadingColumns(Row):
    id: Id = Field(description="The name that sections use.")
    shape: Annotated[ShapeName, keyword(ShapeName)] = Field(description="Decides which dimensions are needed.")
    area: Area | None = Field(None, description="Area of a bar or a general section.")


class _PropertyColumns(Row):
    inertia_factor: Factor | None = Field(None, description="Of a bar: its inertia is this times its area squared.")
    i_major: Inertia | None = Field(None, description="Of a general section: second moment of area about local z.")
    i_minor: Inertia | None = Field(None, description="Of a general section: second moment of area about local y.")
    j: Inertia | None = Field(None, description="Of a general section: torsion constant.")
    w_major: Modulus | None = Field(None, description="Of a general section: elastic modulus about local z.")
    w_minor: Modulus | None = Field(None, description="Of a general section: elastic modulus about local y.")
    shear_area_major: Area | None = Field(None, description="Of a general section: shear area along local y.")
    shear_area_minor: Area | None = Field(None, description="Of a general section: shear area along local z.")


def _describe_dimension(name: str, with_direction: bool) -> str:
    """A sentence for each meaning that families give to a dimension, such as "Width of a rectangle, box or I."."""
    families_by_meaning: dict[Dimension, list[Family]] = {}
    for family in FAMILIES.values():
        for dimension in (*family.dimensions, *family.optional_dimensions):
            if dimension.name == name:
                families_by_meaning.setdefault(dimension, []).append(family)
    sentences = []
    for dimension, (first, *others) in families_by_meaning.items():
        shapes = join_words([first.called, *(family.name for family in others)], "or")
        direction = f", {dimension.direction}" if with_direction and dimension.direction else ""
        sentences.append(f"{dimension.meaning} of {shapes}{direction}.")
    return " ".join(sentences)


def _dimension_descriptions(names: Iterable[str], with_direction: bool) -> dict[str, str]:
    return {name: _describe_dimension(name, with_direction) for name in names}


def _profile_dimension_descriptions() -> dict[str, str]:
    """Of the lengths that a profile may leave out, such as a root radius."""
    optional = [name for name in SECTION_DIMENSIONS if name not in LENGTH_DIMENSIONS]
    sentences = {name: [_describe_dimension(name, with_direction=False)] for name in optional}
    for family in FAMILIES.values():
        for name, description in family.profile_dimensions.items():
            sentences.setdefault(name, []).append(description)
    return {name: " ".join(descriptions) for name, descriptions in sentences.items()}


def _with_columns(bases: Iterable[type[Row]], size: Any, size_or_zero: Any, descriptions: dict[str, str]) -> type[Row]:
    """A kind of row with the columns of `bases`, followed by an optional dimension for each description."""
    dimensions = (one for family in FAMILIES.values() for one in (*family.dimensions, *family.optional_dimensions))
    may_be_zero = {dimension.name for dimension in dimensions if dimension.may_be_zero}
    columns: dict[str, Any] = {
        name: ((size_or_zero if name in may_be_zero else size) | None, Field(None, description=description))
        for name, description in descriptions.items()
    }
    return create_model("Columns", __base__=tuple(bases), __module__=__name__, **columns)


if TYPE_CHECKING:
    # A type checker cannot follow `create_model`, so it is told of the built-in families' dimensions here.

    class _SectionColumns(_SectionLeadingColumns):
        h: VariableSize | None = None
        b: VariableSize | None = None
        d: VariableSize | None = None
        t: VariableSize | None = None
        tw: VariableSize | None = None
        tf: VariableSize | None = None
        r: VariableSize | None = None
        gap: VariableSize | None = None

    class _ProfileColumns(_PropertyColumns, _ProfileLeadingColumns):
        h: Size | None = None
        b: Size | None = None
        d: Size | None = None
        t: Size | None = None
        tw: Size | None = None
        tf: Size | None = None
        r: Size | None = None
        gap: Size | None = None

else:
    # Pydantic puts the columns of the last base first.
    _SectionColumns = _with_columns(
        [_SectionLeadingColumns],
        VariableSize,
        _VariableSizeOrZero,
        _dimension_descriptions(SECTION_DIMENSIONS, with_direction=True),
    )
    _ProfileDimensions = _with_columns(
        [_ProfileLeadingColumns], Size, SizeOrZero, _dimension_descriptions(LENGTH_DIMENSIONS, with_direction=False)
    )
    _ProfileColumns = _with_columns(
        [_PropertyColumns, _ProfileDimensions], Size, SizeOrZero, _profile_dimension_descriptions()
    )


class _SectionOwnColumns(_PropertyColumns, _SectionColumns):
    hot_finished: bool | None = Field(
        None, description="Of a tube, for Eurocode buckling. By default only the CHS, SHS and RHS catalogues are."
    )
    catalog: Annotated[CatalogName, keyword(CatalogName)] | None = Field(
        None, description="Makes a pattern under profile match all of this catalogue, and no other."
    )
    each: bool | None = Field(
        None, description="Whether each member gets its own size. With a variety limit, the search groups them."
    )


class Section(ConnectionColumns, _SectionOwnColumns):
    """A design group: all of its elements share one cross-section."""


class Profile(_ProfileColumns):
    """An entry of the model's own catalogue."""


# The columns of either table that say nothing of a section's size.
_OTHER_COLUMNS = ("id", "material", "shape", "profile", "catalog", "each", "hot_finished", *CONNECTION_COLUMNS)


def is_size_column(column: str) -> bool:
    """Whether a column of a section says what size it has, or may have."""
    return column in ("shape", "profile", "catalog") or column not in _OTHER_COLUMNS


def size_columns(section: Section) -> dict[str, Any]:
    """Those that it gives."""
    return {column: value for column, value in section if value is not None and is_size_column(column)}


def with_size(section: Section, columns: dict[str, Any]) -> Section:
    """With these in place of its own `size_columns`. They are not validated."""
    return section.model_copy(update=dict.fromkeys(size_columns(section)) | columns)


def given_size(row: Section | Profile) -> dict[str, Any]:
    """The dimensions and properties that a row gives, by column. Each is a number or, in a section, a Variable."""
    return {column: value for column, value in vars(row).items() if value is not None and column not in _OTHER_COLUMNS}
