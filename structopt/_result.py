"""The public class `Result`: the outcome of an analysis or a design."""

import math
import pickle
import warnings
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from structopt._model.model import Model
from structopt._report.folder import draw_results, save_design

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Result:
    """What `design` and `analyze` return. The properties give the main figures, and `to_dict` gives everything.

    Values are in the model's units. An analytic model, such as "welded_beam", has no structure, so its result has no
    `mass`, `utilization` or `model`.

    Args:
        data: The contents of `result.json`.
        model: The model with the chosen values fixed, or None for an analytic model.
    """

    def __init__(self, data: dict[str, Any], model: Model | None) -> None:
        self._data = data
        self._model = model

    @property
    def status(self) -> str:
        """The verdict: "feasible" if the structure is stable and meets every limit, and otherwise "infeasible"."""
        return str(self._data["status"])

    @property
    def objective(self) -> float:
        """What the search minimises: the mass, cost or carbon, or the function of an analytic model.

        It is infinite if the search met no point that could be evaluated.
        """
        return _number_or_infinity(self._data["objective"])

    @property
    def model(self) -> Model:
        """The model with the chosen values fixed, as in `design.json`.

        Raises:
            AttributeError: The result is of an analytic model.
        """
        if self._model is None:
            raise _analytic_model_has_no("structure")
        return self._model

    @property
    def mass(self) -> float:
        """The mass of the structure's elements.

        Raises:
            AttributeError: The result is of an analytic model.
        """
        return self._structural_value("mass")

    @property
    def utilization(self) -> float:
        """The greatest ratio of demand to capacity of any limit, or 0 with no limits.

        It is infinite if a case is unstable or a member could not be checked.

        Raises:
            AttributeError: The result is of an analytic model.
        """
        return self._structural_value("utilization")

    def to_dict(self) -> dict[str, Any]:
        """The whole result as plain data.

        Returns:
            A new dict in the form of `result.json`. Changing it does not change the result.
        """
        # Pickling makes a deep copy several times faster than copy.deepcopy does.
        copy: dict[str, Any] = pickle.loads(pickle.dumps(self._data))
        return copy

    def save(self, folder: str | PathLike[str]) -> None:
        """Write `result.json`, `design.json`, the workbook, the report and its pictures.

        Args:
            folder: Where to write them. It is made if need be, and earlier results in it are replaced.

        Raises:
            OSError: The folder, `result.json` or `design.json` could not be written, or the disk is full.

        Warns:
            UserWarning: The workbook, the report or a picture could not be made, or was saved under another name.
        """
        folder = Path(folder)
        for warning in save_design(self._data, self._model, folder) + draw_results(self._data, self._model, folder):
            warnings.warn(warning, stacklevel=2)

    def plot(self) -> "dict[str, Figure]":
        """Draw the report's pictures.

        Returns:
            A matplotlib figure for each picture, by name. A notebook shows them all.
        """
        from structopt._design.curves import Curves
        from structopt._report.pictures import Figures, pictures

        curves = Curves(self._model) if self._model else None
        return Figures({picture.name: picture.figure() for picture in pictures(self._data, curves)})

    def __repr__(self) -> str:
        return f"<Result: {self.status}, objective {self.objective:.7g}>"

    def _structural_value(self, key: str) -> float:
        if key not in self._data:
            raise _analytic_model_has_no(key)
        return _number_or_infinity(self._data[key])


def _number_or_infinity(value: float | None) -> float:
    """JSON has no infinity, so a result holds None in its place."""
    return math.inf if value is None else float(value)


def _analytic_model_has_no(what: str) -> AttributeError:
    return AttributeError(f"the result of an analytic model has no {what}; see its objective and to_dict()")


# The command line needs these two. They are functions so that they stay out of the public class.


def model_of(result: Result) -> Model | None:
    """`Result.model`, or None for an analytic model."""
    return result._model


def data_of(result: Result) -> dict[str, Any]:
    """`Result.to_dict` without the copy, so the caller must not change it."""
    return result._data
