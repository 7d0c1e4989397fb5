"""The `members` of a result: the elements of each, and the lengths that its checks used."""

import math
from typing import Any

import numpy as np

from structopt._arrays import Array
from structopt._design.verification import VerificationAnalysis

LENGTH_NAMES = ("buckling_major", "buckling_minor", "unbraced", "span")


def member_entries(verification: VerificationAnalysis, connectors: dict[int, int]) -> dict[str, dict[str, Any]]:
    """By a member's label, or else by the id of its first element. `connectors` is by that element's number."""
    context = verification.context
    rows = context.model.elements
    elements_of = {chain.elements[0]: chain.elements for chain in context.member_chains}
    labels = context.members.labels
    taken = set(labels.values())
    members = np.flatnonzero(context.members.first_element == np.arange(len(rows)))
    lengths = _longest_lengths(verification)[:, members]
    columns = [[None if math.isnan(length) else length for length in column] for column in lengths.tolist()]

    entries: dict[str, dict[str, Any]] = {}
    for member, major, minor, unbraced, span in zip(members.tolist(), *columns, strict=True):
        name = labels.get(member) or _name_unlike(rows[member].id, taken, entries)
        entries[name] = {
            "elements": [rows[element].id for element in elements_of.get(member, (member,))],
            "buckling_major": major,
            "buckling_minor": minor,
            "unbraced": unbraced,
            "span": span,
        }
        if member in connectors:
            entries[name]["connectors"] = connectors[member]
    return entries


def _name_unlike(element_id: str, labels: set[str], entries: dict[str, dict[str, Any]]) -> str:
    """An element's id may be another member's label."""
    name = element_id
    while name in labels or name in entries:
        name = f"element {name}"
    return name


def _longest_lengths(verification: VerificationAnalysis) -> Array:
    """(lengths, elements): at each member's first element, the longest that any check uses. NaN if none does."""
    member = verification.context.members.first_element
    trial = verification.trial
    longest = np.full((len(LENGTH_NAMES), len(member)), np.nan)
    for check, items in zip(verification.problem.checks, trial.items, strict=True):
        for name, length in check.member_lengths(trial.state, items).items():
            np.fmax.at(longest[LENGTH_NAMES.index(name)], member[items.element], length)
    return longest
