"""Applies `--skip`, `--with` and `--code` to what was read from a file."""

from typing import Any

from structopt._errors import ModelError, quoted
from structopt._formatting import named_ids
from structopt._io.amendments import Amendments
from structopt._io.code_cases import CodeCases, code_cases
from structopt._io.code_option import unchecked_sections, with_code
from structopt._io.exchange.for_limits import for_limits
from structopt._io.exchange.foreign import Foreign
from structopt._io.exchange.unread import refusals, skipped_conditions
from structopt._io.file_format import ParsedFile
from structopt._io.merging import merged
from structopt._model.load_pieces import Row
from structopt._model.model import Model, read_model
from structopt._model.partial import id_in


class Amender:
    """`partial` is what `--with` gives."""

    def __init__(self, amendments: Amendments, partial: ParsedFile | None) -> None:
        self._amendments = amendments
        self._partial = partial

    def model(self, parsed: ParsedFile) -> Model:
        """Of a file that has been `prepared`. Raises ModelError."""
        foreign = parsed.foreign
        code = self._amendments.code
        if self._partial is not None:
            parsed = merged(parsed, self._partial)
        source = parsed.source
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

    def prepared(self, parsed: ParsedFile) -> ParsedFile:
        """The file's own model, as the amendments need it. Raises ModelError for what is neither read nor skipped."""
        foreign = parsed.foreign
        if foreign is None:
            return parsed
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
