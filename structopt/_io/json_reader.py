# TEMPORARY
from structopt._io.json.reader import read_json

__all__ = ["read_json"]
