"""The member checks of one code limit, on every zone in every case."""

from collections.abc import Iterator
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any

import numpy as np

from structopt._arrays import Array, Index
from structopt._codes.eurocode import Eurocode
from structopt._codes.inputs import Actions, Diagram, Rating, Rules, SteelSection
from structopt._codes.terms import size
from structopt._fem.response import Response
from structopt._limits.code.diagrams import cantilever_factor, on_lower_flange
from structopt._limits.code.places import DIAGRAMS, TOGETHER, Pieces, Places
from structopt._limits.code.table import CodeUnits, SteelTable
from structopt._limits.code.zones import ZONE, Runs, measured_zones
from structopt._limits.core.check import Check
from structopt._limits.core.context import CheckContext
from structopt._limits.core.items import Items
from structopt._limits.core.members import MemberLengths
from structopt._limits.core.state import DesignState
from structopt._wording import TOLERANCE, figure

_UNITS = {one.name: one.metadata["unit"] for one in fields(Actions) if one.metadata}


@dataclass(frozen=True)
class Code:
    """What the checks of one limit share."""

    limit: int
    rules: Rules
    units: CodeUnits
    table: SteelTable
    runs: Runs
    analysis: int | None  # among the layout's, or None for the model's own
    cases: Index  # of that analysis
    sways: Array  # (elements, 2): along local y and z


@dataclass(frozen=True)
class Findings:
    """For each item."""

    ratio: Array
    which: Index  # among the ratios of its kind
    names: list[tuple[str, str]]  # of the check and its clause
    reasons: list[str | None]  # why the ratio does not count

    @property
    def utilization(self) -> Array:
        return np.where([reason is None for reason in self.reasons], self.ratio, np.inf)


def _part(actions: Actions, chosen: Index | slice) -> Actions:
    def picked(value: Any) -> Any:
        if isinstance(value, Diagram):
            return Diagram(*map(picked, value))
        return value[..., chosen] if np.ndim(value) else value

    return (
        actions
        if isinstance(chosen, slice)
        else Actions(**{name: picked(value) for name, value in vars(actions).items()})
    )


def _excess(rating: Rating) -> list[Array]:
    return [np.where(np.real(one.value) <= 1 + TOLERANCE, 0, one.value) for one in rating.ranges]


