"""Pixels to a PNG file. Pillow tries each filter on each row, which is slower than the drawing and saves little."""

import struct
import zlib

import numpy as np
from numpy.typing import NDArray

_SIGNATURE = b"\x89PNG\r\n\x1a\n"
_BITS = 8
_RGB = 2
_INCHES_PER_METER = 1 / 0.0254
# Out of 9. Higher levels take much longer, for files that are little smaller.
_COMPRESSION = 1


def png_file(pixels: NDArray[np.uint8], dpi: float, notes: dict[str, str]) -> bytes:
    """`pixels` is (rows, columns, 4), and opaque. The notes are in Latin-1."""
    height, width, _ = pixels.shape
    # Each row starts with its filter, and 0 is none.
    rows = np.zeros((height, 1 + 3 * width), dtype=np.uint8)
    for channel in range(3):
        rows[:, 1 + channel :: 3] = pixels[..., channel]
    per_meter = round(dpi * _INCHES_PER_METER)
    chunks = [
        _chunk(b"IHDR", struct.pack(">IIBB3x", width, height, _BITS, _RGB)),
        *(_chunk(b"tEXt", f"{key}\0{text}".encode("latin-1")) for key, text in notes.items()),
        _chunk(b"pHYs", struct.pack(">II?", per_meter, per_meter, True)),
        _chunk(b"IDAT", zlib.compress(rows.data, _COMPRESSION)),
        _chunk(b"IEND", b""),
    ]
    return _SIGNATURE + b"".join(chunks)


def _chunk(kind: bytes, data: bytes) -> bytes:
    return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))
