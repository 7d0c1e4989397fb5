"""A model's tables as plain rows, while one step of tidying changes them."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any, TypeAlias

from structopt._errors import InputProblem, ModelError
from structopt._formatting import format_number
from structopt._model.geometry import Geometry
from structopt._model.model import Model, partial_model_of
from structopt._model.schema import TABLES

Row: TypeAlias = dict[str, Any]


class Tables:
    """The rows are made only if the step finds something to change.

    Attributes:
        model: As it was before the step. `geometry` has its row numbers.
        changes: A sentence for each change so far.
    """

    def __init__(self, model: Model, tolerance: float) -> None:
        self.model = model
        self.geometry = Geometry(model, tolerance)
        self.is_space = partial_model_of(model).is_space
        self.up = partial_model_of(model).up
        self.changes: list[str] = []

    @cached_property
    def data(self) -> dict[str, Any]:
        """The model's data, with a list for every table."""
        return {table: [] for table in TABLES} | self.model.to_dict()

    @cached_property
    def loads_on(self) -> dict[str, list[Row]]:
        """By the id of an element, its loads as they were before the step."""
        loads = defaultdict(list)
        for load in self.data["loads"]:
            loads[load.get("element")].append(load)
        return loads

    def length_text(self, length: float) -> str:
        return f"{format_number(length, 3)} {self.model.units.length}"

    def replace_elements(self, elements: Mapping[str, Sequence[Row]], named_as: Mapping[str, Sequence[str]]) -> None:
        """Put other rows, or none, in place of some elements. `named_as` has the ids for limits to name."""
        self.data["elements"] = [new for row in self.data["elements"] for new in elements.get(row["id"], [row])]
        self.rename_in_limits("elements", named_as)

    def replace_loads(self, loads: Mapping[int, Sequence[Row]]) -> None:
        """Put other rows in place of some loads, which go by their `id()`."""
        self.data["loads"] = [new for row in self.data["loads"] for new in loads.get(id(row), [row])]

    def rename_in_limits(self, column: str, new_ids: Mapping[str, Sequence[str]]) -> None:
        """A limit that is left with nothing to select is dropped, since it would otherwise select everything."""
        kept = []
        for number, limit in enumerate(self.data["limits"], start=1):
            if column in limit:
                limit[column] = list(dict.fromkeys(new for old in limit[column] for new in new_ids.get(old, [old])))
            if limit.get(column) == []:
                self.changes.append(f"Dropped limit {number}, whose {column} are gone.")
            else:
                kept.append(limit)
        self.data["limits"] = kept

    def to_model(self) -> Model:
        try:
            return Model.model_validate(self.data)
        except ModelError as error:
            cause = "Try a smaller --tolerance, or mend that place by hand."
            raise ModelError(
                [*error.problems, InputProblem("", f"the tidied model would be invalid. {cause}")]
            ) from None
