"""Designs that are only just feasible, since a fault hides behind any margin. Only this file calls structopt."""

import structopt
from collapse_study.families import build
from collapse_study.mesh import Row
from collapse_study.sections import dimensions
from collapse_study.sketch import is_continuous

# One short search is enough: any design that is called feasible must stand, whether or not it is the lightest.
SEARCH = {"method": "sqp", "max_analyses": 120}
CONTINUOUS_SEARCH = {"method": "sqp", "max_analyses": 60}
# The ranges stop short of plates of 40 mm, above which a grade is weaker.
RANGES = {
    "pipe": {"d": (20, 500), "t": (2, 25)},
    "box": {"b": (40, 400), "h": (40, 400), "t": (2.5, 18)},
    "I": {"h": (80, 900), "b": (50, 450), "tw": (4, 25), "tf": (5, 38)},
}
HEADROOM = 1.05  # a welded I lacks the fillets of its profile
SMALLEST_SCALE, SCALE_TOLERANCE = 0.5, 0.004


def design(family: str, seed: int) -> tuple[structopt.Result, bool]:
    """The result, and whether a continuous search ended infeasible, so that its start was taken in its place."""
    result = structopt.design(build(family, seed), **SEARCH)
    if not is_continuous(seed):
        return result, False
    model = _set_free(result.model.to_dict())
    result = structopt.design(model, **CONTINUOUS_SEARCH)
    is_from_start = result.status != "feasible"
    if is_from_start:
        result = structopt.analyze(model)
    for index in range(len(model["sections"])) if result.status == "feasible" else ():
        result = _shrink(result, index)
    return result, is_from_start


def _set_free(model: Row) -> Row:
    """Each profile becomes a section of the same shape, whose dimensions vary from there."""
    sections = []
    for row in model["sections"]:
        sizes = dimensions(row["profile"])
        section = {"id": row["id"], "material": row["material"], "shape": sizes["shape"]}
        for key, (low, high) in RANGES[sizes["shape"]].items():
            section[key] = {"min": low, "max": high, "start": min(max(HEADROOM * sizes[key], low), high)}
        if sizes["shape"] == "pipe":
            section["hot_finished"] = True  # the most favourable buckling curve
        sections.append(section)
    return model | {"sections": sections}


def _shrink(result: structopt.Result, index: int) -> structopt.Result:
    """Scale one section down, by bisection, for as long as `analyze` calls the design feasible."""
    model = result.model.to_dict()
    section = model["sections"][index]
    failing, passing = SMALLEST_SCALE, 1.0
    scale = 1 - SCALE_TOLERANCE / 2  # a search that converged leaves nothing to take, which one trial shows
    while passing - failing > SCALE_TOLERANCE:
        model["sections"][index] = section | {key: scale * section[key] for key in RANGES[section["shape"]]}
        trial = structopt.analyze(model)
        if trial.status == "feasible":
            result, passing = trial, scale
        else:
            failing = scale
        scale = (failing + passing) / 2
    return result
