"""Merges the nodes that nearly meet. An element between two of them goes, and its loads move to the node."""

from collections import defaultdict

import numpy as np

from structopt._errors import quoted, refusal
from structopt._fem.elements import local_axes, near_vertical
from structopt._model.geometry import nodes_by_diaphragm
from structopt._model.members import members_of
from structopt._model.model import partial_model_of
from structopt._schema.loads import SETTLEMENTS
from structopt._schema.tables import DIRECTIONS, PLANE_DIRECTIONS, TRANSLATIONS
from structopt._tidy.loads import imposed_once, on_node
from structopt._tidy.tables import Row, Tables

# In degrees.
_MAX_UNNOTICED_TURN = 5
# Supports can be combined only if these columns agree.
_OF_WHOLE_SUPPORT = ("angle", "axes", "lifts")


def merge_near_nodes(tables: Tables) -> None:
    nodes = tables.model.nodes
    points = tables.geometry.points
    kept_for = {}
    kept_nodes = _kept_nodes(tables)
    for node, kept in sorted(kept_nodes.items()):
        kept_for[nodes[node].id] = nodes[kept].id
        gap = tables.length_text(float(np.linalg.norm(points[node] - points[kept])))
        tables.changes.append(f"Merged node {quoted(nodes[node].id)} into {quoted(nodes[kept].id)}, {gap} away.")
    if not kept_for:
        return
    data = tables.data
    data["nodes"] = [row for row in data["nodes"] if row["id"] not in kept_for]
    _keep_sections_turned(tables, kept_nodes)
    _drop_repeated_settlements(tables, kept_for)
    for table in ("elements", "supports", "restraints", "loads", "masses"):
        for row in data[table]:
            row.update(
                {column: kept_for[row[column]] for column in ("node", "start", "end") if row.get(column) in kept_for}
            )
    tables.rename_in_limits("nodes", {old: [new] for old, new in kept_for.items()})
    _keep_floors(tables, kept_for)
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
    # One with offsets may have a length of its own between them.
    has_joint = np.array([bool(row.hinges or row.releases or row.offsets) for row in tables.model.elements])
    is_link = (geometry.length <= geometry.tolerance) & (geometry.is_bar | has_joint)
    linked = defaultdict(set)
    for start, end in geometry.ends[is_link].tolist():
        linked[start].add(end)
        linked[end].add(start)

    is_supported = geometry.has_row_in("supports")
    is_of_floor = (geometry.is_in_diaphragm | geometry.is_corner) & (geometry.degree > 0)

    def precedence(node: int) -> tuple[bool, bool, int, int]:
        return not is_supported[node], not is_of_floor[node], -geometry.degree[node], node

    kept_for: dict[int, int] = {}
    settled: set[int] = set()
    for node in sorted(neighbors, key=precedence):
        if node in settled:
            continue
        group = {node}
        for other in neighbors[node]:
            if other not in settled and group.isdisjoint(linked[other]):
                group.add(other)
                kept_for[other] = node
        settled |= group
    return kept_for


def _keep_floors(tables: Tables, kept_for: dict[str, str]) -> None:
    """A diaphragm lists its nodes from now on, if one at its level gives way to one that is not."""
    for panel in tables.data["panels"]:
        corners = [kept_for.get(node, node) for node in panel["nodes"]]
        following = [*corners[1:], corners[0]]
        panel["nodes"] = [corner for corner, after in zip(corners, following, strict=True) if corner != after]
    own_nodes = nodes_by_diaphragm(tables.model)
    for row in tables.data["diaphragms"]:
        nodes = list(dict.fromkeys(kept_for.get(node, node) for node in own_nodes[row["id"]]))
        if "level" in row and set(nodes) <= set(own_nodes[row["id"]]):
            continue
        row["nodes"] = nodes
        if row.pop("level", None) is not None:
            tables.changes.append(f"Listed the nodes of diaphragm {quoted(row['id'])}, since one is now off its level.")


def _drop_repeated_settlements(tables: Tables, kept_for: dict[str, str]) -> None:
    """Two supports that settle alike do not settle twice as far once they are one."""
    groups: dict[str, dict[str, list[Row]]] = defaultdict(lambda: defaultdict(list))
    for load in tables.data["loads"]:
        if "node" in load:
            groups[kept_for.get(load["node"], load["node"])][load["node"]].append(load)
    repeats: dict[int, list[Row]] = {}
    for by_node in groups.values():
        repeats |= imposed_once(by_node, SETTLEMENTS) if len(by_node) > 1 else {}
    tables.replace_loads(repeats)


