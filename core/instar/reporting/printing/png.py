"""Drawings as PNG. Pillow tries every filter on each row, which takes four times as long."""

import struct
import zlib

import numpy as np
from PIL import Image

_SIGNATURE = b"\x89PNG\r\n\x1a\n"
_RGB, _MINUS_ROW_ABOVE, _PER_METRE = 2, 2, 1


def png_bytes(picture: Image.Image, dpi: int) -> bytes:
    pixels = np.frombuffer(picture.tobytes("raw", "RGB"), np.uint8).reshape(picture.height, -1)
    rows = np.empty((picture.height, 1 + pixels.shape[1]), np.uint8)
    rows[:, 0], rows[0, 1:] = _MINUS_ROW_ABOVE, pixels[0]
    np.subtract(pixels[1:], pixels[:-1], out=rows[1:, 1:])
    packer, density = zlib.compressobj(1, strategy=zlib.Z_RLE), round(dpi / 0.0254)
    chunks = (
        b"IHDR" + struct.pack(">2I5B", *picture.size, 8, _RGB, 0, 0, 0),
        b"pHYs" + struct.pack(">2IB", density, density, _PER_METRE),
        b"IDAT" + packer.compress(rows.data) + packer.flush(),
        b"IEND",
    )
    return _SIGNATURE + b"".join(
        struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk)) for chunk in chunks
    )
