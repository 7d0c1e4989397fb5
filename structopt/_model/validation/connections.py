"""Connections are described in full, and suit the shapes that they are given to."""

from collections.abc import Iterator

from structopt._errors import Fault, quoted
from structopt._formatting import join_words
from structopt._model.connections import connections_of
from structopt._model.partial import PartialModel
from structopt._schema.connections import CONNECTION_DETAILS, Connection
from structopt._sections.families import FAMILIES
from structopt._sections.family import Family
from structopt._sections.steel import LEAST_PITCH

# A pitch may be this share of the least, since that is rounded in tables.
_ROUNDED = 0.99


def check_connections(model: PartialModel) -> Iterator[Fault]:
    """A section's fault is reported once, however many members have it."""
    seen = set()
    for connection in connections_of(model):
        for fault in (*_check_details(connection), *_check_shapes(connection, model)):
            if fault.where not in seen:
                seen.add(fault.where)
                yield fault


def _check_details(connection: Connection) -> Iterator[Fault]:
    values = connection.values
    places = connection.places
    for column, kinds in CONNECTION_DETAILS.items():
        if column in values and values.get("connection") not in kinds:
            yield Fault(places[column], f"this goes with the connection {join_words(kinds, 'or')}. Give that as well.")
    if values.get("connection") != "bolted":
        return
    if values.get("bolts") == 1 and "hole" not in values:
        yield Fault(places["bolts"], "the strength at a single bolt depends on its hole. Give hole as well.")
    if values.get("pitch", float("inf")) < _ROUNDED * LEAST_PITCH * values.get("hole", 0):
        message = f"a pitch of {values['pitch']:g} is less than {LEAST_PITCH} times the hole, which no code allows."
        yield Fault(places["pitch"], f"{message} Both are in the unit of section sizes.")


def _check_shapes(connection: Connection, model: PartialModel) -> Iterator[Fault]:
    section = model.sections[connection.section]
    if section.shape:
        families = [FAMILIES[section.shape]]
    else:
        families = list(dict.fromkeys(profile.family for profile in model.profile_options.get(section.id, ())))
    if not families:
        return

    def refusal(column: str, family: Family, only: str) -> Fault:
        verb = "is" if len(families) == 1 else "may be"
        return Fault(
            connection.places[column], f"section {quoted(section.id)} {verb} {family.called}, and only {only}."
        )

    if connection.values.get("threaded"):
        for family in families:
            if not (family.steel and family.steel.may_be_threaded):
                yield refusal("threaded", family, "a circle or a bar can be threaded")
        if "connection" in connection.values:
            yield Fault(connection.places["threaded"], "give either threaded or a connection.")
    if "connectors" in connection.values:
        for family in families:
            if not family.is_built_up:
                yield refusal("connectors", family, "a double angle has connectors")
