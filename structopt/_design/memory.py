"""Refuses a model that would not fit in the memory, before the system ends the process with no message."""

import os
from contextlib import suppress
from pathlib import Path

from structopt._errors import Fault, ModelError
from structopt._limits.registry import cases_of
from structopt._model.model import Model, locate_faults, partial_model_of
from structopt._schema.sections import ProfileChoice
from structopt._schema.variables import Variable

# In bytes, fitted to measured peaks and rounded down, so that a model that would fit is not refused.
_PER_ELEMENT = 8000
_PER_NODE_AND_CASE = 300
_PER_BAR_AND_CASE = 400
_PER_FRAME_AND_CASE = 2500
# A code limit analyzes each of its cases again, in a few directions.
_PER_ELEMENT_AND_CODE_CASE = {"plane": 1500, "space": 4000}
# A step of the search holds a few dense matrices, each with a few constraints for every variable.
_PER_SQUARED_VARIABLE = 50

# A small model is done in the time that it would take to ask the system.
_ALWAYS_AVAILABLE = 10_000_000
_CONTAINER_LIMITS = (Path("/sys/fs/cgroup/memory.max"), Path("/sys/fs/cgroup/memory/memory.limit_in_bytes"))


def refuse_if_too_large(model: Model, is_searched: bool) -> None:
    """Raises ModelError."""
    needs = memory_needs(model, is_searched)
    total = sum(needs.values())
    available = machine_memory() if total > _ALWAYS_AVAILABLE else None
    if available is None or total <= available:
        return
    greatest = max(needs, key=lambda part: needs[part])
    message = (
        f"this model needs about {total / 1e9:,.1f} GB of memory, and only {available / 1e9:,.1f} GB can be had here. "
        f"The greatest part is for {greatest}."
    )
    raise ModelError(locate_faults(model, [Fault((), message)]))


def memory_needs(model: Model, is_searched: bool) -> dict[str, int]:
    """In bytes, by what it is for, with the remedy."""
    partial_model = partial_model_of(model)
    elements = len(model.elements)
    frames = sum(partial_model.type_of(element) == "frame" for element in model.elements)
    cases = len(partial_model.cases.ids)
    code_cases = sum(len(cases_of(limit, model)) for limit in model.limits if limit.type == "code")
    values = (value for section in model.sections for value in vars(section).values())
    variables = sum(isinstance(value, Variable | ProfileChoice) for value in values) if is_searched else 0

    per_case = frames * _PER_FRAME_AND_CASE + (elements - frames) * _PER_BAR_AND_CASE
    per_case += len(model.nodes) * _PER_NODE_AND_CASE
    per_code_case = elements * _PER_ELEMENT_AND_CODE_CASE["space" if partial_model.is_space else "plane"]
    return {
        f"{elements:,} elements; divide the model": elements * _PER_ELEMENT,
        f"{elements:,} elements in {cases:,} cases; run fewer at a time": cases * per_case + code_cases * per_code_case,
        f"{variables:,} variables; group the members into fewer sections": variables**2 * _PER_SQUARED_VARIABLE,
    }


def machine_memory() -> int | None:
    """In bytes: the least of the physical memory and any limit on the process. None if the system does not say."""
    limits = []
    with suppress(AttributeError, ValueError, OSError):
        limits.append(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"))
    with suppress(ImportError):
        import resource

        limits.append(resource.getrlimit(resource.RLIMIT_AS)[0])
    for path in _CONTAINER_LIMITS:
        with suppress(OSError, ValueError):
            limits.append(int(path.read_text()))
    # No limit is given as −1.
    return min((limit for limit in limits if limit > 0), default=None)
