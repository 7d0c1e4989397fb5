"""The conditions of a verdict: the restraints that its code checks rely on, and that the model does not show.

A restraint is relied on if a check would fail without it. Restraints are taken away in turn, on the forces of the
design, and stay away if nothing fails. So those that are listed are enough, though others might serve.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np

from structopt._arrays import Array, Index, Mask
from structopt._design.results.braces_at_axis import BracesAtAxis
from structopt._design.results.elastic_beams import ElasticBeams
from structopt._feasibility import MAX_UTILIZATION
from structopt._fem.structure import MOMENT_Y, MOMENT_Z
from structopt._formatting import format_number, named_ids
from structopt._limits.code.brace_points import BracePoints
from structopt._limits.code.check import CodeCheck
from structopt._limits.code.holds import TWIST
from structopt._limits.code.joints import STRAIGHT_COSINE
from structopt._limits.code.layout import Layout
from structopt._limits.code.restraint_forces import restraint_forces
from structopt._limits.code.trial_layouts import MemberRatios, Reach, with_layout
from structopt._limits.core.state import DesignState

Condition = dict[str, Any]

# Restraints that are still untried after this many rounds are listed.
_MAX_ROUNDS = 32
# More groups of one kind than this are joined into one.
_MAX_GROUPS = 3
# A compression below this fraction of a cantilever's buckling load, or of the greatest in a truss, asks for nothing.
_SIGNIFICANT_COMPRESSION = 0.02


def find_conditions(checks: list[CodeCheck], state: DesignState) -> list[Condition]:
    """The result's `conditions`."""
    if not checks:
        return []
    finder = _ConditionFinder(checks, state)
    needed, spare = finder.sort_nodes()
    return [
        *finder.of_nodes(np.flatnonzero(needed)),
        *finder.of_hinges(needed),
        *finder.of_braces(),
        *finder.of_spacings(spare),
        *finder.of_clamps(),
    ]


