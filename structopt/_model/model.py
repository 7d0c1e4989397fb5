"""The model that users hold: valid as a whole, and frozen."""

import weakref
from collections.abc import Iterable, Mapping
from contextvars import ContextVar
from typing import Any, Self

from pydantic import ConfigDict, ModelWrapValidatorHandler, PrivateAttr, ValidationError, model_validator

from structopt._errors import Fault, InputProblem, ModelError
from structopt._model.combinations.table import CaseTable
from structopt._model.messages import faults_of
from structopt._model.partial import PartialModel
from structopt._model.schema import TABLES, Schema
from structopt._model.size_limits import check_row_counts
from structopt._model.source import Source
from structopt._model.validation import cross_check
from structopt._schema.fields import MODEL_UNITS
from structopt._schema.settings import Units, UnitScales

SCHEMA_DESCRIPTION = "A truss or frame with its loads and limits. Invalid input raises ModelError."

# The source of the model being read, which `read_model` hands to the validator.
_CURRENT_SOURCE: ContextVar[Source | None] = ContextVar("current_source", default=None)
# By the `id()` of each living model. They are kept outside it, so that it compares and pickles by its data alone.
_PARTIAL_MODELS: dict[int, PartialModel] = {}


class Model(Schema):
    """A truss or frame with its loads and limits. Invalid input raises ModelError.

    Get one from `structopt.load(path)`, from `Model.model_validate(data)` with the content of a JSON file, or from
    `Model(units=..., nodes=..., ...)`, whose arguments are the attributes below. Only `units` and the tables that make
    a structure are needed. A model cannot be changed: see `model_copy` and `to_dict`.

    Each table is a tuple of rows, and a row's columns are its attributes, as in `model.nodes[0].x`. Ids are text,
    numbers are in the model's `units`, and a blank column is None.

    Attributes:
        format: The version of the file format, which is 1.
        name: A title for the results.
        description: Free text.
        units: The units of `length`, `force`, `mass`, `stress` and `section`, for the model and its results.
        up: The direction that is up in a space model: "z", which a blank means too, "y", "x", "-z", "-y" or "-x".
        objective: What the search minimises: "mass", "cost" or "carbon".
        standard: The standard that makes combinations from the kinds of the load cases, such as "EN 1990".
        standard_factors: Values in place of the standard's own, as a national annex gives them.
        analysis: The settings `second_order`, `shear_deformation`, `mass_from` and `preload`.
        search: Defaults for the options of `design`.
        materials: Moduli, densities and strengths, or steel grades.
        sections: The design groups. Each has a shape with fixed or variable dimensions, or a choice of profiles.
        profiles: The model's own catalogue.
        parameters: The shape variables, which coordinates can follow.
        nodes: The joints. With no `z` on any of them, the model is plane.
        supports: The fixed and the sprung directions of nodes.
        restraints: The nodes that something outside the model holds sideways or against twist.
        elements: The bars and beams between nodes.
        diaphragms: The floors that are rigid in their own plane.
        panels: The floors, roofs and walls that pass pressure to the elements.
        load_cases: The kind of each load case, its group and category, and whether it is patterned.
        loads: The loads, each of which names its load case.
        combinations: Factored sums of load cases, as they were written. A result lists the standard's too.
        masses: Masses that vibrate with nodes.
        limits: The rules that the design must meet.
        import_conditions: What was skipped or assumed in another program's file. Results list them as conditions.

    Raises:
        ModelError: With every problem that was found.
    """

    # The JSON schema's description is the first line above, and not the whole docstring.
    model_config = ConfigDict(json_schema_extra={"description": SCHEMA_DESCRIPTION})

    _source: Source = PrivateAttr(default_factory=Source)

    @property
    def _cases(self) -> CaseTable:
        """For the limits, which cannot import `case_table_of`."""
        return case_table_of(self)

    def to_dict(self) -> dict[str, Any]:
        """The model as plain data, in the form of its JSON file.

        Returns:
            A new dictionary, without the values that are at their defaults. Edit it and pass it to
            `Model.model_validate` to get another model.
        """
        return {"format": self.format, **self.model_dump(mode="json", exclude_defaults=True)}

    def model_copy(self, *, update: Mapping[str, Any] | None = None, deep: bool = False) -> Self:
        """A copy with some settings or tables replaced. Unlike pydantic's own copy, it is validated.

        Args:
            update: New values by the name of the attribute. A table is replaced whole; its rows may be dictionaries.
            deep: Whether a copy with no `update` also copies the rows. They are frozen, so it is safe to share them.

        Raises:
            ModelError: If the changed model is invalid.
        """
        if not update:
            return super().model_copy(deep=deep)
        return self.model_validate({**dict(self), **update})

    @model_validator(mode="wrap")
    @classmethod
    def _validate(cls, data: Any, validate_fields: ModelWrapValidatorHandler[Self]) -> Self:
        """Check each value, and then the tables against each other. All faults are raised in one ModelError."""
        if isinstance(data, cls):
            return data
        source = _CURRENT_SOURCE.get() or Source()
        if isinstance(data, Mapping):
            # Editors put "$schema" in, and null is the same as leaving a key out.
            data = {key: value for key, value in data.items() if key != "$schema" and value is not None}
            oversized_tables = list(check_row_counts(data))
            if oversized_tables:
                raise ModelError(source.problem(fault, data) for fault in oversized_tables)

        units_token = MODEL_UNITS.set(unit_names(data))
        try:
            model = validate_fields(data)
            partial_model = PartialModel(model)
            faults = cross_check(partial_model)
        except ValidationError as error:
            faults = list(faults_of(error, cls))
            if isinstance(data, dict):
                faults += cross_check(PartialModel(data))
        finally:
            MODEL_UNITS.reset(units_token)

        if faults or source.faults or source.problems:
            raise ModelError(_all_problems(source, faults, data))
        model._source = source
        _remember(model, partial_model)
        return model


