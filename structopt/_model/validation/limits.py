"""Each limit has the columns of its type."""

from collections.abc import Iterator

from structopt._errors import Fault, Where
from structopt._model.limits import FORMS, Limit
from structopt._model.partial import PartialModel
from structopt._model.validation.structure import IS_PLANE
from structopt._schema.introspection import given_columns
from structopt._wording import join_words


def check_limits(draft: PartialModel) -> Iterator[Fault]:
    for index, limit in draft.limits.items():
        where = ("limits", index)
        yield from _check_columns(where, limit)
        for column in ("cases", "sections", "elements", "nodes", "directions"):
            if getattr(limit, column) == ():
                yield Fault((*where, column), "an empty list selects nothing. Leave it out to select everything.")
        if limit.min is not None and limit.max is not None and limit.min > limit.max:
            yield Fault((*where, "min"), f"min {limit.min:g} is greater than max {limit.max:g}.")
        if "z" in (limit.directions or ()) and not draft.space:
            yield Fault((*where, "directions"), f"{IS_PLANE}; its directions are x and y.")


def _check_columns(where: Where, limit: Limit) -> Iterator[Fault]:
    form = FORMS[limit.type]
    given = given_columns(limit)
    values = {column for choice in form.choices for column in choice}
    for column in given:
        if column not in ("type", "cases", *values, *form.optional, *form.scopes):
            yield Fault((*where, column), f"a {limit.type} limit takes no {column}.")
    if values.intersection(given) not in map(set, form.choices):
        yield Fault(where, f"a {limit.type} limit needs {', or '.join(map(join_words, form.choices))}.")
    scopes = [column for column in form.scopes if column in given]
    if len(scopes) > 1:
        yield Fault((*where, scopes[1]), f"narrow a limit by {join_words(scopes, 'or')}, not by several at once.")
