"""Plain data with arrays in it, as compact text. templates/viewer/unpack.js reads it."""

import json
import zlib
from base64 import b64encode
from dataclasses import dataclass
from typing import Any

import numpy as np

from structopt._arrays import Array, Index

# Out of 9. Higher levels take much longer, and save little.
_COMPRESSION = 4


@dataclass(frozen=True)
class Steps:
    """Numbers that are each near the one before. They are rounded, and stored as differences, which are small."""

    values: Array | Index


def packed(data: dict[str, Any]) -> str:
    """The base64 of a zlib stream. That has a line of JSON, and then the bytes of the arrays, which become flat.

    Floats are stored in single precision, which is exact to more digits than the view prints.
    """
    blocks = bytearray()

    def stored(value: Any) -> dict[str, Any]:
        is_steps = isinstance(value, Steps)
        array = np.diff(np.rint(value.values).astype(int).ravel(), prepend=0) if is_steps else np.ravel(value)
        kind = "u1" if array.dtype == np.uint8 else "f4" if array.dtype.kind == "f" else "i4"
        place = {"array": kind, "start": len(blocks), "count": array.size, "steps": is_steps}
        # Bytes of like significance are alike, so they compress better side by side.
        blocks.extend(array.astype(f"<{kind}").view(np.uint8).reshape(-1, int(kind[1])).T.tobytes())
        return place

    header = json.dumps(data, default=stored, separators=(",", ":"), allow_nan=False)
    return b64encode(zlib.compress(f"{header}\n".encode() + blocks, _COMPRESSION)).decode()
