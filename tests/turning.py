"""Turns a model that has z up as a rigid body, so that another direction is up."""

import numpy as np

# By the direction that is then up: where the model's x, y and z go. Each is a rotation, with no mirroring.
TURNS = {
    "z": ("x", "y", "z"),
    "y": ("x", "-z", "y"),
    "x": ("y", "z", "x"),
    "-z": ("x", "-y", "-z"),
    "-y": ("x", "z", "-y"),
    "-x": ("y", "-z", "-x"),
}
OTHER_UPS = [up for up in TURNS if up != "z"]


def turned_vectors(vectors, up):
    """For an array whose last axis has one vector, or a translation and a rotation."""
    rows = [np.eye(3)["xyz".index(name[-1])] * _sign(name) for name in TURNS[up]]
    return np.asarray(vectors) @ np.kron(np.eye(np.shape(vectors)[-1] // 3), rows)


def turned_name(direction, up):
    """The new name of a direction such as "y" or "ry", whichever way it then points."""
    return direction[:-1] + TURNS[up]["xyz".index(direction[-1])][-1]


def turned_up(data, up):
    def components(row, *prefixes):
        names = {prefix + axis: _sign(new) for prefix in prefixes for axis, new in zip("xyz", TURNS[up], strict=True)}
        given = {turned_name(name, up): np.multiply(row[name], names[name]).tolist() for name in names if name in row}
        return {name: value for name, value in row.items() if name not in names} | given

    def vectors(row, column):
        return row | {column: {name: turned_vectors(one, up).tolist() for name, one in row.get(column, {}).items()}}

    def names(row, column):
        is_listed = isinstance(row.get(column), list)
        return row | {column: [turned_name(name, up) for name in row[column]]} if is_listed else row

    def support(row):
        if "axes" in row:
            return vectors(row, "axes")
        springs = {turned_name(name, up): stiffness for name, stiffness in row.get("springs", {}).items()}
        return names(row, "fix") | {"springs": springs}

    turn_of_row = {
        "nodes": lambda row: components(row, ""),
        "supports": support,
        "elements": lambda row: vectors(row, "offsets"),
        "loads": lambda row: row if row.get("axes") == "local" else components(row, "f", "m", "w", "p", "d", "dr"),
        "diaphragms": lambda row: row | {"level": _sign(up) * row["level"]} if "level" in row else row,
        "panels": lambda row: row if row["span"] == "both" else row | {"span": turned_name(row["span"], up)},
        "limits": lambda row: names(row, "directions"),
    }
    tables = {table: [turn(row) for row in data[table]] for table, turn in turn_of_row.items() if table in data}
    return data | tables | {"up": up}


def _sign(name):
    return -1 if name.startswith("-") else 1
