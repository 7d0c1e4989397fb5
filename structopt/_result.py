"""The outcome of an analysis or a design."""

import math
import pickle
import warnings
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from structopt._model.model import Model
from structopt._report.folder import save_results

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Result:
    """What `design` and `analyze` return. `to_dict` has everything, in the form of `result.json`."""

    def __init__(self, data: dict[str, Any], model: Model | None) -> None:
        self._data, self._model = data, model

    @property
    def status(self) -> str:
        """`feasible` or `infeasible`."""
        return str(self._data["status"])

    @property
    def objective(self) -> float:
        """Infinite if the search met no point that could be evaluated."""
        return math.inf if self._data["objective"] is None else float(self._data["objective"])

    @property
    def model(self) -> Model:
        """The model with the chosen values fixed, as in `design.json`."""
        if self._model is None:
            raise AttributeError("the result of an analytic model has no structure; see its objective and to_dict()")
        return self._model

    @property
    def mass(self) -> float:
        return self._of_structure("mass")

    @property
    def utilization(self) -> float:
        """The greatest of any limit; infinite if the structure is unstable."""
        return self._of_structure("utilization")

    def _of_structure(self, key: str) -> float:
        if key not in self._data:
            raise AttributeError(f"the result of an analytic model has no {key}; see its objective and to_dict()")
        return math.inf if self._data[key] is None else float(self._data[key])

    def to_dict(self) -> dict[str, Any]:
        copy: dict[str, Any] = pickle.loads(pickle.dumps(self._data))  # a deep copy, several times faster
        return copy

    def save(self, folder: str | PathLike[str]) -> None:
        """Write the result files into a folder, which is made if need be."""
        for warning in save(self, Path(folder)):
            warnings.warn(warning, stacklevel=2)

    def plot(self) -> "dict[str, Figure]":
        """The report's pictures as matplotlib figures, by name. A notebook shows them all."""
        from structopt._design.curves import Curves
        from structopt._report.pictures import Figures, pictures

        curves = Curves(self._model) if self._model else None
        return Figures({picture.name: picture.figure() for picture in pictures(self._data, curves)})

    def __repr__(self) -> str:
        return f"<Result: {self.status}, objective {self.objective:.7g}>"


def save(result: Result, folder: Path) -> list[str]:
    """Returns warnings."""
    return save_results(result._data, result._model, folder)


def data_of(result: Result) -> dict[str, Any]:
    """The result's own data, for reading only."""
    return result._data
