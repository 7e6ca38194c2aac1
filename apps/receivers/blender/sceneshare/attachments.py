"""The data of an entry's light, camera and tags."""

import math

import bpy
from mathutils import Matrix

from .client import Camera, Light, Vector, aim

LUMENS_PER_WATT = 683
"""As in Blender's glTF importer."""
TEXT_HEIGHT = 0.12
UPRIGHT = Matrix.Rotation(math.pi / 2, 3, "X").to_quaternion()
"""Blender's text lies flat, and a tag stands."""


def facing(forward: Vector, up: Vector = (0.0, 0.0, 1.0)) -> Vector:
    w, x, y, z = Matrix(aim(forward, up)).transposed().to_quaternion()
    return (x, y, z, w)


def set_light(data: bpy.types.Light, light: Light) -> None:
    data.type = {"point": "POINT", "spot": "SPOT", "directional": "SUN"}[light.type]
    data = data.type_recast()
    data.color = light.color
    data.energy = light.intensity / LUMENS_PER_WATT * (1 if light.type == "directional" else 4 * math.pi)
    data.use_custom_distance = light.range is not None
    if light.range is not None:
        data.cutoff_distance = light.range
    if light.type == "spot":
        data.spot_size = 2 * light.outer_cone_angle
        data.spot_blend = 1 - light.inner_cone_angle / light.outer_cone_angle


def set_camera(data: bpy.types.Camera, camera: Camera) -> None:
    data.type = "PERSP" if camera.type == "perspective" else "ORTHO"
    data.sensor_fit = "VERTICAL"
    data.angle_y = camera.yfov
    data.ortho_scale = camera.height
    data.clip_start = camera.near
    data.clip_end = camera.far or 1e6


def set_text(data: bpy.types.TextCurve, text: str) -> None:
    data.body = text
    data.size = TEXT_HEIGHT
    data.align_x = "CENTER"


def set_leader(data: bpy.types.Curve, end: Vector) -> None:
    data.dimensions = "3D"
    data.bevel_depth = 0.002
    data.splines.clear()
    points = data.splines.new("POLY").points
    points.add(1)
    points[0].co, points[1].co = (0, 0, 0, 1), (*end, 1)
