"""Find the lightest truss or frame that meets every limit.

The names in `__all__` are the public interface. Everything that starts with an underscore may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from structopt._version import __version__ as __version__

if TYPE_CHECKING:
    from structopt._api import analyze, design, load
    from structopt._errors import ModelError
    from structopt._minimize import minimize
    from structopt._model.model import Model
    from structopt._result import Result

__all__ = ["Model", "ModelError", "Result", "analyze", "design", "load", "minimize"]

_HOMES = {"Model": "_model.model", "ModelError": "_errors", "Result": "_result", "minimize": "_minimize"}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        # Loaded on first use, so that the command starts without NumPy and SciPy.
        if name not in __all__:
            raise AttributeError(f"module 'structopt' has no attribute {name!r}")
        return getattr(import_module(f"structopt.{_HOMES.get(name, '_api')}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
