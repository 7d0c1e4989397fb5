"""Published worked examples, by the rules alone and as models. Each entry of steel_examples.json names its source."""

import json
import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from steel import ASD, EN, LRFD, end_moments, member, ratio_of, squeeze, worked
from structopt._codes.aisc import Aisc
from structopt._codes.aisc.strength import Method
from structopt._codes.eurocode import Eurocode
from structopt._codes.eurocode.settings import Settings
from structopt._codes.eurocode.twist_modes import span_c1
from structopt._codes.inputs import Actions, MomentDiagram, SteelSection
from structopt._codes.moment_samples import POINTS
from structopt._sections.families import FAMILIES

EXAMPLES = {row["id"]: row for row in json.loads((Path(__file__).parent / "steel_examples.json").read_text())}
PARABOLA = 4 * (POINTS * (1 - POINTS))[:, None]
WITHIN = 0.002
# To kip and in, or to N and mm.
UNITS = {
    "ft": 12,
    "kip-ft": 12,
    "kN": 1e3,
    "kNm": 1e6,
    "m": 1e3,
    "cm": 10,
    "cm2": 1e2,
    "cm3": 1e3,
    "cm4": 1e4,
    "cm6": 1e6,
}


def number(value):
    if not isinstance(value, str) or not value.lstrip("-")[0].isdigit() or " " not in value:
        return value
    amount, unit = value.split()
    return float(amount) * UNITS.get(unit, 1)


def values_of(name, part):
    return {key: number(value) for key, value in EXAMPLES[name][part].items()}


def as_numbers(record):
    return replace(
        record, **{key: np.float64(value) for key, value in vars(record).items() if type(value) in (int, float)}
    )


def aisc_section(name):
    given = {"A": 1, "rx": 1, "ry": 1, "Zx": 1, "Sx": 1, "J": 1, "t": 1} | values_of(name, "inputs")
    common = {
        "area": given["A"],
        "i_major": given["A"] * given["rx"] ** 2,
        "i_minor": given["A"] * given["ry"] ** 2,
        "w_major": given["Sx"],
        "z_major": given["Zx"],
        "w_minor": given.get("Sy", 1),
        "z_minor": given.get("Zy", 1),
        "j": given["J"],
        "E": given["E"],
        "G": 11200,
        "fy": number(EXAMPLES[name]["fy"]),
        "fu": given.get("fu", 0),
    }
    t = given["t"]
    if given["shape"] == "CHS":
        return SteelSection(
            FAMILIES["pipe"], h=10.75, b=10.75, tw=10.75 / given["D_t"], tf=10.75 / given["D_t"], **common
        )
    if given["shape"] == "RHS":
        sides = {"h": (given["h_t"] + 3) * t, "b": (given["b_t"] + 3) * t}
        return SteelSection(FAMILIES["box"], np.True_, tw=t, tf=t, fillet=2 * t, **sides, **common)
    given = {"d": 9, "bf": 5, "tw": 1, "tf": 1, "k_des": 1, "rts": 1} | given
    plates = {"h": given["d"], "b": given["bf"], "tw": given["tw"], "tf": given["tf"]}
    warping = (given["rts"] ** 2 * given["Sx"]) ** 2 / common["i_minor"]
    return SteelSection(FAMILIES["I"], np.True_, fillet=given["k_des"] - given["tf"], cw=warping, **plates, **common)


def aisc_steps(name, is_asd, **changes):
    given = values_of(name, "inputs")
    pull = given.get("Pa" if is_asd else "Pu", 0)
    peak, *quarters = given.get("M_max_A_B_C", [0] * 4)
    actions = Actions(
        compression=0 if pull else 1,
        member_compression=0 if pull else 1,
        tension=pull or 1,
        least_tension=pull,
        moment_major=given.get("Max" if is_asd else "Mux", 1),
        moment_minor=given.get("May" if is_asd else "Muy", 0),
        length=1,
        buckling_major=given.get("Lcx", 1),
        buckling_minor=given.get("Lcy", 1),
        unbraced=given.get("Lb", 0),
        cb=given.get("Cb", 1),
        net_area_ratio=given.get("Ae_over_Ag", 1),
        segment_diagram=MomentDiagram(0, *quarters, 0, peak),
    )
    return worked(Aisc(Method(is_asd)), as_numbers(aisc_section(name)), as_numbers(replace(actions, **changes)))


H1 = "axial force and bending"
AISC_STEPS = {
    "phi_Pn_yield": "Tc,y",
    "Pn_yield_over_Omega": "Tc,y",
    "Pn_rupture": "Tn,u",
    "phi_Pn_rupture": "Tc,u",
    "Pn_rupture_over_Omega": "Tc,u",
    "Mp": "Mp",
    "Mnx": f"{H1}: Mnx",
    "phi_Mnx": f"{H1}: Mcx",
    "Mnx_over_Omega": f"{H1}: Mcx",
    "phi_Mny": f"{H1}: Mcy",
    "Vn": "Vn",
    "phi_Vn": "Vc",
    "Vn_over_Omega": "Vc",
    "Cb_modified": "Cb,t",
    "Cb_from_diagram": "Cb",
    "ratio_LRFD": f"{H1}: ratio",
    "ratio_ASD": f"{H1}: ratio",
}