def _keep_sections_turned(tables: Tables, kept_nodes: dict[int, int]) -> None:
    """A short column can come to lean by a degree, or cease to, and its local axes then jump."""
    geometry = tables.geometry
    moved_to = np.arange(len(geometry.points))
    moved_to[list(kept_nodes)] = list(kept_nodes.values())
    start, end = moved_to[geometry.ends].T
    elements = np.flatnonzero(
        (moved_to[geometry.ends] != geometry.ends).any(axis=1) & (start != end) & ~geometry.is_bar
    )
    if not tables.is_space or not len(elements):
        return
    direction = geometry.direction_between_arms(geometry.points[moved_to])[elements]
    is_vertical = near_vertical(direction, tables.up)
    unrolled = local_axes(direction, True, is_vertical, np.zeros(len(elements)), tables.up)
    along_y, along_z = np.vecdot(unrolled[:, 1:], geometry.axes[elements, 1, None]).T
    for element, roll in zip(elements.tolist(), np.degrees(np.arctan2(along_z, along_y)).tolist(), strict=True):
        row = tables.data["elements"][element]
        if abs((roll - row.get("roll", 0) + 180) % 360 - 180) > _MAX_UNNOTICED_TURN:
            row["roll"] = round(roll, 2)
            tables.changes.append(
                f"Gave element {quoted(row['id'])} a roll of {row['roll']:g}°, so that it is turned as before."
            )


def _pass_on_member_columns(tables: Tables, collapsed: set[int]) -> None:
    """A column such as k may stand on any one element of its member."""
    rows = tables.data["elements"]
    for chain in members_of(partial_model_of(tables.model)).chains:
        kept = [pair for pair in zip(chain.elements, chain.is_reversed, strict=True) if pair[0] not in collapsed]
        if 0 < len(kept) < len(chain.elements):
            element, is_reversed = kept[0]
            rows[element] |= chain.columns
            if is_reversed and "cantilever" in chain.columns:
                rows[element]["cantilever"] = "start" if chain.columns["cantilever"] == "end" else "end"


def _by_node(rows: list[Row]) -> list[list[Row]]:
    by_node = defaultdict(list)
    for row in rows:
        by_node[row["node"]].append(row)
    return list(by_node.values())


def _one_support(rows: list[Row], is_space: bool) -> Row:
    """It fixes what any of them does, and their springs add up."""
    if len(rows) == 1:
        return rows[0]
    for column in _OF_WHOLE_SUPPORT:
        if any((row.get(column) or None) != (rows[0].get(column) or None) for row in rows):
            cause = f"the supports at node {quoted(rows[0]['node'])} would become one, but differ in {quoted(column)}"
            raise refusal("supports", f"{cause}. Keep one of them, or try a smaller --tolerance.")
    words = {"fixed": DIRECTIONS, "pinned": TRANSLATIONS}
    fixes = [row.get("fix", []) for row in rows]
    fixed = {direction for fix in fixes for direction in (words[fix] if isinstance(fix, str) else fix)}
    springs: dict[str, float] = defaultdict(float)
    for row in rows:
        for direction, stiffness in row.get("springs", {}).items():
            if direction not in fixed:
                springs[direction] += stiffness
    directions = DIRECTIONS if is_space else PLANE_DIRECTIONS
    return rows[0] | {"fix": [name for name in directions if name in fixed], "springs": dict(springs)}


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
            moved_loads[id(load)] = [
                on_node(load, row["start"], tables.geometry.length[number], tables.geometry.axes[number])
            ]
        moved = f" Its loads are now on node {quoted(row['start'])}." if loads else ""
        tables.changes.append(f"Dropped element {quoted(row['id'])}, whose ends are now one node.{moved}")
    _pass_on_member_columns(tables, {n for n, row in enumerate(tables.data["elements"]) if row["id"] in collapsed})
    tables.replace_loads(moved_loads)
    tables.replace_elements(collapsed, dict.fromkeys(collapsed, ()))
