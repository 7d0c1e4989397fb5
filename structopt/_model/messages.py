"""Pydantic's validation errors, put in an engineer's words."""

from collections.abc import Iterator

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from structopt._errors import Fault, Where, quoted, suggestion
from structopt._schema.fields import Row, describe_value
from structopt._schema.introspection import fields_of, row_in

# What was expected, by pydantic's name for a value of the wrong type.
_EXPECTED = {
    "tuple_type": "a list",
    "model_type": "an object",
    "dict_type": "an object",
    "bool_type": "true or false",
    "bool_parsing": "true or false",
}


def faults_of(error: ValidationError, root: type[Row]) -> Iterator[Fault]:
    """A fault for each thing that pydantic found wrong while it validated the class `root`."""
    for details in error.errors(include_url=False):
        # Pydantic adds "[key]" to the path of an error in the key of an object.
        where = tuple(key for key in details["loc"] if key != "[key]")
        yield Fault(where, _message(details, where, root))


def _message(details: ErrorDetails, where: Where, root: type[Row]) -> str:
    error_type = details["type"]
    if error_type == "value_error":
        return str(details["ctx"]["error"])  # raised by one of our own validators
    if error_type == "missing":
        return "this is required, but missing."
    if error_type == "extra_forbidden":
        return _unknown_key_message(where, root)
    if error_type in _EXPECTED:
        return f"expected {_EXPECTED[error_type]}, not {describe_value(details['input'])}."
    sentence = details["msg"]
    return f"{sentence[:1].lower()}{sentence[1:]}."


def _unknown_key_message(where: Where, root: type[Row]) -> str:
    """Offers the nearest of the keys that are allowed at this place, or else lists them all."""
    *path, unknown_key = where
    row_class = root
    for key in path:
        if isinstance(key, str):
            row_class = row_in(fields_of(row_class)[key]) or row_class
    allowed = list(fields_of(row_class))
    hint = suggestion(str(unknown_key), allowed) or f" The keys here are {', '.join(allowed)}."
    return f"unknown key {quoted(unknown_key)}.{hint}"
