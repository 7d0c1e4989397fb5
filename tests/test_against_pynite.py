"""Random frames, analysed here and by PyNiteFEA."""

import numpy as np
import pytest

from builders import analyzed
from peer import FORCES, PEER_DIRECTIONS, peer_model
from random_frames import random_frame


def assert_agree(ours, theirs, tolerance=1e-8):
    theirs = np.ravel(theirs)
    assert np.abs(np.ravel(ours) - theirs).max() <= tolerance * np.abs(theirs).max()


@pytest.mark.parametrize("space", [False, True])
@pytest.mark.parametrize("seed", range(12))
def test_random_frames(seed, space):
    data = random_frame(seed, space)
    peer = peer_model(data)
    peer.analyze_linear()
    for name, case in analyzed(data)["cases"].items():
        for table, prefix, names in (
            ("displacements", "", PEER_DIRECTIONS),
            ("reactions", "Rxn", {force: force.upper() for force in FORCES}),
        ):
            places = [(node, key) for node, row in case[table].items() for key in row]
            theirs = [getattr(peer.nodes[node], prefix + names[key])[name] for node, key in places]
            assert_agree([case[table][node][key] for node, key in places], theirs)
        frames = {key: row["end_forces"] for key, row in case["elements"].items() if "end_forces" in row}
        ours = [[*ends["start"].values(), *ends["end"].values()] for ends in frames.values()]
        assert_agree(ours, [peer.members[key].f(name) for key in frames])


def stations(data, element, length):
    """Close together, and on both sides of each place where a load starts, stops or is concentrated."""
    loads = [load for load in data["loads"] if load.get("element") == element]
    cuts = [load[key] for load in loads for key in ("at", "from", "to") if key in load]
    return length * np.sort([*np.linspace(0, 1, 801), *np.add.outer(cuts, [-1e-9, 1e-9]).ravel()])


@pytest.mark.parametrize("space", [False, True])
@pytest.mark.parametrize("seed", range(2))
def test_peaks_along_members(seed, space):
    """Sampling finds a peak only to the square of its spacing, which sets the tolerance."""
    data = random_frame(seed, space)
    frames = [row for row in data["elements"] if row.get("type") != "truss"]
    data["limits"] = [{"type": "deflection", "max": 1, "elements": [row["id"]]} for row in frames]
    for row in frames:
        data["supports"].append({"node": row["end"], "springs": {"y": 1.0}})  # so that none is a cantilever
    data["supports"] = list({row["node"]: row for row in reversed(data["supports"])}.values())
    peer = peer_model(data)
    peer.analyze_linear()
    result = analyzed(data)
    for row, limit in zip(frames, result["limits"], strict=True):
        member = peer.members[row["id"]]
        ours = result["cases"]["both"]["elements"][row["id"]]
        at = stations(data, row["id"], member.L())
        axial = -np.array([member.axial(x, "both") for x in at])
        major = np.abs([member.moment("Mz", x, "both") for x in at])
        minor = np.abs([member.moment("My", x, "both") for x in at])
        direct = axial / member.section.A
        bending = major / 8e-4 + minor / 3e-4
        assert_agree([ours["axial_min"], ours["axial_max"]], [axial.min(), axial.max()], 1e-5)
        assert_agree([ours["moment_major"], ours["moment_minor"]], [major.max(), minor.max()], 1e-5)
        assert_agree([ours["stress_min"], ours["stress_max"]], [min(direct - bending), max(direct + bending)], 1e-5)

        curves = np.array([[member.deflection(axis, x, "both") for x in at] for axis in ("dy", "dz")])
        chord = curves[:, :1] + (curves[:, -1:] - curves[:, :1]) * at / at[-1]
        assert_agree(limit["value"], np.hypot(*(curves - chord)).max(), 1e-5)
