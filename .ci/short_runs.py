"""The main job, a workbook and both steel codes, through the installed command. It needs none of the test tools."""

import json
import math
import subprocess
import sys
from pathlib import Path

MODELS = Path(sys.argv[1]) / "models"
TEN_BAR_OPTIMUM = 5060.85


def structopt(*arguments):
    """The result that a command saves. A warning would mean that some file could not be made."""
    command = [sys.executable, "-m", "structopt", *map(str, arguments), "--out", "results"]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0 and "warning" not in done.stderr.lower(), f"{arguments}\n{done.stdout}{done.stderr}"
    return json.loads(Path("results/result.json").read_text(encoding="utf-8"))


assert math.isclose(structopt("design", MODELS / "ten_bar.json")["mass"], TEN_BAR_OPTIMUM, rel_tol=1e-5)
assert structopt("analyze", MODELS / "ten_bar.xlsx")["status"] == "feasible"
assert structopt("design", MODELS / "portal_shed.json", "--method", "sqp")["code_checks"]
assert structopt("analyze", MODELS / "moment_frame.json")["code_checks"]
in_other_units = json.loads((MODELS / "canopy.json").read_text(encoding="utf-8"))
in_other_units["materials"][0]["E"] = "210 GPa"
Path("units.json").write_text(json.dumps(in_other_units), encoding="utf-8")
assert structopt("analyze", "units.json")["status"] == "feasible"
print("The lowest versions work.")
