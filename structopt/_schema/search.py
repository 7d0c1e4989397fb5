"""A model's `search` settings, derived from the declaration in `_optimize/options.py`."""

from typing import TYPE_CHECKING, Annotated, Any

from pydantic import Field, create_model

from structopt._optimize.options import OPTIONS, NumberRange, Option
from structopt._schema.fields import NOT_NEGATIVE, POSITIVE, Fraction, Number, Row, Whole, keyword

_NUMBER_TYPES: dict[tuple[type, NumberRange | None], Any] = {
    (int, NumberRange.POSITIVE): Annotated[Whole, POSITIVE],
    (int, NumberRange.NOT_NEGATIVE): Annotated[Whole, NOT_NEGATIVE],
    (float, NumberRange.POSITIVE): Annotated[Number, POSITIVE],
    (float, NumberRange.NOT_NEGATIVE): Annotated[Number, NOT_NEGATIVE],
    (float, NumberRange.FRACTION): Fraction,
}


def _validated_type(option: Option) -> Any:
    """The annotation with which pydantic reads and checks the option's value."""
    if option.words:
        return Annotated[option.value_type, keyword(option.value_type)]
    number_type = _NUMBER_TYPES[option.value_type, option.allowed]
    if option.maximum is None:
        return number_type
    return Annotated[number_type, Field(le=option.maximum)]


def _optional_field(option: Option) -> Any:
    """The option as a field for `create_model`. It is None in a model that does not set it."""
    return _validated_type(option) | None, Field(None, description=option.description)


_FIELDS = {name: _optional_field(option) for name, option in OPTIONS.items()}
_SearchFields: Any = create_model("_SearchFields", __base__=Row, **_FIELDS)


class SearchSettings(_SearchFields):
    """Defaults for the options of `design`."""

    if TYPE_CHECKING:
        # The fields are made at run time, so a type checker cannot see them.
        def __getattr__(self, name: str) -> Any: ...
