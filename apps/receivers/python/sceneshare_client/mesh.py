"""Mesh assets."""

import math
from array import array
from dataclasses import dataclass

from .wire import Fields, MalformedError


@dataclass(slots=True)
class Mesh:
    """Flat arrays for each vertex, checked so that an engine can index them blindly. The last three may be empty."""

    indices: "array[int]"
    positions: "array[float]"
    normals: "array[float]"
    uvs: "array[float]"
    uvs1: "array[float]"
    colors: "array[float]"


def read_mesh(data: bytes) -> Mesh:
    fields = Fields(data)
    vertices = len(fields.blob(1)) // 12

    def column(name: str, number: int, width: int, *, required: bool = False) -> "array[float]":
        blob = fields.blob(number)
        if (blob or required) and len(blob) != vertices * width * 4:
            raise MalformedError(f"its {name} do not fit {vertices} vertices")
        values = array("f", blob)
        if not math.isfinite(sum(values)):
            raise MalformedError(f"its {name} are not all finite")
        return values

    if len(fields.blob(4)) % 12:
        raise MalformedError("its indices are not whole triangles")
    indices = array("I", fields.blob(4))
    if max(indices, default=-1) >= vertices:
        raise MalformedError(f"an index is past its {vertices} vertices")
    return Mesh(
        indices=indices,
        positions=column("positions", 1, 3, required=True),
        normals=column("normals", 2, 3, required=True),
        uvs=column("UVs", 3, 2),
        uvs1=column("second UVs", 7, 2),
        colors=column("colours", 6, 4),
    )
