# TEMPORARY
from structopt._io.json.writer import format_json as document
from structopt._io.json.writer import model_json, result_json

__all__ = ["document", "model_json", "result_json"]