class _ConditionFinder:
    def __init__(self, checks: list[CodeCheck], state: DesignState) -> None:
        self._checks = checks
        self._state = state
        self._context = checks[0].context
        self._layout = checks[0].basis.layout
        self._joints = self._layout.joints
        self._present = MemberRatios(self._context, checks, state)
        # A member that fails already relies on whatever keeps it from failing by more.
        self._allowed = MAX_UTILIZATION * np.maximum(self._present.utilization, 1)

    def _failing(self, layout: Layout, elements: Index) -> Mask:
        """The members that fail with fewer restraints, out of those in the runs of these elements."""
        context = self._context
        affected = layout.runs.all_elements_of(elements)
        member = context.members.first_element
        # A strut that has lost its top falls over, unless its foot is clamped.
        unclamped = member[[bay.element for bay in set(layout.unclamped) - set(self._layout.unclamped)]]
        fails = np.zeros(len(member), dtype=bool)
        for check in self._checks:
            # A member that has failed in one batch of cases need not be tried in the others.
            chosen = np.intersect1d(check.items.element, affected[~fails[member[affected]]])
            if len(chosen):
                trial = MemberRatios(context, [with_layout(context, check.basis, chosen, layout)], self._state)
                fails |= trial.utilization > self._allowed
                fails[unclamped] |= trial.compression_ratio[unclamped] > _SIGNIFICANT_COMPRESSION
        return fails

    def _without(self, released: Mask) -> Layout:
        return Layout(self._context, self._layout.finder, released)

    def _elements_at(self, nodes: Mask) -> Index:
        elements: Index = np.flatnonzero(nodes[self._joints.node]) // 2
        return elements

    # Restraints at nodes

    def of_nodes(self, needed: Index) -> Iterator[Condition]:
        if not len(needed):
            return
        force = self._member_forces()
        structure = self._context.structure
        by_section: dict[int, list[tuple[int, float]]] = defaultdict(list)
        for node in needed.tolist():
            end = max(self._joints.ends_at[node], key=lambda end: force[self._joints.member[end]])
            by_section[int(structure.section[end // 2])].append((node, float(force[self._joints.member[end]])))
        groups = list(by_section.values())
        if len(groups) > _MAX_GROUPS:
            groups = [sorted(entry for group in groups for entry in group)]
        for group in groups:
            yield self._node_condition([node for node, _ in group], max(force for _, force in group))

    def _node_condition(self, nodes: list[int], force: float) -> Condition:
        model = self._context.model
        ids = [model.nodes[node].id for node in nodes]
        how = "sideways" if self._context.structure.is_space else "out of the plane"
        if model.restraints:
            how = "as the table restraints says"
        each = "each " if len(ids) > 1 else ""
        text = f"{named_ids('Node', ids)} must be held {how}, {each}for a force of {self._with_unit(force, 'force')}."
        return {"kind": "restraint", "nodes": ids, "force": force, "text": text}

    def sort_nodes(self) -> tuple[Mask, Mask]:
        """Of the nodes that are assumed or said to be held: those that are needed, and those that are spare."""
        finder = self._layout.finder
        untried = np.zeros_like(finder.is_listed)
        untried[self._joints.node[finder.is_assumed | finder.is_listed[self._joints.node]]] = True
        needed = np.zeros_like(untried)
        if not untried.any() or not self._failing(self._without(untried), self._elements_at(untried)).any():
            return needed, untried

        released = np.zeros_like(untried)
        for _ in range(_MAX_ROUNDS):
            if not untried.any():
                break
            reach_of = self._apart(np.flatnonzero(untried), Reach(self._context, self._without(released)))
            tried = np.zeros_like(untried)
            tried[list(reach_of)] = True
            fails = self._failing(self._without(released | tried), self._elements_at(tried))
            failing = set(np.flatnonzero(fails).tolist())
            # A failure that no node accounts for lies beyond the next restraint, as on an overhang.
            is_explained = failing <= set().union(*reach_of.values())
            for node, members in reach_of.items():
                needed[node] = not is_explained or not failing.isdisjoint(members)
            untried &= ~tried
            released |= tried & ~needed
        return needed | untried, released

    def _apart(self, nodes: Index, reach: Reach) -> dict[int, set[int]]:
        """As many of these nodes as can be tried at once, each with the members that its loss would affect."""
        k_minor = self._context.members.columns["k_minor"]
        reach_of = {}
        taken: set[int] = set()
        for node in nodes.tolist():
            members = reach.members_near(node)
            if taken.isdisjoint(members):
                reach_of[node] = members
                taken |= members
            # A k over 1 stands for restraints some joints apart. Taking the nodes strictly in turn finds those.
            taken.update(member for member in members if k_minor[member] > 1)
        return reach_of

    def of_hinges(self, listed: Mask) -> Iterator[Condition]:
        """The hinges that a checked length runs through. Unheld, they would fold sideways.

        In a plane, a straight chord of bars is taken as one piece, but a bend in it is a joint, and counts as a hinge.
        In space they are the releases about the minor axis, whose part in lateral-torsional buckling no analysis shows.
        """
        context = self._context
        structure = context.structure
        if structure.is_space and structure.releases is None:
            return
        joints = self._joints
        checked = np.concatenate([check.items.element for check in self._checks])
        is_unspaced = np.isnan(context.members.columns["unbraced"]) & np.isnan(context.members.columns["unbraced_top"])
        may_fold = np.isin(context.members.first_element, context.members.first_element[checked]) & is_unspaced
        if structure.is_space:
            holds = self._layout.holds
            is_hinge = (structure.is_released(MOMENT_Y) & ~structure.hinges).ravel()
            is_hinge &= ~(holds.firm | holds.by_joint)[:, TWIST]
            how, joint = "sideways and against twist", "stiff about the minor axis"
        else:
            is_hinge = (structure.is_released(MOMENT_Y, MOMENT_Z) & structure.is_frame[:, None]).ravel()
            is_hinge |= self._is_bend_of_strut()
            how, joint = "out of the plane", "stiff out of the plane"
        is_open = ~(listed | context.analysis.dof_map.is_supported)[joints.node]
        ends = [
            end
            for end in np.flatnonzero(is_hinge & is_open & may_fold.repeat(2)).tolist()
            if not joints.ends_member[end] or joints.onward(end) is not None
        ]
        if not ends:
            return
        ids = [context.model.nodes[node].id for node in np.unique(joints.node[ends])]
        force = float(self._member_forces()[joints.member[ends]].max())
        text = (
            f"{named_ids('Node', ids)} must be held {how}, "
            f"for a force of {self._with_unit(force, 'force')}, unless the joint there is {joint}."
        )
        yield {"kind": "restraint", "nodes": ids, "force": force, "text": text}

    def _is_bend_of_strut(self) -> Mask:
        """For each end of an element, whether it is a bar in compression that goes on at an angle."""
        joints = self._joints
        is_compressed = np.zeros(len(self._context.structure.ends), dtype=bool)
        for check in self._checks:
            compression = restraint_forces(check, self._state, check.items).compression
            is_compressed[check.items.element[compression > _SIGNIFICANT_COMPRESSION * compression.max()]] = True
        is_bend = (is_compressed & ~self._context.structure.is_frame).repeat(2)
        for end in np.flatnonzero(is_bend).tolist():
            onward = joints.onward(end)
            is_bend[end] = onward is not None and -joints.inward[end] @ joints.inward[onward] < STRAIGHT_COSINE
        return is_bend

    def of_braces(self) -> Iterator[Condition]:
        """In space, the braces that would not do if they held only the axis of their beam."""
        context = self._context
        if not context.structure.is_space:
            return
        checked = np.unique(np.concatenate([check.items.element for check in self._checks]))
        ends = BracePoints(context, self._layout, checked).sideways_ends()
        if not len(ends):
            return
        layout = self._without(np.isin(np.arange(len(context.model.nodes)), self._joints.node[ends]))
        run = layout.runs.first_element
        ends = ends[np.isin(run[ends // 2], run[self._failing(layout, ends // 2)])]
        beams = ElasticBeams(context, self._state, np.isin(run, run[ends // 2]))
        cases = np.unique(np.concatenate([check.basis.model_cases for check in self._checks]))
        load_factor = max(check.basis.code.to_factored_loads for check in self._checks)
        at_axis = BracesAtAxis(context, layout, beams, cases, load_factor)
        relied_on = np.zeros(len(ends), dtype=bool)
        for number in np.unique(run[ends // 2]):
            is_in_run = run[ends // 2] == number
            utilization = self._present.utilization[run == number].max()
            relied_on[is_in_run] = utilization * at_axis.weakening(ends[is_in_run]) > self._allowed[run == number].max()
        if not relied_on.any():
            return
        ids = [context.model.nodes[node].id for node in np.unique(self._joints.node[ends[relied_on]])]
        force = float(self._member_forces()[self._joints.member[ends[relied_on]]].max())
        text = (
            f"At {named_ids('node', ids)}, what braces a member sideways must hold its compressed flange or keep it "
            f"from twisting, for a force of {self._with_unit(force, 'force')}. "
            "A brace at its axis is not enough."
        )
        yield {"kind": "flange", "nodes": ids, "force": force, "text": text}

    # Restraints between nodes

    def of_spacings(self, spare: Mask) -> Iterator[Condition]:
        context = self._context
        spacings = np.column_stack([context.members.columns[name] for name in ("unbraced", "unbraced_top")])
        has_spacing = ~np.isnan(spacings).all(axis=1)
        if not has_spacing.any():
            return
        layout = Layout(context, self._layout.finder, spare, with_spacings=False)
        run = layout.runs.first_element
        in_failing_run = np.isin(run, run[self._failing(layout, np.flatnonzero(has_spacing))])
        relied_on = np.unique(context.members.first_element[in_failing_run & has_spacing]).tolist()
        force = self._member_forces()
        by_spacing: dict[str, list[int]] = defaultdict(list)
        for member in relied_on:
            by_spacing[self._spacing_in_words(*spacings[member])].append(member)
        if len(by_spacing) > _MAX_GROUPS:
            by_spacing = {"as their unbraced and unbraced_top say": relied_on}
        for how, members in by_spacing.items():
            elements = context.members.all_elements_of(np.array(members))
            sections = [context.model.sections[number].id for number in np.unique(context.structure.section[elements])]
            greatest = float(force[members].max())
            yield {
                "kind": "spacing",
                "nodes": [],
                "force": greatest,
                "text": f"Members of {named_ids('section', sections)} must be held {how}, "
                f"for a force of {self._with_unit(greatest, 'force')}.",
            }

    def _spacing_in_words(self, full: float, upper: float) -> str:
        def apart(spacing: float) -> str:
            return f"every {self._with_unit(spacing, 'length')}" if spacing else "all along"

        ways = [] if np.isnan(full) else [f"sideways and against twist {apart(full)}"]
        if not np.isnan(upper) and not full <= upper:
            ways.append(f"at the upper flange {apart(upper)}")
        return " and ".join(ways)

    # The roots of cantilevers

    def of_clamps(self) -> Iterator[Condition]:
        model = self._context.model
        ratio = self._present.compression_ratio[self._context.members.first_element]
        bays = [bay for bay in self._layout.unclamped if ratio[bay.element] > _SIGNIFICANT_COMPRESSION]
        if bays:
            roots = [model.nodes[node].id for node in sorted({bay.root for bay in bays})]
            tips = [model.nodes[node].id for node in sorted({bay.tip for bay in bays})]
            text = (
                f"{named_ids('Node', roots)} must be fixed against turning out of the plane, since nothing holds "
                f"{named_ids('node', tips)} at the other end of a member in compression."
            )
            yield {"kind": "fixity", "nodes": roots, "text": text}

    def _member_forces(self) -> Array:
        """By the number of a member, the force that a restraint of it must take."""
        force = np.zeros(len(self._context.structure.ends))
        for check in self._checks:
            of_items = restraint_forces(check, self._state, check.items).total
            np.fmax.at(force, self._context.members.first_element[check.items.element], of_items)
        return force

    def _with_unit(self, value: float, quantity: str) -> str:
        return f"{format_number(value, 3)} {self._context.scales.label(quantity)}"
