"""The recipe for a new limit, followed on a copy of the package."""

from pathlib import Path

import numpy as np
import openpyxl
import pytest

import structopt
from builders import between, designed, model, refusal
from recipes import call_in_copy, follow_recipe
from structopt._design.run import problem_of
from structopt._design.sensitivities import gradients
from structopt._io.writing import write_model

ALLOWED_STRESS = 2e5
WIDTH = 0.05


def two_cantilevers(size):
    """Each is 2 m long. The tip loads are 40 on the section "heavy", and 1 on "light"."""
    nodes = {"A": (0, 0), "B": (2, 0), "C": (0, 1), "D": (2, 1)}
    elements = [("AB", {"section": "heavy"}), ("CD", {"section": "light"})]
    loads = [{"node": "B", "fy": -40}, {"node": "D", "fy": -1}]
    limits = [
        {"type": "stress", "max": ALLOWED_STRESS},
        {"type": "depth_ratio", "sections": ["heavy", "light"], "max": 1.2},
    ]
    data = model(nodes, elements, {"A": "fixed", "C": "fixed"}, loads, limits=limits)
    data["sections"] = [{"id": name, "material": "steel", **size} for name in ("heavy", "light")]
    return data


def try_the_limit():
    """Runs in the copy."""
    rectangles = two_cantilevers({"shape": "rectangle", "b": WIDTH, "h": between(0.01, 0.5)})
    found = {"rectangles": designed(rectangles)}
    found["profiles"] = designed(two_cantilevers({"profile": {"values": ["IPE*"]}}))
    found["refusal"] = refusal(two_cantilevers({"shape": "circle", "d": 0.1}))

    toy = structopt.Model.model_validate(rectangles)
    for path, threshold in (("small", np.inf), ("large", 0)):
        gradients.SPARSE_ABOVE_ENTRIES = threshold
        problem = problem_of(toy)
        point = problem.evaluate(np.array([0.3, 0.2]))
        all_constraints = np.arange(len(point.constraint_values))
        found[path] = problem.gradients(point, all_constraints).constraints[-1].tolist()
        assert (problem._sensitivities.sparse is not None) == (path == "large")

    write_model(toy, Path("toy.xlsx"), force=True)
    assert structopt.load("toy.xlsx") == toy
    structopt.analyze(toy).save("out")
    return found


def test_the_recipe_gives_a_working_limit(tmp_path):
    follow_recipe("limit.md", tmp_path)
    found = call_in_copy(tmp_path, try_the_limit)

    # The constraint is 1 - h1 / (1.2 h2), at h1 = 0.3 and h2 = 0.2.
    exact = [-1 / (1.2 * 0.2), 0.3 / (1.2 * 0.2**2)]
    assert found["small"] == pytest.approx(exact, rel=1e-12)
    assert found["large"] == pytest.approx(exact, rel=1e-12)

    heavy_depth = np.sqrt(6 * 80 / (WIDTH * ALLOWED_STRESS))
    sections = found["rectangles"]["sections"]
    assert sections["heavy"]["h"] == pytest.approx(heavy_depth, rel=1e-5)
    assert sections["light"]["h"] == pytest.approx(heavy_depth / 1.2, rel=1e-5)
    assert found["rectangles"]["limits"][1]["where"] == "sections heavy and light"

    # 400 cm³ are needed: IPE 240 has 324 and IPE 270 has 429. Then 270 / 1.2 = 225 mm rules out IPE 220.
    profiles = {name: section["profile"] for name, section in found["profiles"]["sections"].items()}
    assert profiles == {"heavy": "IPE 270", "light": "IPE 240"}

    assert "limits[1]: name two sections that have a depth h." in found["refusal"]
    assert "sections heavy and light" in (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    sheet = openpyxl.load_workbook(tmp_path / "toy.xlsx")["Limits"]
    assert "depth_ratio" in [cell.value for cell in sheet["A"]]
