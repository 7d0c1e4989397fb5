"""The sheets and columns of a SAF workbook that are not read."""

from structopt._errors import quoted
from structopt._formatting import join_words
from structopt._io.exchange.unread import Feature
from structopt._io.saf.layout import COLUMNS, MODEL, folded
from structopt._io.saf.reading import Reading
from structopt._io.saf.sheets import Row, Table

# A title is cut to 31 characters, so these are matched by their start.
_WITHOUT_EFFECT = (
    "Project",
    "StructuralStorey",
    "StructuralCurveEdge",
    "StructuralProxyElement",
    "NonlinearFunction",
    "ResultInternalForce",
)
_UNREAD: dict[str, tuple[Feature, str]] = {
    "StructuralSurfaceMember": ("shells", "plates, walls and shells"),
    "StructuralSurfaceMemberOpening": ("shells", "openings"),
    "StructuralSurfaceMemberRegion": ("shells", "regions of plates"),
    "StructuralCurveMemberRib": ("shells", "ribs of plates"),
    "StructuralEdgeConnection": ("shells", "supports of edges"),
    "StructuralSurfaceConnection": ("shells", "supports of surfaces"),
    "RelConnectsSurfaceEdge": ("shells", "hinges of edges"),
    "StructuralCurveConnection": ("supports", "supports along members"),
    "RelConnectsRigidLink": ("links", "rigid links"),
    "RelConnectsRigidMember": ("links", "rigid members"),
    "RelConnectsRigidCross": ("links", "links of crossing members"),
    "StructuralSurfaceAction": ("area-loads", "surface loads"),
    "StructuralSurfaceActionFree": ("area-loads", "free surface loads"),
    "StructuralSurfaceActionThermal": ("area-loads", "thermal loads on surfaces"),
    "StructuralSurfaceActionDistri": ("area-loads", "load panels"),
    "StructuralSurfaceActionDistribu": ("area-loads", "load panels"),
    "StructuralPointActionFree": ("loads", "free point loads"),
    "StructuralCurveActionFree": ("loads", "free line loads"),
}


def list_other_sheets(reading: Reading) -> set[str]:
    """Returns the load cases that they name."""
    book = reading.book
    read = set(map(folded, (MODEL, *COLUMNS)))
    kinds = {folded(title): kind for title, kind in _UNREAD.items()}
    cases = set()
    for title in book.all_titles:
        if folded(title) in read or folded(title).startswith(tuple(map(folded, _WITHOUT_EFFECT))):
            continue
        table = Table(book.titled(title), book.file_name)
        feature, what = kinds.get(folded(title), ("tables", f"rows of the unknown sheet {quoted(title)}"))
        for row in table.rows:
            reading.imported.unread(feature, what, _as_text(row, "Name"))
            cases.add(_as_text(row, "Load case"))

    # A program leaves out of the file what it names here.
    ignored = [*book.settings.names("Ignored objects"), *book.settings.names("Ignored groups")]
    if ignored := [quoted(name) for name in ignored if not folded(name).startswith("result")]:
        text = f"The file says that it ignores {join_words(ignored)}, so any of those that it lacks must not matter."
        reading.imported.condition("skipped", text)
    return cases


def list_unknown_columns(reading: Reading) -> None:
    for place, header in reading.book.unknown_columns:
        reading.imported.unread("tables", "unknown columns", f"{place} {header}".strip())


def _as_text(row: Row, header: str) -> str:
    """Nothing in a row that is not read is an error."""
    cell = row.cells.get(row.table.column(header))
    return row.text(header) if isinstance(cell, str | int) else ""
