"""The public function `minimize`: the search on a user's own functions, in SciPy's conventions."""

import inspect
import math
import warnings
from collections.abc import Callable, Mapping
from dataclasses import asdict
from numbers import Real
from typing import Any, Unpack

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import OptimizeResult

from structopt._analytic.arguments import argument_error
from structopt._analytic.functions import FunctionProblem
from structopt._optimize.evaluator import Evaluator, StopSearch
from structopt._optimize.methods import SearchOutcome, best_vector, search
from structopt._optimize.options import SearchKeywords
from structopt._optimize.problem import Point
from structopt._options import search_options
from structopt._report.findings import NORMAL_STOPS, STOP_PHRASES

# The values of the result's `status`.
_SUCCESS = 0
_STOPPED_EARLY = 1
_NO_FEASIBLE_POINT = 2

# A seed is drawn below this, the range of NumPy's 64-bit integers.
_SEED_RANGE = 2**63


def minimize(
    fun: Callable[..., Any],
    bounds: Any,
    constraints: Any = (),
    jac: Callable[..., ArrayLike] | bool | str | None = None,
    integrality: ArrayLike | None = None,
    method: str = "hybrid",
    seed: int | np.random.Generator | None = 0,
    *,
    args: tuple[Any, ...] = (),
    x0: ArrayLike | None = None,
    callback: Callable[..., object] | None = None,
    options: Mapping[str, Any] | None = None,
    eps: float | None = None,
    **parameters: Unpack[SearchKeywords],
) -> OptimizeResult:
    """Search for the global minimum of a function within finite bounds.

    The arguments follow `scipy.optimize.minimize`, and `integrality` follows `differential_evolution`. A point where
    a function gives NaN, an infinity or a complex number, or raises OverflowError, ranks below all others.

    Args:
        fun: The objective, `fun(x, *args)`. It takes an array of shape (variables,) and returns one number.
        bounds: A finite (min, max) pair for each variable, or a `Bounds`. No point outside them is evaluated.
        constraints: A constraint or a sequence of them. Each is a `LinearConstraint`, a `NonlinearConstraint`, or a
            dict with "type" ("eq" or "ineq"), "fun" and optionally "jac" and "args". An "ineq" is met where its
            function is zero or more. Each may be violated by 1e-6, in its own units.
        jac: The gradient, `jac(x, *args)`; or True if `fun` returns the objective and its gradient. Otherwise
            finite differences are used, for the constraints too.
        integrality: For each variable, whether it takes whole numbers only.
        method: "hybrid", "hhsa", "hs", "ihs", "ghs" or "sqp".
        seed: A number that fixes the result, a NumPy `Generator` to draw one from, or None for a fresh one.
        args: More arguments for `fun` and `jac`.
        x0: The first start of "hybrid" and "sqp", within the bounds.
        callback: Called at each new best point with `x` or, if its one parameter is named `intermediate_result`,
            with an `OptimizeResult`. It stops the search by returning True or raising StopIteration.
        options: The same as `eps` and `**parameters`, in a dict. A keyword wins over a key.
        eps: The step of the finite differences, in the variables' own units. By default it follows each variable's
            magnitude, and the noise that is measured in the functions.
        **parameters: `effort`, which makes no restarts if it is "quick"; `max_analyses` (evaluations of `fun`) and
            `time_limit` (in seconds), which stop the search early; and the parameters of the method, such as `hms`
            and `hmcr`. `structopt design --help` describes each.

    Returns:
        An `OptimizeResult` with these fields.

        - `x`, `fun`, `maxcv`: the best point, its objective and its largest violation of a constraint.
        - `status`: 0 for success, 1 if the search was stopped early or stalled at a feasible point that is plainly
          not an optimum, 2 if it found no feasible point.
        - `success`, `message`: whether `status` is 0, and why the search ended.
        - `nfev`, `njev`, `nit`: the counts of evaluations (differences included), gradients and local searches.
        - `history`: the `analyses`, `seconds` and `objective` at each improvement of the best feasible point.

    Raises:
        ModelError: An argument is not valid, or a function returns the wrong kind or number of values. The error is a
            `ValueError` too. Any exception from the caller's functions but OverflowError passes through.
        KeyboardInterrupt: Ctrl-C was pressed.

    Warns:
        UserWarning: A parameter was given that the method does not read.
    """
    if seed is None or isinstance(seed, np.random.Generator):
        seed = int(np.random.default_rng(seed).integers(_SEED_RANGE))
    given_options = {"method": method, "seed": seed, **(options or {}), **parameters}
    step = _checked_step(given_options.pop("eps", None), eps)
    checked_options = search_options(given_options)
    for warning in checked_options.warnings():
        warnings.warn(warning, stacklevel=2)
    if given_options.get("jobs") not in (None, 1):
        warnings.warn("minimize runs in one process, so it has no use for jobs.", stacklevel=2)

    if not isinstance(args, tuple):
        args = (args,)  # as SciPy does
    problem = FunctionProblem(fun, bounds, constraints, jac, args, x0)
    problem.differences.given_step = step
    if integrality is not None:
        problem.require_integers(integrality)

    observer = _CallbackObserver(callback) if callback else None
    outcome = search(problem, checked_options, observer)
    if outcome.stopped == "interrupted":
        raise KeyboardInterrupt
    return _final_result(outcome)


