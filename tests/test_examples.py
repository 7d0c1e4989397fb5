"""The scripts in examples/ and the tutorial print what they should."""

import math
import runpy

import pytest

import structopt
from builders import ROOT

# The can of least surface is as tall as it is wide, so 2πr³ = 1000 cm³.
RADIUS = (500 / math.pi) ** (1 / 3)
# The Warren truss is determinate: 510 kNm under the top nodes next to midspan, over a depth of 2 m.
BOTTOM_CHORD = 255e3 / 235 / (math.pi * 4) + 4

EXPECTED_OUTPUT = {
    "build_in_code.py": f"bottom: d = {BOTTOM_CHORD:.1f} mm, governed by stress",
    "sweep_a_limit.py": "2 in: feasible, 5060.85 lb",
    "custom_function.py": f"radius {RADIUS:.3f} cm, height {2 * RADIUS:.3f} cm",
}


@pytest.mark.parametrize("path", sorted((ROOT / "examples").glob("*.py")), ids=lambda path: path.name)
def test_an_example_prints_its_known_answer(path, capsys):
    runpy.run_path(path, run_name="__main__")
    assert EXPECTED_OUTPUT[path.name] in capsys.readouterr().out


def test_the_tutorial_gives_the_mass_of_its_model():
    result = structopt.design("canopy")
    assert result.status == "feasible"
    assert f"mass {result.mass:.2f} kg" in (ROOT / "docs" / "tutorial.md").read_text(encoding="utf-8")
