"""Valid models that between them use every feature of the format."""

from hypothesis import strategies as st

AWKWARD = ["NA", "007", "1e3", "=A1", "a, b", 'say "x"', "x;y", "_x000D_", "a\rb", "TRUE", "id", "notes", "-1", "min"]
# Names that the workbook gives a meaning to.
AWKWARD += ["set", "last"]
ids = st.sampled_from(AWKWARD) | st.text(st.characters(codec="utf-8"), min_size=1, max_size=6).map(str.strip).filter(
    bool
)
numbers = st.floats(-1e6, 1e6)
sizes = st.floats(1e-6, 1e6)
fractions = st.floats(0, 1)


def row(required=None, **optional):
    return st.fixed_dictionaries(required or {}, optional=optional)


def fixed(**values):
    return {name: value if isinstance(value, st.SearchStrategy) else st.just(value) for name, value in values.items()}


def variable(low, high):
    middle = (low + high) / 2
    span = row(
        fixed(min=st.floats(low, middle), max=st.floats(middle, high)), start=st.just(middle), step=st.floats(0.01, 9)
    )
    return st.floats(low, high) | span | row(fixed(values=st.lists(st.floats(low, high), min_size=1, max_size=4)))


def some(names):
    return st.lists(st.sampled_from(names), min_size=1, max_size=3)


@st.composite
def buildings(draw):
    """A square of beams on four legs, with every table and column for buildings."""
    names = draw(st.lists(ids, min_size=12, max_size=12, unique=True))
    a, b, c, d, floor, deep, dead, live, inner, outer, own_set, height = names
    up = draw(st.sampled_from(["y", "z"]))
    across = "z" if up == "y" else "y"
    plan = {a: (0, 0), b: (6, 0), c: (6, 6), d: (0, 6)}
    top = {"parameter": height}
    nodes = [{"id": name, "x": x, across: far, up: top} for name, (x, far) in plan.items()]
    nodes += [{"id": f"foot of {name}", "x": x, across: far, up: 0} for name, (x, far) in plan.items()]
    stiffness = st.just(0) | sizes
    end = row(my=stiffness, mz=stiffness, mx=sizes, fx=sizes, fy=sizes, fz=sizes)
    arm = st.lists(st.floats(-0.1, 0.1), min_size=3, max_size=3)
    share = st.floats(0.05, 0.3)
    ends = [
        row(releases=row(start=end, end=end)),
        row(offsets=row(start=arm, end=arm)),
        row(haunches=row(start=share, end=share)),
        row(section_end=st.just(deep)),
    ]
    edges = zip((a, b, c, d), (b, c, d, a), ends, strict=True)
    elements = [{"id": start, "start": start, "end": to, "section": floor, **draw(more)} for start, to, more in edges]
    elements += [{"id": f"leg of {name}", "start": f"foot of {name}", "end": name, "section": floor} for name in plan]
    turned = row(lifts=st.booleans(), axes=st.just({"x": [0.6, 0.8, 0], "y": [-0.8, 0.6, 0]}))
    supports = [{"node": f"foot of {name}", "fix": "fixed"} for name in plan]
    supports[1] |= {"fix": "pinned", **draw(turned)}
    shape = {"material": "steel", "shape": "I", "b": 0.2, "tw": 0.01, "tf": 0.01}
    level = row(fixed(id=floor, level=top)) | row(fixed(id=floor, nodes=[a, b, c]))
    span = st.sampled_from(["x", across, "both"])
    pressure = row(fixed(case=live, panel=floor, pz=numbers), px=numbers, py=numbers, axes=st.just("local"))
    live_case = row(fixed(id=live, kind="live"), group=ids, category=st.just("B"), pattern=st.just(False))
    annex = row(gamma_g=st.floats(1, 2), xi=st.floats(0.5, 1), psi0=st.dictionaries(st.just(live), fractions))
    standard = row() | row(fixed(standard="EN 1990 6.10a/b"), standard_factors=annex)
    return draw(standard) | {
        "units": {"length": "m", "force": "kN", "mass": "kg"},
        "up": up,
        "materials": [{"id": "steel", "grade": "S355"}],
        "sections": [{"id": floor, "h": 0.3, **shape}, {"id": deep, "h": 0.5, **shape}],
        "parameters": [{"id": height, "value": 3}],
        "nodes": nodes,
        "supports": supports,
        "elements": elements,
        "diaphragms": [draw(level)],
        "panels": [
            draw(row(fixed(id=floor, nodes=list(plan), span=span), sections=st.just([floor]), restrains=st.booleans()))
        ],
        "load_cases": [{"id": dead, "kind": "dead"}, draw(live_case)],
        "loads": [
            draw(row(fixed(case=dead, node=f"foot of {a}", drx=numbers), dry=numbers, drz=numbers)),
            draw(pressure),
        ],
        "combinations": [
            draw(row(fixed(id=outer, factors=row({inner: sizes})), set=st.just("strength"))),
            {"id": inner, "set": own_set, "factors": {dead: 1, live: draw(sizes)}},
        ],
        "limits": [{"type": "drift", "ratio": 300, "cases": draw(some([own_set, "*", inner]))}],
    }


