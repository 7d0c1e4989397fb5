"""Shear (chapter G), with no stiffeners."""

from structopt._codes.aisc.strength import Method, flange_slenderness, web_height, web_slenderness, yield_slenderness
from structopt._codes.inputs import Actions, Ratio, SteelSection
from structopt._codes.terms import Value, greatest, least, named, root, where


def shear_ratios(section: SteelSection, actions: Actions, method: Method) -> list[Ratio]:
    fy, major, minor = section.fy, actions.shear_major, actions.shear_minor

    def ratio(title: str, clause: str, demand: Value, nominal: Value, *factors: Value) -> Ratio:
        return Ratio(title, clause, demand / method.available("Vc", named("Vn", nominal, "force"), "force", *factors))

    if section.kind == "I":
        s, web = yield_slenderness(section), web_slenderness(section)
        is_stocky = section.is_rolled & (web <= 2.24 * s)
        share = named("Cv1", least(1, 1.1 * root(5.34) * s / web), note="G2.1(b), kv = 5.34")
        factors = named("φv", where(is_stocky, 1.0, 0.9)), named("Ωv", where(is_stocky, 1.5, 1.67))
        flanges = 1.2 * fy * section.b * section.tf * _buckling_share(section, flange_slenderness(section), 1.2)
        return [
            ratio("shear in the web", "G2.1", major, 0.6 * fy * section.h * section.tw * share, *factors),
            ratio("shear in the flanges", "G6", minor, flanges),
        ]
    if section.kind == "box":
        return [
            ratio(
                title, "G4", demand, 1.2 * fy * web_height(one) * one.tw * _buckling_share(one, web_slenderness(one), 5)
            )
            for title, demand, one in (
                ("shear along the depth", major, section),
                ("shear along the width", minor, section.turned()),
            )
        ]
    both = named("Vr", root(major**2 + minor**2), "force")
    if section.kind == "pipe":
        slenderness = named("D/t", section.h / section.tw)
        short = 1.6 * section.E / (root(actions.length / section.h) * slenderness**1.25)
        stress = named("Fcr", least(0.6 * fy, greatest(short, 0.78 * section.E / slenderness**1.5)), "stress", "G5-2")
        return [ratio("shear", "G5", both, stress * section.area / 2)]
    peak = 1.5 if section.kind == "rectangle" else 4 / 3
    return [ratio("shear", "peak elastic stress", both, 0.6 * fy * section.area / peak)]


def _buckling_share(section: SteelSection, slenderness: Value, kv: float) -> Value:
    w = named("w", root(kv * section.E / section.fy), note=f"kv = {kv}")
    share = where(slenderness <= 1.37 * w, least(1, 1.1 * w / slenderness), 1.51 * w**2 / slenderness**2)
    return named("Cv2", share, note="G2.2")
