"""A model with general sections, built in PyNiteFEA as an independent solver."""

import numpy as np
from Pynite import FEModel3D

DIRECTIONS = ["x", "y", "z", "rx", "ry", "rz"]
PEER_DIRECTIONS = dict(zip(DIRECTIONS, ["DX", "DY", "DZ", "RX", "RY", "RZ"], strict=True))
FORCES = ["fx", "fy", "fz", "mx", "my", "mz"]


def local_y(start, end, roll, space):
    """As the page of conventions defines it."""
    x = (end - start) / np.linalg.norm(end - start)
    if space:
        reference = np.array([1.0, 0, 0] if abs(x[2]) > np.cos(np.radians(1)) else [0, 0, 1.0])
        y = np.cross(np.cross(x, reference), x)
    else:
        y = np.cross([0, 0, 1.0], x)
    y /= np.linalg.norm(y)
    return y * np.cos(np.radians(roll)) + np.cross(x, y) * np.sin(np.radians(roll))


def peer_model(data):
    space = "z" in data["nodes"][0]
    peer = FEModel3D()
    material = data["materials"][0]
    peer.add_material("m", material["E"], material["G"], 0.3, 0)
    position = {row["id"]: np.array([row["x"], row["y"], row.get("z", 0.0)]) for row in data["nodes"]}
    supports = {row["node"]: row for row in data["supports"]}
    for name, point in position.items():
        peer.add_node(name, *point)
        support = supports.get(name, {})
        fix = support.get("fix", [])
        fix = {"fixed": DIRECTIONS, "pinned": DIRECTIONS[:3]}[fix] if isinstance(fix, str) else fix
        peer.def_support(name, *(d in fix or (not space and d in ("z", "rx", "ry")) for d in DIRECTIONS))
        for direction, stiffness in support.get("springs", {}).items():
            peer.def_support_spring(name, PEER_DIRECTIONS[direction], stiffness)
    for row in data["sections"]:
        peer.add_section(row["id"], row["area"], row["i_minor"], row["i_major"], row["j"])
    for row in data["elements"]:
        peer.add_member(row["id"], row["start"], row["end"], "m", row["section"])
        member = peer.members[row["id"]]
        wanted = local_y(position[row["start"]], position[row["end"]], row.get("roll", 0), space)
        _, y, z = member.T()[:3, :3]
        member.rotation = np.degrees(np.arctan2(wanted @ z, wanted @ y))
        is_bar = row.get("type") == "truss"
        start, end = (is_bar or side in row.get("hinges", ()) for side in ("start", "end"))
        peer.def_releases(row["id"], Rxi=is_bar, Ryi=start, Rzi=start, Ryj=end, Rzj=end)
    for load in data["loads"]:
        _add_load(peer, data, load, "FZ" if space else "FY")
    for case in {load["case"] for load in data["loads"]}:
        peer.add_load_combo(case, {case: 1})
    for row in data.get("combinations", ()):
        peer.add_load_combo(row["id"], row["factors"])
    return peer


def _add_load(peer, data, load, up):
    case = load["case"]
    if "self_weight" in load:
        for row in data["elements"]:
            member = peer.members[row["id"]]
            weight = load["self_weight"] * data["materials"][0]["density"] * 9.80665e-3 * member.section.A
            if row.get("type") == "truss":
                for node in (row["start"], row["end"]):
                    peer.add_node_load(node, up, -weight * member.L() / 2, case)
            else:
                peer.add_member_dist_load(row["id"], up, -weight, -weight, case=case)
        return
    for key in (key for key in load if key in (*FORCES, "wx", "wy", "wz")):
        name = key.replace("w", "f")
        name = name.capitalize() if load.get("axes") == "local" else name.upper()
        if "node" in load:
            peer.add_node_load(load["node"], name, load[key], case)
            continue
        length = peer.members[load["element"]].L()
        if "at" in load:
            peer.add_member_pt_load(load["element"], name, load[key], load["at"] * length, case)
        else:
            first, last = np.broadcast_to(load[key], 2)
            extent = load.get("from", 0) * length, load.get("to", 1) * length
            peer.add_member_dist_load(load["element"], name, first, last, *extent, case)
