"""Panels are flat, and have elements to carry them."""

from collections.abc import Iterator

from structopt._errors import Fault
from structopt._model.partial import PartialModel


def check_panels(model: PartialModel) -> Iterator[Fault]:
    for index, panel in model.panels.items():
        if len(panel.nodes) < 3:
            yield Fault(("panels", index, "nodes"), "a panel needs at least three corners.")
