import json
import subprocess
from pathlib import Path

import openpyxl
import pytest
from hypothesis import HealthCheck, Phase, given, settings
from pytest import approx

import structopt
from builders import ODD_IDS, ROOT, builtin, line, odd_ids_model, tie
from strategies import buildings, models
from structopt._io import writing
from structopt._io.writing import write_model


def round_trip(data, folder):
    model = structopt.Model.model_validate(data)
    for name in ("model.xlsx", "model.json"):
        write_model(model, folder / name, force=True)
        assert structopt.load(folder / name) == model


@pytest.mark.parametrize("path", sorted((ROOT / "models").glob("*.json")), ids=lambda path: path.stem)
def test_builtin_models_round_trip(run, path):
    assert run("convert", path, "a.xlsx").stderr == "written: a.xlsx\n"
    assert run("convert", "a.xlsx", "a.json").stderr == "written: a.json\n"
    assert structopt.load("a.json") == structopt.load(path)


@settings(
    max_examples=60,
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
    phases=[Phase.generate],
)
@given(models() | buildings())
def test_random_models_round_trip(tmp_path, data):
    round_trip(data, tmp_path)


def test_text_longer_than_a_cell(tmp_path):
    data = line(4000, 1, description="word " * 20_000 + "end")
    data["limits"] = [{"type": "slenderness", "max": 1, "elements": [row["id"] for row in data["elements"]]}]
    round_trip(data, tmp_path)


def test_written_json_has_one_row_a_line(run):
    run("convert", "ten_bar", "a.json")
    assert '    {"id": "1", "x": 720, "y": 360},\n' in Path("a.json").read_text()


def test_shipped_workbook_is_the_ten_bar_truss():
    assert structopt.load(ROOT / "models" / "ten_bar.xlsx") == structopt.load("ten_bar")
    assert structopt.design(ROOT / "models" / "ten_bar.xlsx").mass == approx(5060.854, rel=1e-6)


def test_template_explains_itself_and_runs(run):
    assert run("template", "t.xlsx").exit_code == run("design", "t.xlsx").exit_code == 0
    book = openpyxl.load_workbook("t.xlsx")
    assert book.sheetnames[:3] == ["Instructions", "Settings", "Materials"]
    assert [cell.value for cell in book["Nodes"][1][:3]] == ["id", "x [m]", "y [m]"]
    assert [cell.value for cell in book["Combinations"][1]] == ["id", "dead", "snow", "set"]
    assert all(sheet.freeze_panes and all(cell.comment for cell in sheet[1]) for sheet in book.worksheets[2:])
    lists = [rule.formula1 for rule in book["Elements"].data_validations.dataValidation]
    assert '"truss,frame,tension"' in lists
    assert any(source.startswith("Nodes!") for source in lists)


def test_changing_a_unit_does_not_change_what_the_numbers_mean(run):
    run("template", "t.xlsx")
    book = openpyxl.load_workbook("t.xlsx")
    next(row[1] for row in book["Settings"] if row[0].value == "units stress").value = "ksi"
    book.save("t.xlsx")
    assert structopt.analyze("t.xlsx").utilization == approx(structopt.analyze("canopy").utilization)
    assert structopt.load("t.xlsx").limits[0].max == approx(235 / 6.894757)


def test_nothing_is_overwritten_without_force(run):
    Path("t.xlsx").write_text("mine")
    assert "--force" in run("template", "t.xlsx").stderr
    assert (run("convert", "ten_bar", "t.xlsx").exit_code, Path("t.xlsx").read_text()) == (2, "mine")
    assert run("template", "t.xlsx", "--force", "--example", "ten_bar").exit_code == 0
    assert "overwrite the input" in run("convert", "t.xlsx", "./t.xlsx", "--force").stderr
    assert "must end in" in run("convert", "t.xlsx", "t.csv").stderr
    assert "could not be written" in run("convert", "t.xlsx", "nowhere/t.json").stderr
    Path("t.xlsx").rename("results.xlsx")
    assert "overwrite the model" in run("design", "results.xlsx", "--out", ".").stderr