class CodeCheck(Check):
    """One utilization for each item: the code's own. That suits sections that are fixed or chosen from a list."""

    is_local = True

    def __init__(self, context: CheckContext, code: Code, zones: Items) -> None:
        self.code, self.zones, self.representative_element = code, zones, code.runs.first
        self._scale = 1.0 if code.analysis is None else context.code_analyses[code.analysis].scale
        own = code.cases[:, None]
        case = own if code.analysis is None else context.code_analyses[code.analysis].case[own]
        items = Items.grid(
            limit=code.limit, element=zones.element, zone=np.arange(len(zones.element)), case=case, analyzed=own
        )
        super().__init__(context, [items])

    def response(self, state: DesignState) -> Response:
        return state.response if self.code.analysis is None else state.code_responses[self.code.analysis]

    @cached_property
    def _first_shape(self) -> tuple[Items, Pieces]:
        return self._laid_out(self.context.lengths)

    def _laid_out(self, lengths: MemberLengths) -> tuple[Items, Pieces]:
        measured = measured_zones(self.context, self.zones, lengths)
        return measured, Pieces(self.context, self.zones, measured.spans, lengths)

    def _lengths(self, response: Response) -> MemberLengths:
        return self.context.members.lengths(response.loading.structure.coordinates, response.loading.elements.length)

    def _located(self, state: DesignState) -> tuple[Items, Places]:
        """The design as it is always comes first, so a stepped state finds this done."""
        if self not in state.cache:
            response, rules, table = self.response(state), self.code.rules, self.code.table
            measured, pieces = (
                self._laid_out(self._lengths(response)) if self.context.changes_shape else self._first_shape
            )
            is_bent = isinstance(rules, Eurocode) and self.context.structure.is_frame[self.zones.element].any()
            places = Places(
                response,
                self.code.cases,
                pieces,
                self.code.runs,
                self.zones.flange,
                list(DIAGRAMS) if is_bent else ["zone"],
            )
            state.cache[self] = measured, places
            if isinstance(rules, Eurocode) and is_bent:
                actions, rows = self.actions(state, self.items), table.rows(state)

                def rate(items: Index, together: dict[str, Array]) -> Array:
                    here = replace(_part(actions, items), **self._converted(together))
                    ratios, sections = np.zeros(here.axial_here.shape), self.items.section[items]
                    for chosen, section, _ in table.by_kind(rows[sections], sections):
                        if section.kind != "bar":
                            ratios[:, chosen] = rules.at_cross_section(section, _part(here, chosen))
                    return ratios

                with np.errstate(all="ignore"):
                    places.find_worst_section(rate)
        located: tuple[Items, Places] = state.cache[self]
        return located

    def _converted(self, forces: dict[str, Array]) -> dict[str, Any]:
        force, moment = (self.code.units.per_model_unit(unit) / self._scale for unit in ("force", "moment"))
        return {name: value * (force if _UNITS.get(name) == "force" else moment) for name, value in forces.items()}

    def torsion(self, state: DesignState) -> Array:
        """Of each item: its shear stress from uniform torsion, over 0.6 fy."""
        torque = self._converted({"torsion": self._located(state)[1].values(self.items.number)["torsion"]})["torsion"]
        share, table = np.zeros(len(self)), self.code.table
        for chosen, section, _ in table.by_kind(table.rows(state)[self.items.section], self.items.section):
            if section.kind != "bar":
                share[chosen] = np.abs(torque[chosen]) / (0.6 * section.fy * section.torsion_modulus())
        return share

    def actions(self, state: DesignState, items: Items) -> Actions:
        measured, places = self._located(state)
        response, context, element = self.response(state), self.context, items.element
        measured, moved = measured.select(items.zone), None
        if np.iscomplexobj(response.loading.elements.length):
            lengths = self._lengths(response)
            measured = measured_zones(context, self.zones.select(items.zone), lengths)
            moved = measured.spans, lengths
        read = (
            places.stepped_values(items.number, response, moved)
            if response.is_perturbed
            else places.values(items.number)
        )
        read = self._converted({name: value * measured.is_there for name, value in read.items()})

        def positive(value: Array) -> Array:
            return np.where(value.real > 0, value, 0)

        def column(name: str, default: float) -> Array:
            given = context.members.columns[name][element]
            return np.where(np.isnan(given), default, given)

        diagrams: dict[str, Any] = {
            name: Diagram(*(read[f"{name} {n}"] for n in range(5)), read[peak])  # type: ignore[call-arg]
            for name, (_, _, peak) in DIAGRAMS.items()
            if f"{name} 0" in read
        }
        is_held = ~np.isnan(context.members.columns["unbraced_top"][element]) & self.code.runs.has_upper_flange[element]
        if (is_lower := is_held & (self.zones.flange[items.zone] < 0)).any():
            diagrams["zone"] = on_lower_flange(diagrams["zone"], read["moment_major"], is_lower)
        forces: dict[str, Any] = {
            name: size(read[name])
            for name in ("moment_minor", "member_major", "member_minor", "shear_major", "shear_minor")
        }
        forces |= {name: read[name] for name in TOGETHER if name in read}
        length, bay, unbraced = (
            measured[name] * self.code.units.per_model_unit("length") for name in ("length", "bay", "unbraced")
        )
        k_major, k_minor = column("k_major", 1), column("k_minor", 1)
        bends = np.broadcast_to(response.second_order, len(response.loading.all_cases))[items.analyzed]
        is_rigid = context.structure.is_frame[element] & ~(
            self._hinged[element] & self._hinged[self.zones.last[items.zone]]
        )
        return Actions(
            compression=positive(-read["compression"]),
            member_compression=positive(-read["member_compression"]),
            tension=positive(read["tension"]),
            least_tension=positive(read["compression"]),
            moment_major=positive(self.zones.flange[items.zone] * read["moment_major"]),
            **forces,
            **diagrams,
            length=length,
            buckling_major=k_major * length,
            buckling_minor=k_minor * bay,
            buckling_torsion=np.maximum(k_minor, 1) * bay,
            unbraced=unbraced * cantilever_factor(diagrams["zone"], measured)
            if measured.has_free_end.any()
            else unbraced,
            moment_share=np.where(
                measured.is_stepped, size(read["zone_major"]) / (size(read["whole_major"]) + 1e-30), 1
            ),
            cb=column("cb", 0),
            net_area_ratio=column("net_area_ratio", 1),
            has_diagram=measured.has_diagram,
            is_prismatic=measured.is_prismatic,
            has_free_end=measured.has_free_end,
            has_upper_flange=self.code.runs.has_upper_flange[element],
            sways_major=self.code.sways[element, 0] | (k_major > 1),
            sways_minor=(self.code.sways[element, 1] & (bay.real >= length.real)) | (k_minor > 1),
            needs_straightness=bends & is_rigid & (self.code.analysis is not None),
        )

    @cached_property
    def _hinged(self) -> Array:
        """For each element, whether it is hinged wherever it ends its member."""
        structure = self.context.structure
        is_outer = (structure.ends[:, :, None] == self.context.members.ends[:, None]).any(axis=2)
        hinged: Array = (structure.hinges | ~is_outer).all(axis=1) & is_outer.any(axis=1)
        return hinged

    def ratings(self, rows: Array, sections: Index, actions: Actions) -> Iterator[tuple[Index | slice, Rating]]:
        """A rule works out all of its branches, so some divide by zero."""
        for chosen, section, outside in self.code.table.by_kind(rows, sections):
            with np.errstate(all="ignore"):
                rating = self.code.rules.rate(section, _part(actions, chosen))
                yield chosen, replace(rating, ranges=[outside, *rating.ranges])

    def _rows_of(self, rating: Rating) -> list[Array]:
        values = np.broadcast_arrays(*(ratio.value for ratio in rating.ratios), *_excess(rating))
        return [np.max(values, axis=0)]

    def _utilization(self, batch: tuple[int, ...], rows: Array, sections: Index, actions: Actions) -> Array:
        result = np.zeros((*batch, len(sections), self.constraints_per_item), dtype=complex if batch else float)
        for chosen, rating in self.ratings(rows, sections, actions):
            for column, value in enumerate(self._rows_of(rating)):
                result[..., chosen, column] = value
        return result

    def utilization(self, state: DesignState, items: Items) -> Array:
        rows = self.code.table.rows(state)[..., items.section, :]
        return self._utilization(state.properties.shape[:-2], rows, items.section, self.actions(state, items))

    def present_actions(self, state: DesignState, numbers: Index) -> Actions:
        """Of these items, with no step."""
        if (self, "actions") not in state.cache:
            state.cache[self, "actions"] = self.actions(state, self.items)
        return _part(state.cache[self, "actions"], numbers)

    def with_options(self, state: DesignState, numbers: Index, options: Index) -> Array:
        """(options, items, width): for items of one section, with each of these profiles under the present forces."""
        section, count = int(self.items.section[numbers[0]]), len(numbers)
        rows = np.repeat(self.code.table.options[section][options], count, axis=0)
        actions = self.present_actions(state, np.tile(numbers, len(options)))
        return self._utilization((), rows, np.full(len(rows), section), actions).reshape(len(options), count, -1)

    def findings(self, state: DesignState, items: Items) -> Findings:
        count, rows = len(items.zone), self.code.table.rows(state)[items.section]
        ratio, which = np.zeros(count), np.zeros(count, dtype=np.intp)
        names, reasons = np.empty(count, dtype=object), np.empty(count, dtype=object)
        for chosen, rating in self.ratings(rows, items.section, self.actions(state, items)):
            values = np.array(np.broadcast_arrays(*(one.value for one in rating.ratios)))
            ratio[chosen] = values.max(axis=0)
            # Of equal ratios the first is the plainest.
            which[chosen] = (values >= (1 - 1e-9) * ratio[chosen]).argmax(axis=0)
            names[chosen] = np.fromiter((one[:2] for one in rating.ratios), dtype=object)[which[chosen]]
            over = np.array(np.broadcast_arrays(*_excess(rating)))
            causes = np.array([f"unchecked: {one.reason}" for one in rating.ranges], dtype=object)
            reasons[chosen] = np.where(over.any(axis=0), causes[over.argmax(axis=0)], np.array(None))
        reasons[np.isnan(ratio)] = "unchecked: the rules give no value for this section"
        for case, cause in ({} if self.code.analysis is None else state.code_unstable[self.code.analysis]).items():
            reasons[items.analyzed == case] = f"unstable: in the analysis that the code demands, {cause}"
        return Findings(ratio, which, names.tolist(), reasons.tolist())

    def reported_utilization(self, state: DesignState, items: Items) -> Array:
        rows = np.zeros((len(items.zone), self.constraints_per_item))
        rows[:, 0] = self.findings(state, items).utilization
        return rows

    def value_and_limit(self, state: DesignState, items: Items) -> tuple[Array, Array]:
        return self.reported_utilization(state, items), np.ones(1)

    def result_fields(self, state: DesignState, item: Items) -> dict[str, Any]:
        found = self.findings(state, item)
        if found.reasons[0]:
            return {"utilization": None, "value": None, "reason": found.reasons[0]}
        return dict(zip(("check", "clause"), found.names[0], strict=True))

    def describe_place(self, state: DesignState, item: Items, column: int) -> str:
        return self.context.members.name(item.element[0]) + self.stretch(state, int(item.zone[0]))

    def stretch(self, state: DesignState, zone: int) -> str:
        """Of the member, if the zone is not all of it."""
        measured = self._located(state)[0]
        (start, end), unit = measured.spans[zone, ZONE].tolist(), self.context.scales.label("length")
        is_whole = end - start > (1 - 1e-6) * measured.length[zone]
        return "" if is_whole else f", from {figure(start, 4)} to {figure(end, 4)} {unit}"


class SmoothCodeCheck(CodeCheck):
    """For a continuous search, which needs a smooth row for each rule."""

    def __init__(self, context: CheckContext, code: Code, zones: Items) -> None:
        super().__init__(context, code, zones)
        one: Any = np.ones(1)
        kinds = {kind for row in np.unique(self.items.section) for kind in code.table.kinds(row)}
        sample: dict[str, Any] = {name.name: one for name in fields(SteelSection) if name.metadata}
        actions = replace(Actions(**dict.fromkeys(_UNITS, one)), **dict.fromkeys(DIAGRAMS, Diagram(*[one] * 6)))
        with np.errstate(all="ignore"):
            self.constraints_per_item = 1 + max(
                len(self._rows_of(code.rules.rate(SteelSection(kind, **sample), actions))) for kind in kinds
            )

    def _rows_of(self, rating: Rating) -> list[Array]:
        return [*rating.guides(), *(one.value for one in rating.ranges)]
