"""Drawings as PNG. Pillow tries every filter on each row, which takes four times as long."""

import struct
import zlib
from collections.abc import Iterator

import numpy as np
from PIL import Image

_SIGNATURE = b"\x89PNG\r\n\x1a\n"
_RGB, _MINUS_ROW_ABOVE, _PER_METRE = 2, 2, 1
_BAND = 32  # rows, which fit in the cache


def _packed(picture: Image.Image) -> Iterator[bytes]:
    packer = zlib.compressobj(1, strategy=zlib.Z_RLE)
    for top in range(0, picture.height, _BAND):
        # With the row above it, which for the first is black, as the format has it.
        band = picture.crop((0, top - 1, picture.width, min(top + _BAND, picture.height)))
        pixels = np.frombuffer(band.tobytes("raw", "RGB"), np.uint8).reshape(band.height, -1)
        rows = np.full((band.height - 1, 1 + pixels.shape[1]), _MINUS_ROW_ABOVE, np.uint8)
        np.subtract(pixels[1:], pixels[:-1], out=rows[:, 1:])
        yield packer.compress(rows.data)
    yield packer.flush()


def png_bytes(picture: Image.Image, dpi: int) -> bytes:
    density = round(dpi / 0.0254)
    chunks = (
        b"IHDR" + struct.pack(">2I5B", *picture.size, 8, _RGB, 0, 0, 0),
        b"pHYs" + struct.pack(">2IB", density, density, _PER_METRE),
        b"IDAT" + b"".join(_packed(picture)),
        b"IEND",
    )
    return _SIGNATURE + b"".join(
        struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk)) for chunk in chunks
    )
