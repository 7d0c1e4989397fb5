"""Seeded trusses of listed bars, with what an independent solver says of every design."""

from itertools import product

import numpy as np

from builders import E, bar, model


def fan(seed, bars=5, options=6):
    """Bars from the ground to one node. Returns the model, every design, its mass, and whether it passes."""
    random = np.random.default_rng(seed)
    feet = np.column_stack([np.sort(random.uniform(-5, 5, bars)), -random.uniform(1, 4, bars)])
    loads = random.uniform(-100, 100, (2, 2))
    areas = np.sort(random.uniform(0.5, 12, options)) * 1e-4
    sway = random.uniform(1e-3, 4e-3)
    length = np.linalg.norm(feet, axis=1)
    nodes = {"T": (0, 0), **{f"f{i}": tuple(foot) for i, foot in enumerate(feet.tolist())}}
    data = model(
        nodes,
        [(f"f{i}-T", {"section": f"s{i}"}) for i in range(bars)],
        {f"f{i}": "pinned" for i in range(bars)},
        [{"case": str(i), "node": "T", "fx": fx, "fy": fy} for i, (fx, fy) in enumerate(loads.tolist())],
        sections=[{"id": f"s{i}", "material": "steel", **bar({"values": areas.tolist()})} for i in range(bars)],
        limits=[{"type": "stress", "tension": 2e5, "compression": 1.2e5}, {"type": "displacement", "max": sway}],
    )
    designs = np.array(list(product(areas, repeat=bars)))
    along = -feet / length[:, None]
    moves = np.linalg.solve(np.einsum("de,ei,ej->dij", E * designs / length, along, along), loads.T)
    stress = E * (along @ moves) / length[:, None]
    passes = ((stress <= 2e5) & (stress >= -1.2e5)).all(axis=(1, 2)) & (np.abs(moves) <= sway).all(axis=(1, 2))
    return data, designs, 7850 * designs @ length, passes


def size_counts(designs):
    """(designs,) how many different values each has."""
    return 1 + (np.diff(np.sort(designs), axis=1) > 0).sum(axis=1)


def warren(seed, bays):
    """A determinate truss of 4 × bays − 1 bars with uneven bays and loads, and no sections yet.

    Returns the model, and each bar's length and forces (cases, bars), from the equilibrium of the joints.
    """
    random = np.random.default_rng(seed)
    along = np.append(0, np.cumsum(random.uniform(1.5, 2.5, bays)))
    nodes = {f"b{i}": (x, 0.0) for i, x in enumerate(along.tolist())}
    nodes |= {f"t{i}": (x, random.uniform(2, 3)) for i, x in enumerate(((along[1:] + along[:-1]) / 2).tolist())}
    bars = [name for i in range(bays) for name in (f"b{i}-b{i + 1}", f"b{i}-t{i}", f"t{i}-b{i + 1}")]
    bars += [f"t{i}-t{i + 1}" for i in range(bays - 1)]
    at_top = random.uniform(-1, 0.3, (2, bays)) * 1500 / bays**2
    loads = [{"case": str(case), "node": f"t{i}", "fy": fy} for (case, i), fy in np.ndenumerate(at_top)]
    data = model(nodes, [(name, {"type": "truss"}) for name in bars], {"b0": "pinned", f"b{bays}": ["y"]}, loads)

    number = {name: place for place, name in enumerate(nodes)}
    matrix = np.zeros((2 * len(nodes), len(bars) + 3))
    lengths = np.zeros(len(bars))
    for place, name in enumerate(bars):
        start, end = name.split("-")
        chord = np.subtract(nodes[end], nodes[start])
        lengths[place] = np.linalg.norm(chord)
        matrix[2 * number[start] : 2 * number[start] + 2, place] = chord / lengths[place]
        matrix[2 * number[end] : 2 * number[end] + 2, place] = -chord / lengths[place]
    matrix[[0, 1, 2 * bays + 1], len(bars) + np.arange(3)] = 1
    applied = np.zeros((2 * len(nodes), 2))
    applied[2 * bays + 3 :: 2] = at_top.T
    return data, lengths, np.linalg.solve(matrix, -applied)[: len(bars)].T


def lightest_by_runs(needed, lengths, most):
    """The least Σ area × length with at most so many areas, each bar having at least what it needs.

    In the order of their needs, the bars of one size are a run, so dynamic programming is exact.
    """
    order = np.argsort(needed)
    needed = needed[order]
    before = np.append(0, np.cumsum(lengths[order]))
    best = np.append(0, np.full(len(needed), np.inf))
    for _ in range(most):
        best = np.array(
            [0, *((best[:end] + needed[end - 1] * (before[end] - before[:end])).min() for end in range(1, len(best)))]
        )
    return best[-1]
