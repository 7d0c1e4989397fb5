"""The engine alone, behind SciPy's conventions."""

import inspect
import warnings
from collections.abc import Callable, Mapping
from dataclasses import asdict
from typing import Any, Unpack

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import OptimizeResult

from structopt._analytic.functions import FunctionProblem
from structopt._optimize.evaluator import Evaluator, Observer, StopSearch
from structopt._optimize.methods import best_vector, search
from structopt._options import SearchParameters, search_options
from structopt._wording import FINISHED, STOPS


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
    **parameters: Unpack[SearchParameters],
) -> OptimizeResult:
    """Find the global minimum of `fun(x, *args)` within finite bounds.

    `bounds`, `constraints`, `jac` and `callback` are as in `scipy.optimize.minimize`, and `integrality` is as in
    `differential_evolution`. The callback is called at each
    new best point, and may stop the search by raising StopIteration or returning True. The method's parameters are
    keywords, or keys of `options`. A point where a function overflows or is not finite ranks below all others.
    """
    if seed is None or isinstance(seed, np.random.Generator):
        seed = int(np.random.default_rng(seed).integers(2**63))
    given = {"method": method, "seed": seed, **(options or {}), **parameters}
    chosen = search_options(given)
    serial = [] if given.get("jobs") in (None, 1) else ["minimize runs in one process, so it has no use for jobs."]
    for warning in chosen.warnings() + serial:
        warnings.warn(warning, stacklevel=2)
    problem = FunctionProblem(fun, bounds, constraints, jac, args if isinstance(args, tuple) else (args,), x0)
    if integrality is not None:
        problem.require_integers(integrality)
    outcome = search(problem, chosen, _observer(callback) if callback else None)
    if outcome.stopped == "interrupted":
        raise KeyboardInterrupt

    result = _state(outcome.evaluator)
    feasible = outcome.evaluator.best is not None and outcome.evaluator.best.is_feasible
    status = 2 if not feasible else 0 if outcome.stopped in FINISHED else 1
    message = f"The search {STOPS[outcome.stopped]}." + ("" if feasible else " No feasible point was found.")
    history = [asdict(row) for row in outcome.evaluator.history]
    result.update(success=status == 0, status=status, message=message, history=history)
    return result


def _state(evaluator: Evaluator) -> OptimizeResult:
    assert evaluator.best is not None
    return OptimizeResult(
        x=best_vector(evaluator).copy(),
        fun=evaluator.best.objective,
        maxcv=evaluator.best.violation + 0.0,
        nfev=evaluator.analyses,
        njev=evaluator.gradient_count,
        nit=evaluator.local_searches,
    )


def _observer(callback: Callable[..., object]) -> Observer:
    try:
        wants_result = set(inspect.signature(callback).parameters) == {"intermediate_result"}
    except ValueError:  # some built-in functions have no signature
        wants_result = False
    told = None

    def observe(evaluator: Evaluator) -> None:
        nonlocal told
        if evaluator.best is told or evaluator.best is None or evaluator.best.is_failed:
            return
        told, state = evaluator.best, _state(evaluator)
        try:
            answer = callback(intermediate_result=state) if wants_result else callback(state.x)
        except StopIteration:
            answer = True
        if answer is True or answer is np.True_:
            raise StopSearch("callback")

    return observe
