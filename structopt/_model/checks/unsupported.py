"""Parts of the format that this version cannot act on. They are refused, so that none is ever ignored."""

from collections.abc import Iterator

from structopt._errors import Fault
from structopt._model.draft import Draft


def not_supported(feature: str) -> str:
    return f"{feature} are not supported by this version of structopt."


def check_supported(draft: Draft) -> Iterator[Fault]:
    message = not_supported("code checks")
    for index, element in draft.elements.items():
        for column in ("unbraced_top", "cb"):
            if getattr(element, column) is not None:
                yield Fault(("elements", index, column), message)
    for index, limit in draft.limits.items():
        if limit.type == "code":
            yield Fault(("limits", index, "type"), message)
