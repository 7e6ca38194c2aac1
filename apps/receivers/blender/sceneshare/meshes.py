"""Mesh assets as Blender meshes."""

from array import array
from operator import eq, sub

import bpy

from .client import Mesh

UV_SETS = ("UVMap", "UVMap.001")
COLORS = "Color"
HAS_COLORS = "sceneshare_has_colors"
"""A custom property that shaders read, since one material may serve meshes with and without vertex colours."""


def fill(target: bpy.types.Mesh, mesh: Mesh) -> None:
    vertices, corners = len(mesh.positions) // 3, len(mesh.indices)
    target.vertices.add(vertices)
    target.vertices.foreach_set("co", mesh.positions)
    target.loops.add(corners)
    target.loops.foreach_set("vertex_index", array("i", mesh.indices.tobytes()))
    target.polygons.add(corners // 3)
    target.polygons.foreach_set("loop_start", array("i", range(0, corners, 3)))
    if bpy.app.version < (3, 6):
        target.polygons.foreach_set("loop_total", array("i", [3]) * (corners // 3))
    target.polygons.foreach_set("use_smooth", [True] * (corners // 3))
    for name, uvs in zip(UV_SETS, (mesh.uvs, mesh.uvs1), strict=True):
        if uvs:
            # Blender keeps UVs for each corner. A pair of floats is gathered as one 64-bit number.
            pairs = array("Q", uvs.tobytes())
            gathered = array("Q", map(pairs.__getitem__, mesh.indices))
            target.uv_layers.new(name=name, do_init=False).data.foreach_set("uv", array("f", gathered.tobytes()))
    if mesh.colors:
        target.color_attributes.new(COLORS, "FLOAT_COLOR", "POINT").data.foreach_set("color", mesh.colors)
        target[HAS_COLORS] = 1.0
    target.update(calc_edges=True)
    # A triangle that names a vertex twice can crash Blender later. This removes it.
    a, b, c = (mesh.indices[corner::3] for corner in range(3))
    if any(any(map(eq, one, other)) for one, other in ((a, b), (b, c), (c, a))):
        target.validate(clean_customdata=False)
    # Custom normals are half of the work, and Blender's own are often the same.
    own = array("f", mesh.normals)
    target.vertex_normals.foreach_get("vector", own)
    if max(map(abs, map(sub, own, mesh.normals)), default=0) < 1e-4:
        return
    if bpy.app.version < (4, 1):
        target.use_auto_smooth = True
    target.normals_split_custom_set_from_vertices(list(zip(*(mesh.normals[axis::3] for axis in range(3)), strict=True)))