def test_a_failed_write_leaves_the_old_file(run, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    Path("a.json").write_text("mine")
    monkeypatch.setattr(writing.os, "fsync", full)
    assert "No space left" in run("convert", "ten_bar", "a.json", "--force").stderr
    assert [(path.name, path.read_text()) for path in Path().iterdir()] == [("a.json", "mine")]


def test_a_locked_workbook_does_not_lose_the_design(run, monkeypatch):
    replace = Path.replace

    def locked(self, target):
        if Path(target).name == "results.xlsx":
            raise PermissionError(13, "Permission denied")
        return replace(self, target)

    monkeypatch.setattr(Path, "replace", locked)
    done = run("design", tie(50), "--out", "out")
    assert (done.exit_code, "results_2.xlsx" in done.stderr) == (0, True)
    assert {"design.json", "result.json", "results_2.xlsx"} <= {path.name for path in Path("out").iterdir()}


def table(book, title):
    header, *rows = book[title].values
    return [dict(zip(header, row, strict=True)) for row in rows]


def test_results_workbook_agrees_with_the_result(run):
    result = json.loads(run("design", builtin("portal_frame"), "--json", "--out", "out").stdout)
    book, cases = openpyxl.load_workbook("out/results.xlsx"), result["cases"]
    assert dict(book["Summary"].values)["status"] == "feasible"
    assert [row["mass [kg]"] for row in table(book, "Sections")][::2] == [
        result["sections"]["columns"]["mass"],
        result["mass"],
    ]
    assert [row["utilization"] for row in table(book, "Limits")] == [row["utilization"] for row in result["limits"]]
    assert book["Limits"]["E2"].fill.start_color.rgb != book["Limits"]["E3"].fill.start_color.rgb
    for row in table(book, "Reactions"):
        assert row["fy [kN]"] == cases[row["case"]]["reactions"][row["node"]]["fy"]
        assert (row["kind"] == "combination") == ("-" in row["case"])
    for row in table(book, "End forces"):
        assert row["mz [kN·m]"] == cases[row["case"]]["elements"][row["element"]]["end_forces"][row["end"]]["mz"]
    moments = [case["elements"]["left"]["moment_major"] for name, case in cases.items() if "-" in name]
    assert table(book, "Envelope")[0]["moment major [kN·m]"] == max(moments)
    assert len(table(book, "Displacements")) == 5 * 7


def test_users_text_stays_text_in_cells(run):
    run("convert", odd_ids_model(), "odd.xlsx")
    run("analyze", "odd.xlsx", "--out", "out")
    for name, sheet in (("odd.xlsx", "Nodes"), ("out/results.xlsx", "Displacements")):
        book = openpyxl.load_workbook(name)
        assert [cell.value for cell in book[sheet]["A"][1:]] == ODD_IDS
        assert {cell.data_type for sheet in book for row in sheet for cell in row} == {"s", "n"}


def test_saved_by_libreoffice(run, program, tmp_path):
    run("convert", "portal_frame", "frame.xlsx")
    run("convert", odd_ids_model(), "odd.xlsx")
    book = openpyxl.load_workbook("frame.xlsx")
    book["Nodes"]["B4"], book["Nodes"]["B2"], book["Nodes"]["D2"] = "=B5/2", "=1-1", '=IF(B2>1,1,"")'
    book.save("frame.xlsx")
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = [program("soffice"), profile, "--headless", "--convert-to", "xlsx", "--outdir", "saved"]
    subprocess.run([*command, "frame.xlsx", "odd.xlsx"], check=True, capture_output=True, timeout=180)
    assert structopt.load("saved/frame.xlsx") == structopt.load("portal_frame")
    assert structopt.load("saved/odd.xlsx") == structopt.load("odd.xlsx")