def _checked_step(from_options: Any, from_keyword: Any) -> float | None:
    step = from_options if from_keyword is None else from_keyword
    if step is None:
        return None
    if isinstance(step, bool) or not isinstance(step, Real) or not 0 < float(step) < math.inf:
        raise argument_error("eps", "expected one number above zero.")
    return float(step)


def _intermediate_result(evaluator: Evaluator) -> OptimizeResult:
    """The best point so far, and the work done so far."""
    assert evaluator.best is not None
    return OptimizeResult(
        x=best_vector(evaluator).copy(),
        fun=evaluator.best.objective,
        maxcv=evaluator.best.violation + 0.0,  # turns -0.0 into 0.0
        nfev=evaluator.analyses,
        njev=evaluator.gradient_count,
        nit=evaluator.local_searches,
    )


def _final_result(outcome: SearchOutcome) -> OptimizeResult:
    """The best point, with how the search ended and its history."""
    evaluator = outcome.evaluator
    message = f"The search {STOP_PHRASES[outcome.stopped]}."
    if evaluator.best is None or not evaluator.best.is_feasible:
        status = _NO_FEASIBLE_POINT
        message += " No feasible point was found."
    elif outcome.stopped in NORMAL_STOPS:
        status = _SUCCESS
    else:
        status = _STOPPED_EARLY
    history = [asdict(improvement) for improvement in evaluator.history]
    result = _intermediate_result(evaluator)
    result.update(success=status == _SUCCESS, status=status, message=message, history=history)
    return result


class _CallbackObserver:
    """An observer of the search that calls the user's callback once for each new best point."""

    def __init__(self, callback: Callable[..., object]) -> None:
        self._callback = callback
        self._takes_result = _takes_intermediate_result(callback)
        self._last_reported: Point | None = None

    def __call__(self, evaluator: Evaluator) -> None:
        best = evaluator.best
        if best is self._last_reported or best is None or best.is_failed:
            return
        self._last_reported = best
        if self._asks_to_stop(_intermediate_result(evaluator)):
            raise StopSearch("callback")

    def _asks_to_stop(self, result: OptimizeResult) -> bool:
        """Call the callback. It asks to stop by returning True or by raising StopIteration."""
        try:
            answer = self._callback(intermediate_result=result) if self._takes_result else self._callback(result.x)
        except StopIteration:
            return True
        return answer is True or answer is np.True_


def _takes_intermediate_result(callback: Callable[..., object]) -> bool:
    """SciPy's rule: a callback gets an `OptimizeResult` if its only parameter has this name, and otherwise `x`."""
    try:
        parameters = inspect.signature(callback).parameters
    except ValueError:  # some built-in functions have no signature
        return False
    return set(parameters) == {"intermediate_result"}
