"""Each limit has the columns of its type, and values that can be met."""

from collections.abc import Iterator

from structopt._errors import Fault, Where
from structopt._formatting import join_words
from structopt._limits.registry import LIMIT_TYPES
from structopt._model.limits import Limit
from structopt._model.partial import PartialModel
from structopt._model.validation.combinations import check_combinations
from structopt._schema.introspection import given_columns


def check_limits(model: PartialModel) -> Iterator[Fault]:
    # They come first, since what a limit selects rests on them.
    yield from check_combinations(model)
    for index, limit in model.limits.items():
        where = ("limits", index)
        yield from _check_columns(where, limit)
        for column in given_columns(limit):
            if getattr(limit, column) == ():
                yield Fault((*where, column), "an empty list selects nothing. Leave it out to select everything.")
        if limit.min is not None and limit.max is not None and limit.min > limit.max:
            yield Fault((*where, "min"), f"min {limit.min:g} is greater than max {limit.max:g}.")
        for column, message in LIMIT_TYPES[limit.type].column_faults(limit, model.is_space):
            yield Fault((*where, column), message)


def _check_columns(where: Where, limit: Limit) -> Iterator[Fault]:
    """The row has no column of another type, one complete set of required columns, and at most one selector."""
    limit_type = LIMIT_TYPES[limit.type]
    given = given_columns(limit)
    allowed = {"type", "cases", *limit_type.required_columns, *limit_type.columns.model_fields, *limit_type.selectors}
    for column in given:
        if column not in allowed:
            yield Fault((*where, column), f"a {limit.type} limit takes no {column}.")

    complete_sets = [set(columns) for columns in limit_type.required]
    if limit_type.required_columns.intersection(given) not in complete_sets:
        alternatives = ", or ".join(join_words(columns) for columns in limit_type.required)
        yield Fault(where, f"a {limit.type} limit needs {alternatives}.")

    selectors = [column for column in limit_type.selectors if column in given]
    if len(selectors) > 1:
        yield Fault((*where, selectors[1]), f"narrow a limit by {join_words(selectors, 'or')}, not by several at once.")
