"""Models and results as JSON."""

from structopt._io.file_format import FileFormat
from structopt._io.json.reader import read_json
from structopt._io.json.writer import model_json

# It needs no `recognises`, since a file that no other format claims is read as JSON.
FORMAT = FileFormat(name="json", extensions=(".json",), read=read_json, write=model_json)
