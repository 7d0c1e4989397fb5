"""The sheets of load groups and load cases."""

from functools import partial
from typing import NamedTuple

from structopt._io.saf import layout
from structopt._io.saf.layout import folded
from structopt._io.saf.reading import Library, Reading
from structopt._io.saf.sheets import Row

_GROUP_TYPES = ("Permanent", "Variable", "Accidental", "Seismic", "Moving", "Tensioning", "Fire")
_LOAD_TYPES = (
    *("Self weight", "Others", "Standard", "Permanent", "Static", "Prestress", "Dynamic", "Temperature"),
    *("Wind", "Snow", "Maintenance", "Fire", "Moving", "Seismic"),
)
# By the load type of a variable group, our kind and category. SAF has no altitude, so snow takes the greater ψ.
_USES = {
    "domestic": ("live", "A"),
    "offices": ("live", "B"),
    "congregation": ("live", "C"),
    "shopping": ("live", "D"),
    "storage": ("live", "E"),
    "vehicle<30kn": ("live", "F"),
    "vehicle>30kn": ("live", "G"),
    "roofs": ("roof_live", "H"),
    "snow": ("snow", "above_1000m"),
    "wind": ("wind", None),
    "temperature": ("temperature", None),
}


class Group(NamedTuple):
    name: str
    type: str
    relation: str
    load_type: str


class Case(NamedTuple):
    """`kind` and `category` are as in our table of load cases. The kind is None if no standard of ours has it."""

    name: str
    group: Group
    load_type: str
    kind: str | None
    category: str | None

    @property
    def excludes(self) -> str:
        """What it shares with the cases that never act with it."""
        return f"group {self.group.name}" if self.group.relation == "Exclusive" else f"case {self.name}"


def read_cases(reading: Reading) -> dict[str, Case | None]:
    groups = Library(reading, layout.GROUPS, "load group", _group)
    return reading.by_name(layout.CASES, partial(_case, reading, groups))


def _group(row: Row) -> Group:
    relation = row.word("Relation", ("Standard", "Exclusive", "Together"), "Standard")
    return Group(row.name, row.word("Load group type", _GROUP_TYPES), relation, folded(row.text("Load type", "")))


def _case(reading: Reading, groups: Library[Group], row: Row) -> Case:
    imported = reading.imported
    group = groups.find(row, "Load group")
    load_type = row.word("Load type", _LOAD_TYPES)
    action = row.word("Action type", _GROUP_TYPES[:3], "")
    if action and (action == "Permanent") != (group.type == "Permanent"):
        raise row.error("Action type", f"this case is {action.lower()}, but its load group is {group.type.lower()}.")
    case = Case(row.name, group, load_type, *_kind_of(group, load_type, action))

    kind = {"kind": case.kind, "group": case.excludes, "category": case.category}
    described = {column: value for column, value in kind.items() if value}
    imported.add_case(case.name, row.place(), described if case.kind else None)
    if load_type == "Self weight":
        imported.add("loads", {"case": case.name, "self_weight": 1}, row.place("Load type"))
    elif load_type == "Dynamic":
        imported.unread("dynamic-cases", "dynamic load cases", case.name)
    elif "Moving" in (load_type, group.type):
        imported.unread("cases", "cases of moving loads", case.name)
    return case


def _kind_of(group: Group, load_type: str, action: str) -> tuple[str | None, str | None]:
    if load_type in ("Prestress", "Fire") or (action == "Accidental" and group.type != "Seismic"):
        return None, None
    if group.type == "Permanent":
        return "dead", None
    if group.type == "Seismic" or load_type == "Seismic":
        return "seismic", None
    if group.type != "Variable":
        return None, None
    # A use that is not known has no category, and so the greatest ψ values.
    return _USES.get(group.load_type) or _USES.get(folded(load_type), ("live", None))