@st.composite
def models(draw):
    a, b, c, first, second, steel, dead, live, both, span = draw(st.lists(ids, min_size=10, max_size=10, unique=True))
    link = row(fixed(parameter=span), scale=st.floats(0.5, 2), offset=fractions)
    outer, wall = variable(1, 2), variable(0.01, 0.2)
    shapes = st.one_of(
        row(fixed(shape="I", h=outer, b=outer, tw=wall, tf=wall)),
        row(fixed(shape="pipe", d=outer, t=wall)),
        row(fixed(shape="general", **dict.fromkeys(["area", "i_major", "i_minor", "j"], sizes)), w_major=sizes),
        row(fixed(profile=st.just("IPE 300") | row(fixed(values=some(["W14X*", "HE 300 B", "CHS 244.5x10"]))))),
    )
    ramp = numbers | st.lists(numbers, min_size=2, max_size=2)
    case = st.sampled_from([dead, live])
    loads = st.one_of(
        row(fixed(case=case, node=b, fx=numbers), mz=numbers),
        row(fixed(case=case, element=first, wz=ramp), wx=ramp, to=st.just(0.9), **{"from": st.floats(0, 0.5)}),
        row(fixed(case=case, element=first, at=fractions, my=numbers), axes=st.just("local")),
        row(fixed(case=case, element=second, temperature=numbers)),
        row(fixed(case=case, node=a, dz=numbers)),
    )
    limits = st.one_of(
        row(
            fixed(type="stress", tension=sizes, compression=sizes),
            sections=some([first, second]),
            cases=some([both, dead]),
        ),
        row(fixed(type="displacement", max=sizes), nodes=some([a, b, c]), directions=some(["x", "z"])),
        row(fixed(type="deflection", ratio=st.floats(1, 1e3)), elements=some([first, second])),
        row(fixed(type="proportion", ratio="b/h", min=sizes)),
        row(fixed(type="frequency", mode=st.integers(1, 5), min=sizes)),
        row(
            fixed(type="code", code="EN 1993-1-1"),
            ltb_method=st.just("6.3.2.2"),
            modify_ltb=st.booleans(),
            gamma_m1=sizes,
        ),
    )
    member = {
        "k_major": sizes,
        "unbraced": fractions,
        "unbraced_top": fractions,
        "cb": sizes,
        "cantilever": st.just("end"),
    }
    beam = {"hinges": st.lists(st.sampled_from(["start", "end"]), max_size=2), "roll": numbers, "member": ids, **member}
    springs = row(
        fixed(node=c, springs=row(fixed(z=sizes), rx=sizes)), fix=st.lists(st.sampled_from(["x", "ry"]), max_size=2)
    )
    tables = {
        "materials": [
            row(
                fixed(id=steel, E=sizes, density=sizes, alpha=numbers, cost=sizes, carbon=sizes),
                nu=st.floats(0, 0.5),
                grade=st.just("S355"),
            )
        ],
        "sections": [
            shapes.map(lambda shape: {"id": first, "material": steel, **shape}),
            row(fixed(id=second, material=steel, shape="bar", area=outer), inertia_factor=sizes),
        ],
        "profiles": [row(fixed(id=ids, shape="circle", d=sizes))],
        "parameters": [row(fixed(id=span, value=variable(3, 9)))],
        "nodes": [
            row(fixed(id=a, x=0, y=0, z=0)),
            row(fixed(id=b, x=link, y=0, z=0)),
            row(fixed(id=c, x=1, y=numbers, z=link)),
        ],
        "supports": [row(fixed(node=a, fix=st.sampled_from(["pinned", "fixed", ["z"]]))), springs],
        "elements": [
            row(fixed(id=first, start=a, end=b, section=first), **beam),
            row(fixed(id=second, start=b, end=c, section=second), type=st.sampled_from(["truss", "tension"])),
        ],
        "loads": [row(fixed(case=name, self_weight=numbers)) for name in (dead, live)] + [loads] * 3,
        "combinations": [row(fixed(id=both, factors=st.dictionaries(case, numbers, min_size=1)))],
        "masses": [row(fixed(node=b, mass=sizes))],
        "limits": [limits] * 3,
    }
    settings = row(
        fixed(units=row(fixed(length="mm", force="kN", mass="t"), stress=st.just("MPa"), section=st.just("in"))),
        name=ids,
        description=st.text(st.characters(codec="utf-8")),
        objective=st.sampled_from(["mass", "cost", "carbon"]),
        analysis=row(second_order=st.booleans(), mass_from=st.dictionaries(case, fractions)),
        search=row(method=st.just("ihs"), seed=st.integers(0, 2**70), hmcr=fractions, time_limit=sizes),
    )
    return draw(settings) | {name: [draw(part) for part in rows] for name, rows in tables.items()}
