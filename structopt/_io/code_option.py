"""What `--code` adds to a model: the limit, a choice for each catalogue section, and what those rely on."""

from collections.abc import Collection
from typing import Any

from structopt._errors import quoted, refusal
from structopt._formatting import named_ids
from structopt._io.code_cases import CodeCases
from structopt._io.exchange.foreign import Foreign
from structopt._io.exchange.unread import Unread
from structopt._model.load_pieces import Row
from structopt._model.model import Model, partial_model_of
from structopt._schema.sections import ProfileChoice, Section, with_size
from structopt._sections.catalog import CatalogProfile
from structopt._sections.catalog_tables import CatalogName
from structopt._sections.families import FAMILIES
from structopt._sections.known_profiles import KnownProfiles
from structopt._sections.spellings import key_of, series_of

_STIFFNESS_LIMITS = ("displacement", "drift", "deflection")


def unchecked_sections(model: Model, foreign: Foreign) -> list[Unread]:
    """The steel sections that no code has rules for."""
    names = [row.id for row in model.sections if _has_no_rules(row) and row.id not in foreign.not_steel]
    modified = [name for name in names if name in foreign.plain_rows]
    others = [name for name in names if name not in foreign.plain_rows]
    kinds = [
        Unread("modifiers", "factors on the stiffness of sections, under a steel code", modified),
        Unread("unchecked-sections", "steel sections that have no shape for a code to check", others),
    ]
    return [kind for kind in kinds if kind.names]


def _has_no_rules(section: Section) -> bool:
    return section.shape is not None and FAMILIES[section.shape].steel is None


def with_code(
    model: Model, code: str, foreign: Foreign | None, cases: CodeCases, kept: Collection[str]
) -> dict[str, Any]:
    """The data of the model under that code. The sections `kept` stay as they are."""
    unchecked: list[str] = []
    conditions = [*model.import_conditions, *cases.conditions]
    if foreign is not None:
        unchecked = [row.id for row in model.sections if row.id in foreign.not_steel or _has_no_rules(row)]
        conditions += _conditions(model, unchecked)

    limit: Row = {"type": "code", "code": code}
    if cases.checked:
        limit["cases"] = cases.checked
    if unchecked:
        limit["sections"] = [row.id for row in model.sections if row.id not in unchecked]
        if not limit["sections"]:
            raise refusal(model._source.name, "--code has nothing to check: no section is of steel and has a shape.")
    options = foreign.code_options.get(code, {}) if foreign else {}

    known = partial_model_of(model).known_profiles
    fixed = {*kept, *unchecked}
    sections = [row if row.id in fixed else _with_choice(row, known, foreign) for row in model.sections]
    limits = _with_limit(model, limit, options)
    return dict(model) | cases.data | {"sections": sections, "limits": limits, "import_conditions": conditions}


def _conditions(model: Model, unchecked: list[str]) -> list[Row]:
    conditions = []
    if unchecked:
        text = f"The members of {named_ids('section', list(map(quoted, unchecked)))} must be checked apart"
        conditions.append({"kind": "unchecked", "text": f"{text}, for the forces of this design."})
    if not any(row.type in _STIFFNESS_LIMITS for row in model.limits):
        text = "Deflection, drift and vibration must be checked apart, or be given limits with --with: sizes that"
        conditions.append({"kind": "serviceability", "text": f"{text} were chosen for stiffness are not kept."})
    return conditions


def _with_limit(model: Model, limit: Row, options: Row) -> list[Any]:
    """A limit on the whole model that is there already keeps its own options, such as those of a national annex."""
    limits: list[Any] = list(model.limits)
    for number, row in enumerate(model.limits):
        if row.code == limit["code"] and not (row.sections or row.elements or row.cases):
            limits[number] = options | row.model_dump(exclude_none=True) | limit
            return limits
    return [*limits, options | limit]


def _with_choice(section: Section, known: KnownProfiles, foreign: Foreign | None) -> Section:
    """Out of the file's list for it, or else out of its own series."""
    used = foreign.sections.get(section.id) if foreign else None
    if isinstance(section.profile, ProfileChoice) or (used is not None and not used.may_vary):
        return section
    if foreign and (listed := foreign.choices.get(section.id)):
        return with_size(section, {"profile": ProfileChoice(values=listed, start=listed[0])})
    given = known.named(section.profile, section.catalog) if section.profile else None
    if given is None or key_of(given.name) in known.own:
        return section
    columns = _series_of(given, known)
    return with_size(section, columns | {"profile": ProfileChoice(values=columns["profile"], start=given.name)})


def _series_of(given: CatalogProfile, known: KnownProfiles) -> Row:
    """The names and the catalog of a choice among its like: one series and shape, and for a pair, one gap."""

    def kind_of(profile: CatalogProfile) -> tuple[Any, ...]:
        is_own = key_of(profile.name) in known.own
        return series_of(key_of(profile.name)), profile.shape, profile.unit, profile.values.get("gap"), is_own

    catalog: CatalogName = "AISC" if known.named(given.name, "AISC") else "European"
    series = series_of(key_of(given.name))
    like = [one.name for one in known.matching(f"{series}*", catalog) if kind_of(one) == kind_of(given)]
    for pattern in (f"{series}*", f"{series}*X*X*"):
        for within in (None, catalog):
            if given.name in like and [one.name for one in known.matching(pattern, within)] == like:
                return {"profile": [pattern], "catalog": within}
    return {"profile": list(dict.fromkeys([*like, given.name]))}
