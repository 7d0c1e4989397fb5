"""The methods on the analytic test problems and on small structures, and studies of them."""

import json
from pathlib import Path
from typing import get_args

import pytest
from pytest import approx

import structopt
from builders import builtin, designed, tie
from structopt._analytic.problems import ANALYTIC_MODELS
from structopt._api import AnalyticName

# The published minimum of each problem and, where it is checked, the point that has it.
OPTIMA = {
    "goldstein_price_1": (3, [0, -1]),
    "goldstein_price_2": (1, [3, 4]),
    "himmelblau": (-31025.56024, None),
    "himmelblau_standard": (-30665.53867, None),
    "constrained_2": (680.6300574, [2.3305, 1.9514, -0.4775, 4.3657, -0.6245, 1.0381, 1.5942]),
    "welded_beam": (1.724852, [0.20573, 3.47049, 9.03662, 0.20573]),
}


@pytest.mark.parametrize("name", OPTIMA)
def test_true_optima(name):
    optimum, place = OPTIMA[name]
    result = structopt.design(structopt.load(name)).to_dict()
    assert result["status"] == "feasible"
    assert result["objective"] == approx(optimum, rel=1e-6)
    assert place is None or list(result["variables"].values()) == approx(place, abs=1e-3)


def test_every_analytic_model_has_an_optimum_above_and_a_name_in_the_type_of_load():
    assert set(ANALYTIC_MODELS) == set(OPTIMA) == set(get_args(AnalyticName))


def test_hhsa_on_both_kinds_of_model():
    assert structopt.design("welded_beam", method="hhsa", improvisations=100).objective == approx(1.724852, rel=1e-6)
    assert structopt.design("ten_bar_case2", method="hhsa", improvisations=20).mass == approx(4676.923, rel=1e-6)


@pytest.mark.parametrize("method", ["hs", "ihs", "ghs", "sqp"])
def test_each_method_sizes_a_tie(method):
    result = designed(tie(50), method=method, improvisations=600)
    assert result["status"] == "feasible"
    assert result["sections"]["s"]["area"] == approx(250e-6, rel=0.03)
    assert designed(tie(), method=method, improvisations=50)["status"] == "infeasible"


def test_options_come_from_the_model_unless_given(run):
    data = builtin("eighteen_bar") | {"search": {"method": "ihs", "hms": 8, "improvisations": 30, "par_min": 0.1}}
    search = json.loads(run("design", data, "--json", "--improvisations", 40, "--par", 0.5).stdout)["search"]
    assert search["method"] == "ihs"
    assert search["analyses"] == 48
    assert search["parameters"] == {"hms": 8, "par": 0.5, "improvisations": 40}


def test_a_parameter_without_a_use_warns_and_a_wrong_one_is_refused():
    assert designed(tie(50), method="sqp", hms=3)["warnings"] == ["the method sqp has no use for hms."]
    with pytest.raises(structopt.ModelError, match="option hmcr: must lie from 0 to 1"):
        designed(tie(), hmcr=1.5)
    with pytest.raises(structopt.ModelError, match='Did you mean "hmcr"'):
        designed(tie(), hcmr=0.5)


def test_a_budget_is_exact_in_bulk_too():
    search = structopt.design("welded_beam", method="ihs", max_analyses=777).to_dict()["search"]
    assert search["analyses"] == 777
    assert search["stopped"] == "max_analyses"


def test_analytic_commands(run):
    done = run("design", "welded_beam")
    assert done.exit_code == 0
    assert "Feasible: objective 1.724852" in done.stdout
    assert list(json.loads(Path("welded_beam_results/result.json").read_text())["variables"]) == ["h", "l", "t", "b"]
    overflowed = run("design", "goldstein_price_2", "--max-analyses", 1, "--json")
    assert overflowed.exit_code == 1
    assert json.loads(overflowed.stdout)["objective"] is None
    assert json.loads(run("analyze", "goldstein_price_1", "--json").stdout)["objective"] == 600
    assert "valid analytic model" in run("check", "himmelblau").stdout
    assert "welded_beam" in run("models").stdout


def test_study_matches_single_runs(run):
    arguments = "study himmelblau --runs 3 --seed 4 --method ihs --vary hms=2,9 --improvisations 200 --json"
    data = json.loads(run(*arguments.split(), "--target", -31025.56024).stdout)
    assert [row["label"] for row in data["scenarios"]] == ["ihs hms=2", "ihs hms=9"]
    alone = sorted(
        structopt.design("himmelblau", method="ihs", hms=9, improvisations=200, seed=seed).objective
        for seed in (4, 5, 6)
    )
    row = data["scenarios"][1]
    assert [row["best"], row["median"], row["worst"]] == alone
    assert row["success_rate"] == 0
    assert row["analyses_to_target"] is None
    assert row["analyses"] == 209


def test_study_of_a_structure(run):
    done = run("study", "eighteen_bar", "--runs", 2, "--method", "hybrid", "--method", "sqp")
    assert done.exit_code == 0
    assert done.stdout.count("2/2") == 4
    assert "6430.529" in done.stdout
    assert Path("eighteen_bar_study/convergence.png").read_bytes().startswith(b"\x89PNG")
    assert run("study", tie(), "--runs", 1).exit_code == 1
    assert run("study", "ten_bar", "--vary", "hms").exit_code == 2


def test_the_papers_study(run):
    assert run("study", "--paper", "--runs", 2, "--improvisations", 2000, "--out", "out").exit_code == 0
    rows = json.loads(Path("out/study.json").read_text())["scenarios"]
    assert [row["analyses"] for row in rows] == [2005, 2005, 2005, 2001, 2010, 2005, 2005]
    assert {path.name for path in Path("out").glob("fig*")} == {"fig2_hmcr.png", "fig3_hms.png", "fig4_par.png"}
