"""A wildcard matches exactly what it did in the first release, or a stored model would get another design.

So a later series must stay out of every pattern that matches one of that release, or one of the model's own profiles.
"""

import hashlib
import json
import re
from pathlib import Path
from statistics import geometric_mean

import pytest

import structopt

PINNED = json.loads((Path(__file__).parent / "stored/format_1/interface/profiles.json").read_text(encoding="utf-8"))


def rows_of(listing):
    """The rows that `structopt profiles` printed, by name, each with its cells by header."""
    rows, headers = {}, []
    for line in listing.splitlines():
        cells = re.split(r"\s{2,}", line.strip())
        if cells[0] == "Profile":
            headers = cells
        elif headers and len(cells) > 1:
            rows[cells[0]] = dict(zip(headers, cells, strict=True))
    return rows


def summary_of(names):
    ordered = sorted(names)
    digest = hashlib.sha256("\n".join(ordered).encode()).hexdigest()[:12]
    return {"count": len(ordered), "first": ordered[0], "last": ordered[-1], "digest": digest}


def mean_of(rows, header):
    """Geometric, so that a change to a small profile shows as much as one to a large."""
    return geometric_mean(float(row[header]) for row in rows.values() if header in row)


def tie(profile, own=()):
    return {
        "format": 1,
        "units": {"length": "m", "force": "kN", "mass": "kg", "section": "mm"},
        "materials": [{"id": "steel", "grade": "S355"}],
        "sections": [{"id": "tie", "material": "steel", "profile": profile}],
        "profiles": list(own),
        "nodes": [{"id": "a", "x": 0, "y": 0}, {"id": "b", "x": 1, "y": 0}],
        "supports": [{"node": "a", "fix": "pinned"}, {"node": "b", "fix": ["y"]}],
        "elements": [{"id": "ab", "start": "a", "end": "b", "section": "tie", "type": "truss"}],
        "loads": [{"case": "pull", "node": "b", "fx": 0.001}],
    }


def taken(model):
    """`analyze` takes the largest profile of a choice."""
    return structopt.analyze(model).to_dict()["sections"]["tie"]["profile"]


@pytest.mark.parametrize("pattern", PINNED["wildcards"])
def test_a_wildcard_matches_the_same_profiles(run, pattern):
    then = PINNED["wildcards"][pattern]
    rows = rows_of(run("profiles", pattern).stdout)
    assert summary_of(rows) | {"largest": taken(tie({"values": [pattern]}))} == then
    if pattern == "*":
        # The listing is slow, so this one also serves to show that the properties are the same.
        assert {header: mean_of(rows, header) for header in PINNED["means"]} == pytest.approx(PINNED["means"], rel=2e-6)

    # No result lists a choice. But an own profile takes the place of its namesake, so each listed one can be made
    # tiny. Any other profile in the choice would then be the largest.
    middle = sorted(rows)[len(rows) // 2]
    own = [{"id": name, "shape": "circle", "d": 2 if name == middle else 1} for name in rows]
    assert taken(tie({"values": [pattern]}, own)) == middle


@pytest.mark.parametrize("pattern", PINNED["unmatched"])
def test_a_wildcard_that_matched_only_own_profiles_still_does(pattern):
    name = pattern.replace("*", " own")
    own = [{"id": name, "shape": "circle", "d": 1}]
    assert taken(tie({"values": [pattern]}, own)) == name


@pytest.mark.parametrize("start", PINNED["starts"])
def test_the_command_lists_the_same_profiles_for_the_start_of_a_name(run, start):
    assert summary_of(rows_of(run("profiles", start).stdout)) == PINNED["starts"][start]


@pytest.mark.parametrize(("spelling", "name"), PINNED["spellings"].items())
def test_a_spelling_names_the_same_profile(spelling, name):
    assert taken(tie(spelling)) == name