@pytest.mark.parametrize("name", [name for name in EXAMPLES if name.startswith("aisc")])
def test_aisc_example(name):
    axis = "x" if name == "aisc-comp-pipe" else "y"
    symbols = AISC_STEPS | {key: f"{key},{axis}" for key in ("Fe", "Fn", "Ae", "Pn")}
    symbols |= {"phi_Pn": "Tc,y" if "tension" in name else f"Pc,{axis}", "Pn_over_Omega": f"Pc,{axis}"}
    symbols |= {key: f"{key},x" if "hss" in name else key for key in ("Lp", "Lr")}
    for key, expected in values_of(name, "expected").items():
        steps = aisc_steps(name, "Omega" in key or "ASD" in key, **({"cb": 0} if key == "Cb_from_diagram" else {}))
        assert steps[symbols[key]] == pytest.approx(expected, rel=WITHIN), key


def eurocode_steps(name, **changes):
    given = dict.fromkeys(("Iy", "Iz", "It", "Iw", "Wpl_y", "Wpl_z"), 1e9) | values_of(name, "inputs")
    section = SteelSection(
        FAMILIES["I"],
        np.True_,
        **{key: given[key] for key in ("h", "b", "tw", "tf", "E")},
        fillet=given["r"],
        area=given["A"],
        i_major=given["Iy"],
        i_minor=given["Iz"],
        w_major=0.9 * given["Wpl_y"],
        w_minor=0.65 * given["Wpl_z"],
        z_major=given["Wpl_y"],
        z_minor=given["Wpl_z"],
        j=given["It"],
        cw=given["Iw"],
        G=given.get("G", 81000),
        fy=number(EXAMPLES[name]["fy"]),
        fu=given.get("fu", 0),
    )
    push = given.get("N_Ed", 1e6 * ("Lcr_y" in given))
    major, minor = given.get("My_Ed", 0 if push else 1e6), given.get("Mz_Ed", 0)
    actions = Actions(
        **dict.fromkeys(("compression", "member_compression"), push),
        **dict.fromkeys(("moment_major", "member_major", "major_here"), major),
        **dict.fromkeys(("moment_minor", "member_minor", "minor_here"), minor),
        **dict.fromkeys(("buckling_minor", "buckling_torsion"), given.get("Lcr_z", 1)),
        axial_here=-push,
        length=1,
        buckling_major=given.get("Lcr_y", 1),
        unbraced=given.get("L_LT", 0),
        cb=0 if "C2" in given else given.get("C1", 0),
        net_area_ratio=given.get("A_net", given["A"]) / given["A"],
        segment_diagram=MomentDiagram(*(major * np.array([0, 0.75, 1, 0.75, 0, 1]))),
        segment_samples=PARABOLA,
        c1=span_c1(PARABOLA),
    )
    settings = Settings(
        ltb_method=given.get("ltb_method", "6.3.2.3"),
        modify_ltb="kc" in given,
        load_height="top" if "zg" in given else "center",
    )
    return worked(Eurocode(settings), as_numbers(section), as_numbers(replace(actions, **changes)))


EUROCODE_STEPS = {
    "lambda_y": "λy",
    "lambda_z": "λz",
    "chi_y": "χy",
    "chi_z": "χz",
    "lambda_LT": "λLT",
    "chi_LT_mod": "χLT",
    "Mc_y_Rd": "Mpl,y,Rd",
    "Av": "Av,z",
    "Vpl_Rd": "Vpl,z,Rd",
    "Mcr_uniform": "Mcr",
    "eq_6_41": "(6.41)",
}


@pytest.mark.parametrize("name", [name for name in EXAMPLES if name.startswith("en")])
def test_eurocode_example(name):
    for key, expected in values_of(name, "expected").items():
        steps = eurocode_steps(name, **({"cb": 1} if key == "Mcr_uniform" else {}))
        steps["Nt,Rd"] = min(steps["Npl,Rd"], steps.get("Nu,Rd", math.inf))
        steps["Nb,Rd"] = min(steps["Nb,y,Rd"], steps["Nb,z,Rd"])
        steps["chi,LT"] = steps.get("χLT,0", steps.get("χLT"))
        assert steps[EUROCODE_STEPS.get(key, key.replace("_", ","))] == pytest.approx(expected, rel=WITHIN), key


def posed(name, span, loads, code, columns=None, **options):
    """With the catalogue's own properties, and the example's material."""
    example = EXAMPLES[name]
    material = {key: example["inputs"][key] for key in ("E", "G", "fu") if key in example["inputs"]}
    material |= {"fy": example["fy"], "density": 1}
    return member(example["section"], span, loads, code, columns, material=material, **options)


def uniform(span, moment, axis="wy"):
    return {axis: -8 * moment / span**2}


