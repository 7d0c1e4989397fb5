"""What `--code` adds to a model: the limit, a choice for each catalogue section, and what those rely on."""

from collections.abc import Collection
from typing import Any

from structopt._errors import quoted
from structopt._formatting import join_words, named_ids
from structopt._io.exchange.foreign import Foreign
from structopt._io.exchange.unread import Unread
from structopt._model.load_pieces import Row
from structopt._model.model import Model, case_table_of, partial_model_of
from structopt._schema.sections import ProfileChoice, Section, with_size
from structopt._sections.catalog import CatalogProfile
from structopt._sections.catalog_tables import CatalogName
from structopt._sections.families import FAMILIES
from structopt._sections.known_profiles import KnownProfiles
from structopt._sections.spellings import key_of, series_of

_STANDARDS = {"EN 1993-1-1": "EN 1990", "AISC 360-22 LRFD": "ASCE 7-22 LRFD", "AISC 360-22 ASD": "ASCE 7-22 ASD"}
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


def with_code(model: Model, code: str, foreign: Foreign | None, kept: Collection[str]) -> dict[str, Any]:
    """The data of the model under that code. The sections `kept` stay as they are."""
    data: dict[str, Any] = dict(model)
    limit: Row = {"type": "code", "code": code}
    conditions: list[Row] = []
    unchecked: list[str] = []
    if foreign is not None:
        unchecked = [row.id for row in model.sections if row.id in foreign.not_steel or _has_no_rules(row)]
        conditions += _settle_cases(model, code, foreign, data, limit)
        if unchecked:
            limit["sections"] = [row.id for row in model.sections if row.id not in unchecked]
            text = f"The members of {named_ids('section', list(map(quoted, unchecked)))} must be checked apart"
            conditions.append({"kind": "unchecked", "text": f"{text}, for the forces of this design."})
        if not any(row.type in _STIFFNESS_LIMITS for row in model.limits):
            text = "Deflection, drift and vibration must be checked apart, or be given limits with --with: sizes that"
            conditions.append({"kind": "serviceability", "text": f"{text} were chosen for stiffness are not kept."})

    # A limit that is there already may have the options of a national annex.
    own = next(
        (row for row in model.limits if row.code == code and not (row.sections or row.elements or row.cases)), None
    )
    known = partial_model_of(model).known_profiles
    data["sections"] = [
        row if row.id in kept or row.id in unchecked else _with_choice(row, known, foreign) for row in model.sections
    ]
    data["limits"] = [row.model_dump(exclude_none=True) | limit if row is own else row for row in model.limits]
    data["limits"] += [] if own else [limit]
    data["import_conditions"] = [*model.import_conditions, *conditions]
    return data


def _settle_cases(model: Model, code: str, foreign: Foreign, data: dict[str, Any], limit: Row) -> list[Row]:
    """A code needs factored loads, and must miss none. This changes `data` and `limit`, and gives the conditions."""
    table = case_table_of(model)
    load_cases = list(dict.fromkeys(load.case for load in model.loads))
    if model.standard:
        return []
    if not model.combinations and {row["id"] for row in foreign.load_cases} == set(load_cases):
        data["standard"] = _STANDARDS[code]
        own = {row.id: row for row in model.load_cases}
        data["load_cases"] = [own.pop(row["id"], row) for row in foreign.load_cases] + list(own.values())
        kinds = join_words([f"{quoted(row['id'])} as {row['kind']}" for row in foreign.load_cases[:8]])
        text = f"The file has no combinations, so those of {_STANDARDS[code]} were made, with {kinds}"
        text += ", and so on" * (len(foreign.load_cases) > 8)
        return [{"kind": "combinations", "text": f"{text}. The loads must be unfactored, and cover each direction."}]

    combined = {case for entry in table.combinations_as_dict().values() for case in entry["factors"]}
    alone = [case for case in load_cases if case not in combined]
    text = f"The file's combinations must be factored as {code} needs."
    if alone:
        each_alone = f"{named_ids('load case', list(map(quoted, alone)))} in no combination, and checked alone"
        text = f"The file's loads must be factored and combined as {code} needs. It has {each_alone}."
    if alone and model.combinations:
        limit["cases"] = [row.id for row in model.combinations] + alone
    return [{"kind": "combinations", "text": text}]


def _with_choice(section: Section, known: KnownProfiles, foreign: Foreign | None) -> Section:
    """Out of the file's list for it, or else out of its own series."""
    used = foreign.sections.get(section.id) if foreign else None
    if isinstance(section.profile, ProfileChoice) or (used is not None and not used.may_vary):
        return section
    given = known.named(section.profile, section.catalog) if section.profile else None
    listed = foreign.choices.get(section.id) if foreign else None
    columns: Row = {}
    if listed:
        columns = {"profile": listed}
    elif given is not None and key_of(given.name) not in known.own:
        columns = _series_of(given, known)
    if not columns:
        return section
    start = given.name if given is not None and (not listed or given.name in listed) else None
    return with_size(section, columns | {"profile": ProfileChoice(values=columns["profile"], start=start)})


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