def _all_problems(source: Source, faults: list[Fault], data: Any) -> list[InputProblem]:
    """What the reader found wrong, and then what validation did.

    A value that the reader could not make out is missing from the data, and gets no second message for that.
    """
    unread_values = set()
    for fault in source.faults:
        # The path to a value is (table, row, column), or (group of settings, name).
        is_in_table = fault.where[0] in TABLES
        unread_values.add(fault.where[:3] if is_in_table else fault.where[:2])

    all_faults = list(source.faults)
    for fault in faults:
        enclosing_paths = [fault.where[:depth] for depth in (1, 2, 3)]
        if unread_values.isdisjoint(enclosing_paths):
            all_faults.append(fault)
    return [*source.problems, *(source.problem(fault, data) for fault in all_faults)]


def unit_names(data: Any) -> dict[str, str] | None:
    """`UnitScales.names` for data that is not yet validated. None if its units are missing or invalid."""
    try:
        units = Units.model_validate(data["units"])
    except (ValidationError, KeyError, TypeError):
        return None
    return UnitScales(units).names


def read_model(data: object, source: Source) -> Model:
    """Validate what a reader got from a file. Raises ModelError, with each problem at its place in that file."""
    token = _CURRENT_SOURCE.set(source)
    try:
        return Model.model_validate(data)
    finally:
        _CURRENT_SOURCE.reset(token)


def partial_model_of(model: Model) -> PartialModel:
    """The model's `PartialModel`, which still has what was worked out while validating it."""
    if id(model) not in _PARTIAL_MODELS:
        _remember(model, PartialModel(model))
    return _PARTIAL_MODELS[id(model)]


def case_table_of(model: Model) -> CaseTable:
    """Every case of the model, with those that its standard and its patterns make."""
    return partial_model_of(model).cases


def _remember(model: Model, partial_model: PartialModel) -> None:
    """Keep the partial model for as long as the model lives."""
    _PARTIAL_MODELS[id(model)] = partial_model
    weakref.finalize(model, _PARTIAL_MODELS.pop, id(model), None)


def locate_faults(model: Model, faults: Iterable[Fault]) -> list[InputProblem]:
    """Faults that were found after reading, at their places in the model's file."""
    return [model._source.problem(fault, model) for fault in faults]


def reading_notes(model: Model) -> list[str]:
    """The warnings from reading the model's file."""
    return [str(note) for note in model._source.notes]


def with_values(model: Model, **tables: object) -> Model:
    """A copy with some tables replaced. It is not validated, so the values must lie within the model's own bounds."""
    changed: Model = Schema.model_copy(model, update=tables)
    return changed
