"""Parts of the format that this version cannot act on. They are refused, so that none is ever ignored."""

from collections.abc import Iterator

from structopt._errors import Fault, Where
from structopt._model.draft import Draft
from structopt._model.fields import Variable

_COLUMNS = {
    "materials": {"grade": "steel grades"},
    "sections": {"profile": "catalogue profiles"},
    "elements": {"unbraced_top": "code checks", "cb": "code checks"},
}
_TABLES = {"profiles": "catalogue profiles"}
_LIMITS = {"code": "code checks"}


def not_supported(feature: str) -> str:
    return f"{feature} are not supported by this version of structopt."


def check_supported(draft: Draft) -> Iterator[Fault]:
    for where, feature in _unsupported(draft):
        yield Fault(where, not_supported(feature))


def _unsupported(draft: Draft) -> Iterator[tuple[Where, str]]:
    if str(draft.settings.get("objective")).strip().lower() in ("cost", "carbon"):
        yield ("objective",), "objectives other than mass"
    yield from (((table,), feature) for table, feature in _TABLES.items() if draft.given[table])
    for table, columns in _COLUMNS.items():
        for index, row in getattr(draft, table).items():
            for column, feature in columns.items():
                if getattr(row, column) is not None:
                    yield (table, index, column), feature
    for index, section in draft.sections.items():
        for column, value in section:
            if isinstance(value, Variable) and (value.step or value.values):
                yield ("sections", index, column), "discrete sizes (step and values)"
    for index, parameter in draft.parameters.items():
        if isinstance(parameter.value, Variable) and (parameter.value.step or parameter.value.values):
            yield ("parameters", index, "value"), "discrete values (step and values)"
    for index, limit in draft.limits.items():
        if limit.type in _LIMITS:
            yield ("limits", index, "type"), _LIMITS[limit.type]
