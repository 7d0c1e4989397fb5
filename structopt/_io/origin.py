"""A model that came with its sizes, and the way back from a design to its file."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from structopt._errors import ModelError, quoted
from structopt._formatting import named_ids
from structopt._io.amendments import Amendments
from structopt._io.code_cases import CodeCases, code_cases
from structopt._io.code_option import unchecked_sections, with_code
from structopt._io.exchange.for_limits import for_limits
from structopt._io.exchange.foreign import Foreign, NewSection
from structopt._io.exchange.sections import Size, size_from, size_of_profile
from structopt._io.exchange.unread import refusals, skipped_conditions
from structopt._io.file_format import ParsedFile
from structopt._io.merging import merged
from structopt._model.load_pieces import Row
from structopt._model.model import Model, partial_model_of, read_model, with_values
from structopt._model.partial import id_in
from structopt._schema.fields import MODEL_UNITS
from structopt._schema.sections import ProfileChoice, Section, given_size, size_columns, with_size
from structopt._schema.settings import UnitScales
from structopt._schema.variables import Variable
from structopt._sections.spellings import key_of


class Origin:
    """Raises ModelError if the file and its amendments give no valid model.

    Args:
        parse: Reads content in the file's format.
        partial: What `--with` gives.

    Attributes:
        model: With its amendments.
        path: Of its file.
    """

    def __init__(
        self,
        parsed: ParsedFile,
        parse: Callable[[bytes], ParsedFile],
        amendments: Amendments,
        partial: ParsedFile | None,
    ) -> None:
        self._parsed = parsed
        self._parse = parse
        self._amendments = amendments
        self._partial = partial
        self.path = Path(parsed.source.name)
        self.model = self._amended(parsed)

    # ---- Reading

    def _amended(self, parsed: ParsedFile) -> Model:
        foreign = parsed.foreign
        code = self._amendments.code
        if foreign is not None:
            parsed = self._prepared(parsed, foreign)
        self._given_rows = (parsed.data.get("sections") if isinstance(parsed.data, dict) else None) or []
        if self._partial is not None:
            parsed = merged(parsed, self._partial)
        source = replace(parsed.source, origin=self)
        model = read_model(parsed.data, source)
        if code is None:
            return model
        cases = CodeCases()
        if foreign is not None:
            cases = code_cases(model, code, foreign)
            unread = [*unchecked_sections(model, foreign), *cases.unread]
            if problems := refusals(unread, self._amendments.skip, source.name):
                raise ModelError(problems)
        return read_model(with_code(model, code, foreign, cases, self._sections_with_sizes()), source)

    def _prepared(self, parsed: ParsedFile, foreign: Foreign) -> ParsedFile:
        """Another program's model, as the amendments need it."""
        assert isinstance(parsed.data, dict)
        data = dict(parsed.data)
        data["import_conditions"] = [*data.get("import_conditions", ()), *self._conditions(parsed, foreign)]
        plain = {name: row for name, row in foreign.plain_rows.items() if self._needs_shape(name, foreign)}
        data["sections"] = [plain.get(row["id"], row) for row in data.get("sections", ())]
        if self._added.get("standard"):
            data["load_cases"] = foreign.load_cases
        if self._amendments.changes_model:
            data = for_limits(data, foreign.held_in_plane)
        return parsed._replace(data=data)

    def _conditions(self, parsed: ParsedFile, foreign: Foreign) -> list[Row]:
        """What was not read is refused, or else becomes a condition."""
        amendments = self._amendments
        vibrates = any(row.get("type") == "frequency" for row in self._added_rows("limits"))
        unread = [one for one in foreign.unread if vibrates or one.feature != "masses"]
        stopping = [one for one in unread if amendments.changes_model or not one.only_for_design]
        if problems := refusals(stopping, amendments.skip, parsed.source.name):
            raise ModelError([*problems, *parsed.source.problems])
        conditions = skipped_conditions(unread)
        if amendments.changes_model:
            conditions += foreign.design_conditions
        modified = [name for name in foreign.plain_rows if not foreign.sections[name].is_misnamed]
        if "modifiers" in amendments.skip and modified:
            text = f"The factors on the stiffness of {named_ids('section', list(map(quoted, modified)))}"
            conditions.append({"kind": "skipped", "text": f"{text} were left out, and must not matter (modifiers)."})
        return conditions

    @property
    def _added(self) -> dict[str, Any]:
        """The partial model's data, which may not be valid."""
        data = self._partial.data if self._partial else None
        return data if isinstance(data, dict) else {}

    def _added_rows(self, table: str) -> list[Row]:
        rows = self._added.get(table)
        return [row for row in rows if isinstance(row, dict)] if isinstance(rows, list) else []

    def _needs_shape(self, section: str, foreign: Foreign) -> bool:
        """Whether a section that would go by its properties goes by its shape instead."""
        amendments = self._amendments
        used = foreign.sections[section]
        if used.is_misnamed:
            return amendments.changes_model
        is_checked = amendments.code is not None and section not in foreign.not_steel
        return "modifiers" in amendments.skip or (is_checked and not used.has_stiffness_factors)

    def _sections_with_sizes(self) -> set[str]:
        """Those whose size or choice the partial model gives."""
        return {id_in(row) or "" for row in self._added_rows("sections") if row.get("profile") or row.get("shape")}

    # ---- As it came

    @cached_property
    def _came_with(self) -> dict[str, Section]:
        """By id, the file's own sections. One that only the partial model makes valid is left out."""
        sections = {}
        token = MODEL_UNITS.set(UnitScales(self.model.units).names)
        try:
            for row in self._given_rows:
                with suppress(ValidationError):
                    section = Section.model_validate(row)
                    sections[section.id] = section
        finally:
            MODEL_UNITS.reset(token)
        return sections

    @cached_property
    def as_given(self) -> Model | None:
        """The model with the sizes that it came with, under the new limits. None if it came with variables."""
        came = self._came_with
        sections = [with_size(row, size_columns(came.get(row.id, row))) for row in self.model.sections]
        values = [value for row in (*sections, *self.model.parameters) for _, value in row]
        if any(isinstance(value, Variable | ProfileChoice) for value in values):
            return None
        try:
            return self.model.model_copy(update={"sections": sections})
        except ModelError:
            return None  # the file's sections were only placeholders

    # ---- The way back

    @property
    def members(self) -> list[list[str]]:
        """The elements of each member of another program's file, which can have only one section there."""
        return list(self._parsed.foreign.members.values()) if self._parsed.foreign else []

    def _changes(self, design: Model) -> tuple[dict[str, NewSection], list[str]]:
        """By member, its new section. And the members whose design their file cannot hold."""
        foreign = self._parsed.foreign
        assert foreign is not None and isinstance(self._parsed.data, dict)
        came = {row["id"]: row["section"] for row in self._parsed.data["elements"]}
        given = self._came_with
        now = {row.id: row.section for row in design.elements}
        rows = {row.id: row for row in design.sections}
        sizes = {name: _size_in(design, row) for name, row in rows.items()}
        changes: dict[str, NewSection] = {}
        lost = []
        for member, elements in foreign.members.items():
            pairs = {(came[element], now[element]) for element in elements}
            is_same_steel = all(rows[new].material == given[old].material for old, new in pairs)
            if all(size_columns(rows[new]) == size_columns(given[old]) for old, new in pairs) and is_same_steel:
                continue
            old, new = next(iter(pairs))
            used = foreign.sections[old]
            size, name = sizes[new]
            if len(pairs) > 1 or not used.may_vary or not is_same_steel:
                lost.append(member)
            elif not size.is_same_as(used.size):
                changes[member] = NewSection(name, size, used.definition)
        return changes, lost

    def written_back(self, design: Model) -> tuple[bytes | None, list[str]]:
        """The file with the design's sections, if its format allows that; and warnings."""
        foreign = self._parsed.foreign
        if foreign is None or foreign.write_back is None:
            return None, []
        changes, lost = self._changes(design)
        moved = [new.id for old, new in zip(self.model.nodes, design.nodes, strict=True) if old != new]
        if lost or moved:
            what = named_ids("member", list(map(quoted, lost))) if lost else named_ids("node", list(map(quoted, moved)))
            cause = f"a change of the assigned sections cannot give the design of {what}"
            return None, [f"{self.path.name} was not written back, since {cause}. Convert design.json instead."]
        return foreign.write_back(changes), []

    def following(self, design: Model) -> Callable[[Model], Model] | None:
        """What gives a model the offsets and the loads that the file has with the design's sections in it.

        None if they are those of the design already.
        """
        foreign = self._parsed.foreign
        content = self.written_back(design)[0] if foreign and foreign.follows_sizes else None
        if content is None:
            return None
        again: Any = self._parse(content).data
        data: Any = self._parsed.data
        offsets = {row["id"]: row.get("offsets") for row in again["elements"]}
        elements = [row | {"offsets": offsets.get(row["id"])} for row in data["elements"]]
        moved = self._amended(self._parsed._replace(data=data | {"elements": elements, "loads": again["loads"]}))

        def follow(model: Model) -> Model:
            pairs = zip(model.elements, moved.elements, strict=True)
            rows = tuple(row.model_copy(update={"offsets": new.offsets}) for row, new in pairs)
            return with_values(model, elements=rows, loads=moved.loads)

        followed = follow(design)
        return None if (followed.elements, followed.loads) == (design.elements, design.loads) else follow


def _size_in(design: Model, section: Section) -> tuple[Size, str]:
    """With a name for it."""
    if section.shape is not None:
        return size_from(section.shape, given_size(section)), f"{section.id} designed"
    partial_model = partial_model_of(design)
    (profile,) = partial_model.profile_options[section.id]
    is_own = key_of(profile.name) in partial_model.known_profiles.own
    name = profile.name if is_own else profile.name.replace(" ", "")
    return size_of_profile(profile, partial_model.section_unit, not is_own), name
