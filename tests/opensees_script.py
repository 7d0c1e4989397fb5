"""Runs the script that is exported for a model, and measures how far it is from our result."""

import os

import numpy as np
import pytest

import structopt
from structopt._design.export import plain_structure
from structopt._io.opensees import FORMAT


def require_opensees():
    try:
        import openseespy.opensees  # noqa: F401
    except (ImportError, RuntimeError):  # the second is for a system library that it lacks
        if os.environ.get("CI"):
            raise
        pytest.skip("OpenSeesPy cannot be imported")


def imported_script(data):
    """The script's names, as after an import."""
    names = {"__name__": "exported"}
    exec(FORMAT.export(plain_structure(structopt.load(data))).content, names)
    return names


def differences(data, cases=None):
    """The greatest in any case, for "displacements" and "reactions", each over the greatest value of its case."""
    model = structopt.load(data)
    solve = imported_script(model)["solve"]
    length = np.median([element.length for element in plain_structure(model).elements.values()])
    # Rotations and moments are weighed against movements and forces by the length of an element.
    weights = {"r": length, "m": 1 / length}
    worst = {"displacements": 0.0, "reactions": 0.0}
    for name, ours in list(structopt.analyze(model).to_dict()["cases"].items())[cases or slice(None)]:
        theirs = solve(name)
        assert ("reason" in theirs) == ("reason" in ours), name
        for table in worst:
            assert {node: list(row) for node, row in theirs[table].items()} == {
                node: list(row) for node, row in ours[table].items()
            }
            pairs = [
                np.array([value, theirs[table][node][key]]) * weights.get(key[0], 1)
                for node, row in ours[table].items()
                for key, value in row.items()
                if value is not None
            ]
            expected, found = np.reshape(pairs, (-1, 2)).T
            if np.abs(expected).max(initial=0) > 1e-9:
                worst[table] = max(worst[table], np.abs(found - expected).max() / np.abs(expected).max())
    return worst
