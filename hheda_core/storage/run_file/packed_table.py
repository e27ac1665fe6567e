"""A square table of numbers as short text, and back again without loss."""

import base64
import zlib
from typing import Annotated, Literal

import numpy as np
from pydantic import BaseModel, Field

from hheda_core.errors import InputError
from hheda_core.model.arrays import Floats


class PackedTable(BaseModel):
    """Row by row, little-endian, each value's first bytes first, then zlib, then base64."""

    type: Literal["<u4", "<f8"]
    divisor: Annotated[int, Field(ge=1, le=10**9)]
    data: str


def pack(table: Floats) -> PackedTable:
    values, kind, divisor = table, "<f8", 1
    # Most tables were typed with a few decimals, and pack far better as whole numbers.
    for scale in (1, 10, 100, 1000, 10_000):
        if table.max() * scale < 2**32 and all(
            np.array_equal(np.round(row * scale) / scale, row) for row in table
        ):
            values, kind, divisor = np.round(table * scale), "<u4", scale
            break
    typed = values.astype(kind, copy=False)
    planes = typed.view(np.uint8).reshape(typed.size, typed.itemsize).T
    packer = zlib.compressobj(3)
    data = b"".join([*(packer.compress(plane.tobytes()) for plane in planes), packer.flush()])
    text = base64.b64encode(data).decode()
    return PackedTable.model_validate({"type": kind, "divisor": divisor, "data": text})


def unpack(packed: PackedTable, size: int) -> Floats:
    width = np.dtype(packed.type).itemsize
    expected = size * size * width
    try:
        unpacker = zlib.decompressobj()
        data = unpacker.decompress(base64.b64decode(packed.data), expected + 1)
        if len(data) != expected or not unpacker.eof:
            raise ValueError
    except (ValueError, zlib.error):
        raise InputError("A travel table in the run file is damaged. Use another copy.") from None
    values = np.frombuffer(data, np.uint8).reshape(width, -1).T.copy().view(packed.type)
    with np.errstate(invalid="ignore"):
        return np.asarray(values.reshape(size, size) / packed.divisor)
