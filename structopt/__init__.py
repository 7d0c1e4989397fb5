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

_DEFINING_MODULES = {
    "Model": "structopt._model.model",
    "ModelError": "structopt._errors",
    "Result": "structopt._result",
    "analyze": "structopt._api",
    "design": "structopt._api",
    "load": "structopt._api",
    "minimize": "structopt._minimize",
}

# Hidden from type checkers, which would otherwise accept any attribute of the package.
if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        """Import a public name on its first use, so that the command line starts without NumPy and SciPy."""
        if name not in _DEFINING_MODULES:
            raise AttributeError(f"module 'structopt' has no attribute {name!r}")
        module = import_module(_DEFINING_MODULES[name])
        return getattr(module, name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
