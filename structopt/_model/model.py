"""The model that users hold: valid as a whole, and frozen."""

import weakref
from collections.abc import Iterable, Mapping
from contextvars import ContextVar
from typing import Any, Self

from pydantic import ModelWrapValidatorHandler, PrivateAttr, ValidationError, model_validator

from structopt._errors import Fault, InputProblem, ModelError
from structopt._model.messages import Source, faults_of
from structopt._model.partial import PartialModel
from structopt._model.schema import TABLES, Schema
from structopt._model.size_limits import check_row_counts
from structopt._model.validation import cross_check
from structopt._schema.fields import UNITS
from structopt._schema.settings import Units, UnitScales

_SOURCE: ContextVar[Source | None] = ContextVar("source", default=None)
# By the id of a living model. They are kept outside it, so that it compares and pickles by its data alone.
_DRAFTS: dict[int, PartialModel] = {}


class Model(Schema):
    """A truss or frame with its loads and limits. Invalid input raises ModelError."""

    _source: Source = PrivateAttr(default_factory=Source)

    @model_validator(mode="wrap")
    @classmethod
    def _validate(cls, data: Any, handler: ModelWrapValidatorHandler[Self]) -> Self:
        if isinstance(data, cls):
            return data
        source = _SOURCE.get() or Source()
        if isinstance(data, Mapping):
            # Editors put "$schema" in, and null is the same as leaving a key out.
            data = {key: value for key, value in data.items() if key != "$schema" and value is not None}
            if faults := list(check_row_counts(data)):
                raise ModelError(source.problem(fault, data) for fault in faults)
        token = UNITS.set(unit_names(data))
        try:
            model = handler(data)
            faults = cross_check(draft := PartialModel(model))
        except ValidationError as error:
            faults = [*faults_of(error, cls), *(cross_check(PartialModel(data)) if isinstance(data, dict) else ())]
        finally:
            UNITS.reset(token)
        if faults or source.faults or source.problems:
            # What the reader could not make out is missing from the data, which needs no second message.
            unread = {fault.where[: 3 if fault.where[0] in TABLES else 2] for fault in source.faults}
            faults = [fault for fault in faults if unread.isdisjoint(fault.where[:size] for size in (1, 2, 3))]
            raise ModelError([*source.problems, *(source.problem(fault, data) for fault in (*source.faults, *faults))])
        model._source = source
        _remember(model, draft)
        return model

    def to_dict(self) -> dict[str, Any]:
        """The model as plain data, in the form of its JSON file. Edit it and validate it to get another model."""
        return {"format": self.format, **self.model_dump(mode="json", exclude_defaults=True)}

    def model_copy(self, *, update: Mapping[str, Any] | None = None, deep: bool = False) -> Self:
        """A copy with some settings or tables replaced. Unlike pydantic's own, it is validated."""
        return self.model_validate({**dict(self), **update}) if update else super().model_copy(deep=deep)


def read_model(data: object, source: Source) -> Model:
    token = _SOURCE.set(source)
    try:
        return Model.model_validate(data)
    finally:
        _SOURCE.reset(token)


def partial_model_of(model: Model) -> PartialModel:
    """With what its validation has worked out already."""
    return _DRAFTS.get(id(model)) or _remember(model, PartialModel(model))


def _remember(model: Model, draft: PartialModel) -> PartialModel:
    _DRAFTS[id(model)] = draft
    weakref.finalize(model, _DRAFTS.pop, id(model), None)
    return draft


def locate_faults(model: Model, faults: Iterable[Fault]) -> list[InputProblem]:
    """Faults found after reading, at their places in the model's file."""
    return [model._source.problem(fault, model) for fault in faults]


def reading_notes(model: Model) -> list[str]:
    return [str(note) for note in model._source.notes]


def with_values(model: Model, **tables: object) -> Model:
    """A copy, not validated again, for values that were chosen within the model's own bounds."""
    changed: Model = Schema.model_copy(model, update=tables)
    return changed


def unit_names(data: Any) -> dict[str, str] | None:
    try:
        return UnitScales(Units.model_validate(data["units"])).names
    except (ValidationError, KeyError, TypeError):
        return None