BRACED = {"unbraced": 0}
# The span, the loads for a demand of 100, the member's columns, and the resistances by LRFD and by ASD.
AISC_MODELS = {
    "aisc-tension": (25, [squeeze(-100)], {"net_area_ratio": 0.7016}, "phi_Pn_rupture", "Pn_rupture_over_Omega"),
    "aisc-comp-slender-hss": (30, [squeeze(100)], {"k_major": 0.8, "k_minor": 0.8}, "phi_Pn", "Pn_over_Omega"),
    "aisc-comp-pipe": (30, [squeeze(100)], {"unbraced": 15}, "phi_Pn", "Pn_over_Omega"),
    "aisc-bend-plastic": (35, [uniform(35, 100)], BRACED, "phi_Mnx", "Mnx_over_Omega"),
    "aisc-ltb-inelastic": (35.1, [uniform(35.1, 100)], {"unbraced": 11.7, "cb": 1.01}, "phi_Mnx", "Mnx_over_Omega"),
    "aisc-bend-noncompact-flange": (40, [uniform(40, 100)], BRACED, "phi_Mnx", "Mnx_over_Omega"),
    "aisc-bend-hss-noncompact": (21, [uniform(21, 100)], {}, "phi_Mnx", "Mnx_over_Omega"),
    "aisc-shear": (2, [{"wy": -100}], BRACED, "phi_Vn", "Vn_over_Omega"),
}


@pytest.mark.parametrize("name", AISC_MODELS)
def test_aisc_example_as_a_model(name):
    span, loads, columns, *keys = AISC_MODELS[name]
    for code, key in zip((LRFD, ASD), keys, strict=True):
        expected = float(EXAMPLES[name]["expected"][key].split()[0])
        assert 100 / ratio_of(posed(name, span, loads, code, columns)) == pytest.approx(expected, rel=WITHIN)


@pytest.mark.parametrize(("code", "forces"), [(LRFD, (174, 192, 67.6)), (ASD, (116, 128, 45.1))])
def test_tension_and_biaxial_bending_as_a_model(code, forces, run, tmp_path):
    loads = [squeeze(-forces[0]), uniform(30, forces[1], "wz"), uniform(30, forces[2])]
    path = tmp_path / "member.json"
    path.write_text(json.dumps(posed("aisc-tension-biaxial", 30, loads, code, {"cb": 1.14}, space=True)))
    limit = json.loads(run("analyze", path, "--json").stdout)["limits"][0]
    expected = EXAMPLES["aisc-tension-biaxial"]["expected"][f"ratio_{code.split()[-1]}"]
    assert (limit["clause"], limit["utilization"]) == ("H1", pytest.approx(expected, rel=WITHIN))


EUROCODE_MODELS = [
    ("en-tension", 4, [squeeze(-100)], {"net_area_ratio": 4661 / 6260}, {}, "Nt_Rd"),
    ("en-comp-heb", 8, [squeeze(100)], {"k_minor": 0.7}, {}, "Nb_Rd"),
    ("en-comp-class4", 8.504, [squeeze(100)], {"unbraced": 1.936}, {}, "Nb_Rd"),
    ("en-bend-shear", 6, [uniform(6, 100)], BRACED, {}, "Mc_y_Rd"),
    ("en-bend-shear", 0.4, [{"wy": -500}], BRACED, {}, "Vpl_Rd"),
    (
        "en-ltb-general",
        3.75,
        [uniform(3.75, 150), *end_moments(-50, -50)],
        {"cb": 1.194},
        {"ltb_method": "6.3.2.2"},
        "Mb_Rd",
    ),
    ("en-ltb-slender", 5.7, [uniform(5.7, 100)], {}, {"modify_ltb": True, "load_height": "top"}, "Mb_Rd"),
]


@pytest.mark.parametrize(("name", "span", "loads", "columns", "options", "key"), EUROCODE_MODELS)
def test_eurocode_example_as_a_model(name, span, loads, columns, options, key):
    expected = float(EXAMPLES[name]["expected"][key].split()[0])
    assert 100 / ratio_of(posed(name, span, loads, EN, columns, **options)) == pytest.approx(expected, rel=WITHIN)


def test_biaxial_cross_section_as_a_model():
    """Moments that bring (6.41) to 1, in double curvature so that 6.3.3 stays below it."""
    expected = values_of("en-section-biaxial", "expected")
    beta = 5 * 1500e3 / expected["Npl_Rd"]
    major, minor = 0.8 * expected["MN_y_Rd"] / 1e6, 0.36 ** (1 / beta) * expected["MN_z_Rd"] / 1e6
    loads = [squeeze(1500), *end_moments(major, -major, "my"), *end_moments(minor, -minor)]
    data = posed("en-section-biaxial", 1.4, loads, EN, BRACED, space=True)
    # The catalogue's has the larger root radius of another mill.
    plates = {key: EXAMPLES["en-section-biaxial"]["inputs"][key] for key in ("h", "b", "tw", "tf", "r")}
    data["profiles"] = [{"id": "UC 254x254x89", "shape": "I", **plates}]
    assert ratio_of(data) == pytest.approx(1, rel=WITHIN)
