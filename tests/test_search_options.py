"""The options of a search are declared once, and everything else follows from that declaration."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import structopt
from structopt._optimize.options import METHOD_NAMES, OPTIONS

NEW_ENTRIES = """
class Budget(TypedDict, total=False):
    pace: Annotated[
        Literal["slow", "fast"] | None,
        Option(description="How fast to go.", help="Slow or fast.", metavar="WORD", default="slow"),
    ]
    rounds: Annotated[
        int | None,
        Option(description="Rounds.", help="Rounds.", metavar="N", allowed=NumberRange.POSITIVE, read_by=("hs",)),
    ]
"""

USE_NEW_ENTRIES = """
from click.testing import CliRunner
import structopt
from structopt._cli import main
from structopt._options import search_options

def run(*words):
    return CliRunner().invoke(main, words, catch_exceptions=False)

assert "--pace WORD Slow or fast. [default: slow]" in " ".join(run("design", "--help").stdout.split())
assert "--pace WORD" in run("study", "--help").stdout
assert "How fast to go." in run("schema").stdout

model = structopt.load("canopy").model_copy(update={"search": {"pace": "FAST"}})
assert search_options({}).pace == "slow"
assert search_options({}, model.search).pace == "fast"
assert search_options({"pace": "slow"}, model.search).pace == "slow"
assert 'option pace: "brisk" is not one of slow, fast.' in run("design", "welded_beam", "--pace", "brisk").stderr
assert "option rounds: must be greater than zero" in run("design", "welded_beam", "--rounds", "0").stderr

result = structopt.design("welded_beam", method="sqp", max_analyses=2, pace="fast", rounds=3).to_dict()
assert result["search"]["parameters"] == {"rounds": 3}
assert result["warnings"] == ["the method sqp has no use for rounds."]
"""

# A value for each parameter that is far from its default.
UNUSUAL_VALUES = {
    "hms": 7,
    "hmcr": 0.9,
    "par": 0.1,
    "par_min": 0.05,
    "par_max": 0.5,
    "bw": 0.25,
    "bw_min": 0.5,
    "bw_max": 2.0,
    "pc": 0.5,
    "improvisations": 3,
    "penalty": 0.01,
    "equality_penalty": 0.02,
}


def points_tried(method, **parameters):
    """Every point that a short search evaluates, on a problem with an inequality and an equality."""
    points = []

    def objective(x):
        points.append(tuple(x))
        return (x[0] - 1) ** 2 + (x[1] - 2) ** 2

    constraints = [{"type": "ineq", "fun": lambda x: x[0] - 3}, {"type": "eq", "fun": lambda x: x[1] + 1}]
    options = {"improvisations": 60} | parameters
    structopt.minimize(objective, [(-5, 5), (-5, 5)], constraints, method=method, options=options)
    return points


def test_one_entry_gives_a_setting_a_keyword_a_flag_and_their_checks(tmp_path):
    package = Path(structopt.__file__).parent
    shutil.copytree(package, tmp_path / "structopt")
    shutil.copytree(package.parent / "models", tmp_path / "models")
    declaration = tmp_path / "structopt/_optimize/options.py"
    source = declaration.read_text(encoding="utf-8")
    declaration.write_text(source.replace("class Budget(TypedDict, total=False):", NEW_ENTRIES), encoding="utf-8")

    done = subprocess.run([sys.executable, "-c", USE_NEW_ENTRIES], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


def test_every_parameter_has_an_unusual_value():
    assert set(UNUSUAL_VALUES) == {name for name, option in OPTIONS.items() if option.read_by}


@pytest.mark.filterwarnings("ignore:the method .* has no use for")
@pytest.mark.parametrize("method", METHOD_NAMES)
def test_a_method_reads_the_parameters_that_name_it_and_no_others(method):
    usual_points = points_tried(method)
    read = {name for name, value in UNUSUAL_VALUES.items() if points_tried(method, **{name: value}) != usual_points}
    assert read == {name for name, option in OPTIONS.items() if method in option.read_by}


def test_the_defaults_that_the_help_shows_are_those_that_the_search_uses():
    shown = {name: json.loads(option.usual) for name, option in OPTIONS.items() if option.usual}
    assert points_tried("ihs", **shown) == points_tried("ihs")


def test_a_constant_replaces_the_models_schedule_but_not_the_callers():
    settings = {"method": "ihs", "improvisations": 0, "hms": 1, "bw_max": 3, "bw_min": 2, "par_min": 0.1}
    model = structopt.load("canopy").model_copy(update={"search": settings})
    parameters = structopt.design(model, bw=1, bw_min=0.5).to_dict()["search"]["parameters"]
    assert parameters == {"hms": 1, "par_min": 0.1, "bw": 1, "bw_min": 0.5, "improvisations": 0}
