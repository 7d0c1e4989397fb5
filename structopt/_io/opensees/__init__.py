"""A model as a stand-alone OpenSeesPy script, for an independent check. It is written, and never read."""

from structopt._io.exchange.plain import Exported, PlainStructure
from structopt._io.file_format import FileFormat


def _export(structure: PlainStructure) -> Exported:
    from structopt._io.opensees.writer import script_of

    return script_of(structure)


FORMAT = FileFormat(name="opensees", extensions=(".py",), export=_export)
