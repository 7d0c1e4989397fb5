"""Limits: from a response to utilizations. Each type of limit has a module of its name.

A module's `checks` takes all the model's limits of its type, so that they are evaluated in one pass. It is loaded only
for a model that has one.
"""

from importlib import import_module
from typing import get_args

from structopt._limits.check import Check
from structopt._limits.context import CheckContext, LimitScope
from structopt._model.limits import LimitType


def build_checks(context: CheckContext) -> list[Check]:
    """The checks of all limits. What is wrong with a limit is added to `context.faults`."""
    scopes = [LimitScope(context, index, limit) for index, limit in enumerate(context.model.limits)]
    checks = []
    for name in get_args(LimitType):
        if chosen := [scope for scope in scopes if scope.limit.type == name]:
            checks += [check for check in import_module(f"{__name__}.{name}").checks(context, chosen) if len(check)]
    return checks
