"""A row of the table of limits, put together from the columns that the types of limit declare."""

import operator
from collections import defaultdict
from functools import reduce
from typing import TYPE_CHECKING, Annotated, Any, Literal, get_args, get_origin

from pydantic import BeforeValidator, Field, ValidationInfo, create_model

from structopt._limits.registry import LIMIT_TYPES
from structopt._schema.fields import Id, Refers, Row, keyword, positive, to_number
from structopt._schema.limit_row import LimitRow
from structopt._schema.tables import ElementId, NodeId, SectionId

# The annotation and the field of a column, as `create_model` takes them.
ColumnDefinition = tuple[Any, Any]

_TypeName: Any = Literal[tuple(LIMIT_TYPES)]


def _read_bound(value: Any, info: ValidationInfo) -> float:
    """Read a `min` or a `max`, in the unit that goes with the row's type."""
    if "type" not in info.data:
        return 1.0  # the row is refused for its type, which leaves the unit unknown
    quantity = LIMIT_TYPES[info.data["type"]].quantity
    return positive(to_number(value, quantity))


LimitValue = Annotated[float, BeforeValidator(_read_bound, json_schema_input_type=float | str)]


class _LeadingColumns(Row):
    type: Annotated[_TypeName, keyword(_TypeName)] = Field(description="What is limited.")
    min: LimitValue | None = Field(None, description="The least value allowed.")
    max: LimitValue | None = Field(
        None, description="The greatest value allowed, in the model's unit of stress or length."
    )


class _SelectorColumns(Row):
    cases: tuple[Annotated[Id, Refers("cases")], ...] | None = Field(
        None,
        description="Ids, sets, or wildcards such as ULS*. By default the standard's set for this type of limit, "
        "else every combination, else every load case.",
    )
    sections: tuple[SectionId, ...] | None = Field(None, description="Only the elements of these sections.")
    elements: tuple[ElementId, ...] | None = Field(None, description="Only these elements.")
    nodes: tuple[NodeId, ...] | None = Field(None, description="Displacement: only these nodes.")


def _definitions(columns: type[Row]) -> dict[str, ColumnDefinition]:
    return {name: (field.annotation, field) for name, field in columns.model_fields.items()}


def _shared_column(name: str, owners: list[type[Row]]) -> ColumnDefinition:
    """One column that several classes declare, each in its own way. A row's type decides which way it is read."""
    fields = [owner.model_fields[name] for owner in owners]

    def read(value: Any, info: ValidationInfo) -> Any:
        if "type" not in info.data:
            return None  # the row is refused for its type
        own_columns = LIMIT_TYPES[info.data["type"]].columns
        # A type that has no such column is refused later, with a better message than the validator's.
        owner = own_columns if own_columns in owners else owners[0]
        return getattr(owner.model_validate({name: value}), name)

    annotation = reduce(operator.or_, (_without_validators(field.annotation) for field in fields))
    description = " ".join(field.description or "" for field in fields)
    return Annotated[annotation, BeforeValidator(read)], Field(None, description=description)


def _without_validators(annotation: Any) -> Any:
    """The plain types in an optional column's annotation: `Annotated[float, ...] | None` gives `float | None`."""
    options = (get_args(option)[0] if get_origin(option) is Annotated else option for option in get_args(annotation))
    return reduce(operator.or_, options)


def _declared_columns() -> dict[str, ColumnDefinition]:
    """The own columns of every type of limit."""
    owners_by_name: dict[str, list[type[Row]]] = defaultdict(list)
    for columns in dict.fromkeys(limit_type.columns for limit_type in LIMIT_TYPES.values()):
        for name in columns.model_fields:
            owners_by_name[name].append(columns)
    return {
        name: _definitions(owners[0])[name] if len(owners) == 1 else _shared_column(name, owners)
        for name, owners in owners_by_name.items()
    }


def _all_columns() -> dict[str, Any]:
    """In the order of the workbook: the values that some type requires, then the selectors, then the options."""
    declared = _declared_columns()
    required_names = {name for limit_type in LIMIT_TYPES.values() for name in limit_type.required_columns}
    required = {name: column for name, column in declared.items() if name in required_names}
    optional = {name: column for name, column in declared.items() if name not in required_names}
    return _definitions(_LeadingColumns) | required | _definitions(_SelectorColumns) | optional


if TYPE_CHECKING:
    Limit = LimitRow
else:
    Limit = create_model(
        "Limit", __base__=LimitRow, __module__=__name__, __doc__="A rule that the design must meet.", **_all_columns()
    )
