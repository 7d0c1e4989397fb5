"""Runs: members in line through joints that do not hold them in every way, and so checked together.

Most runs are a single member. All that a member's checks read lies in its run, and is measured from the run's start.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from structopt._arrays import Array, Index, Mask, among
from structopt._limits.code.holds import TWIST, WIDTH, Holds
from structopt._limits.code.joints import Joints
from structopt._limits.core.context import CheckContext
from structopt._limits.core.members import MemberLengths
from structopt._limits.core.restraints import LONGER


class Runs:
    """Each array has an entry for each element: that of its run.

    Attributes:
        first_element: That of the run's first member. Its number also serves as the number of the run.
        chains: The runs of several members. Each lists the ends, as `Joints` numbers them, by which it enters them.
    """

    def __init__(self, context: CheckContext, joints: Joints, holds: Holds) -> None:
        self._context = context
        self._joints = joints
        self._holds = holds
        self.chains = list(self._find_chains())
        member = context.members.first_element
        run_of_member = np.arange(len(member))
        self._is_reversed = np.zeros(len(member), dtype=bool)
        for entries in self.chains:
            members = joints.member[entries]
            run_of_member[members] = members[0]
            self._is_reversed[members] = joints.ends_of_member[members, 0] != entries
        self.first_element: Index = run_of_member[member]

    def lengths(self, of_members: MemberLengths) -> MemberLengths:
        """The same lengths, but `member` is that of the whole run, and `extent` is measured from its start."""
        if not self.chains:
            return of_members
        run_length = of_members.member.copy()
        before = np.zeros_like(run_length)
        for entries in self.chains:
            members = self._joints.member[entries]
            distance = np.cumsum(of_members.member[members])
            before[members[1:]] = distance[:-1]
            run_length[members] = distance[-1]
        member = self._context.members.first_element
        backwards = of_members.member[:, None] - of_members.extent
        extent = before[member, None] + np.where(self._is_reversed[member, None], backwards, of_members.extent)
        return replace(of_members, member=run_length[member], extent=extent)

    def all_elements_of(self, elements: Index) -> Index:
        """Every element of the runs that these elements are part of."""
        run = self.first_element
        return np.flatnonzero(among(run, run[elements], len(run)))

    def shares_spacing(self, column: str, end: int, other: int) -> bool:
        """Whether two members that meet give one spacing that is longer than either, so that it runs on past them."""
        spacing = self._context.members.columns[column]
        elements = [end // 2, other // 2]
        is_firm = self._holds.firm[end, WIDTH] and self._holds.firm[end, TWIST]
        is_same = spacing[elements[0]] == spacing[elements[1]]
        return bool(is_same and not is_firm and self._exceeds_member(column, elements).all())

    def _exceeds_member(self, column: str, elements: list[int] | slice) -> Mask:
        spacing: Array = self._context.members.columns[column][elements]
        exceeds: Mask = spacing > LONGER * self._context.lengths.member[elements]
        return exceeds

    def _links(self) -> dict[int, int]:
        """Each end at which a run goes on, with the end that it goes on into."""
        joints = self._joints
        columns = ("unbraced", "unbraced_top")
        is_open: Mask = ~np.all(self._holds.firm | self._holds.by_joint, axis=1)
        has_long_spacing = np.logical_or(*(self._exceeds_member(column, slice(None)) for column in columns))
        links = {}
        for end in np.flatnonzero(joints.ends_member & (is_open | has_long_spacing.repeat(2))).tolist():
            other = joints.onward(end)
            if other is not None and (is_open[end] or any(self.shares_spacing(name, end, other) for name in columns)):
                links[end] = other
                links[other] = end
        return links

    def _find_chains(self) -> Iterator[list[int]]:
        joints = self._joints
        links = self._links()
        first_entries = [joints.far_end(end) for end in sorted(links) if joints.far_end(end) not in links]
        seen: set[int] = set()
        # What the first entries do not reach is a ring, which is cut anywhere.
        for entry in [*first_entries, *sorted(links)]:
            entries = []
            following: int | None = entry
            while following is not None and int(joints.member[following]) not in seen:
                seen.add(int(joints.member[following]))
                entries.append(following)
                following = links.get(joints.far_end(following))
            if entries:
                yield entries
