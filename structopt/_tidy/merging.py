"""Merges the nodes that nearly meet. An element between two of them goes, and its loads move to the node."""

from collections import defaultdict

import numpy as np

from structopt._errors import quoted
from structopt._schema.loads import SETTLEMENTS
from structopt._schema.tables import DIRECTIONS, PLANE_DIRECTIONS, TRANSLATIONS
from structopt._tidy.loads import on_node
from structopt._tidy.tables import Row, Tables


def merge_near_nodes(tables: Tables) -> None:
    nodes = tables.model.nodes
    points = tables.geometry.points
    kept_for = {}
    for node, kept in sorted(_kept_nodes(tables).items()):
        kept_for[nodes[node].id] = nodes[kept].id
        gap = tables.length_text(float(np.linalg.norm(points[node] - points[kept])))
        tables.changes.append(f"Merged node {quoted(nodes[node].id)} into {quoted(nodes[kept].id)}, {gap} away.")
    if not kept_for:
        return
    data = tables.data
    data["nodes"] = [row for row in data["nodes"] if row["id"] not in kept_for]
    _drop_repeated_settlements(tables, kept_for)
    for table in ("elements", "supports", "restraints", "loads", "masses"):
        for row in data[table]:
            row.update(
                {column: kept_for[row[column]] for column in ("node", "start", "end") if row.get(column) in kept_for}
            )
    tables.rename_in_limits("nodes", {old: [new] for old, new in kept_for.items()})
    data["supports"] = [_one_support(rows, tables.is_space) for rows in _by_node(data["supports"])]
    data["restraints"] = [_one_restraint(rows) for rows in _by_node(data["restraints"])]
    _drop_collapsed_elements(tables)


def _kept_nodes(tables: Tables) -> dict[int, int]:
    """By each node that goes, the one that takes its place. No node moves further than the tolerance."""
    geometry = tables.geometry
    pairs = geometry.near_nodes(geometry.tolerance)
    neighbors = defaultdict(list)
    for first, second in zip(pairs.first.tolist(), pairs.second.tolist(), strict=True):
        neighbors[first].append(second)
        neighbors[second].append(first)

    # A short link that cannot bend is a pin or a bearing. To merge its ends would make the joint rigid.
    is_hinged = np.array([bool(element.hinges) for element in tables.model.elements])
    is_link = (geometry.length <= geometry.tolerance) & (geometry.is_bar | is_hinged)
    linked = defaultdict(set)
    for start, end in geometry.ends[is_link].tolist():
        linked[start].add(end)
        linked[end].add(start)

    is_supported = geometry.has_row_in("supports")
    kept_for: dict[int, int] = {}
    settled: set[int] = set()
    for node in sorted(neighbors, key=lambda node: (not is_supported[node], -geometry.degree[node], node)):
        if node in settled:
            continue
        group = {node}
        for other in neighbors[node]:
            if other not in settled and group.isdisjoint(linked[other]):
                group.add(other)
                kept_for[other] = node
        settled |= group
    return kept_for


def _drop_repeated_settlements(tables: Tables, kept_for: dict[str, str]) -> None:
    """Two supports that settle alike do not settle twice as far once they are one."""
    first_node: dict[tuple[object, ...], str] = {}
    repeats: dict[int, list[Row]] = {}
    for load in tables.data["loads"]:
        if any(column in load for column in SETTLEMENTS):
            node = load["node"]
            key = (kept_for.get(node, node), load["case"], *(load.get(column, 0) for column in SETTLEMENTS))
            if first_node.setdefault(key, node) != node:
                repeats[id(load)] = []
    tables.replace_loads(repeats)


def _by_node(rows: list[Row]) -> list[list[Row]]:
    by_node = defaultdict(list)
    for row in rows:
        by_node[row["node"]].append(row)
    return list(by_node.values())


def _one_support(rows: list[Row], is_space: bool) -> Row:
    """It fixes what any of them does, and their springs add up."""
    if len(rows) == 1:
        return rows[0]
    words = {"fixed": DIRECTIONS, "pinned": TRANSLATIONS}
    fixes = [row.get("fix", []) for row in rows]
    fixed = {direction for fix in fixes for direction in (words[fix] if isinstance(fix, str) else fix)}
    springs: dict[str, float] = defaultdict(float)
    for row in rows:
        for direction, stiffness in row.get("springs", {}).items():
            if direction not in fixed:
                springs[direction] += stiffness
    directions = DIRECTIONS if is_space else PLANE_DIRECTIONS
    return {"node": rows[0]["node"], "fix": [name for name in directions if name in fixed], "springs": dict(springs)}


def _one_restraint(rows: list[Row]) -> Row:
    """Rows that differ hold both ways between them."""
    return rows[0] if all(row == rows[0] for row in rows) else {"node": rows[0]["node"]}


def _drop_collapsed_elements(tables: Tables) -> None:
    collapsed: dict[str, list[Row]] = {}
    moved_loads = {}
    for number, row in enumerate(tables.data["elements"]):
        if row["start"] != row["end"]:
            continue
        collapsed[row["id"]] = []
        loads = tables.loads_on[row["id"]]
        for load in loads:
            moved_loads[id(load)] = [on_node(load, row["start"], tables.geometry.length[number], tables.axes[number])]
        moved = f" Its loads are now on node {quoted(row['start'])}." if loads else ""
        tables.changes.append(f"Dropped element {quoted(row['id'])}, whose ends are now one node.{moved}")
    tables.replace_loads(moved_loads)
    tables.replace_elements(collapsed, dict.fromkeys(collapsed, ()))
