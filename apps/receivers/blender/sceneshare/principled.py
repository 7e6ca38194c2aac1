"""A material as nodes around a Principled BSDF."""

from collections.abc import Callable
from typing import Any

import bpy
from bpy.types import Node, NodeSocket

from .client import ONE, ZERO, Material, TextureSlot, Vector
from .meshes import COLORS, HAS_COLORS, UV_SETS

ImageOf = Callable[[str, bool], bpy.types.Image]
"""Gives the image for a hash, as colour or as data."""

Value = Any
"""A constant, or the socket that supplies it."""

_BEFORE_4 = {
    "Emission Color": "Emission",
    "Transmission Weight": "Transmission",
    "Coat Weight": "Clearcoat",
    "Coat Roughness": "Clearcoat Roughness",
    "Sheen Weight": "Sheen",
    "Specular IOR Level": "Specular",
}


def build(target: bpy.types.Material, material: Material, image_of: ImageOf, *, tinted: bool) -> None:
    """Replaces the material's nodes. A `tinted` one multiplies by the vertex colours of meshes that have them."""
    if bpy.app.version < (5, 0):
        target.use_nodes = True
    graph = _Graph(target.node_tree, material, image_of)

    color, alpha = graph.texture("base_color", is_color=True)
    if tinted:
        tint, tint_alpha = graph.vertex_colors()
        color, alpha = graph.color_product(color, tint), graph.product(alpha, tint_alpha)
    color = graph.color_product(color, material.base_color[:3])
    if material.alpha_mode != "opaque":
        alpha = graph.product(alpha, material.base_color[3])
        if material.alpha_mode == "mask":
            alpha = graph.math("SUBTRACT", 1.0, graph.math("LESS_THAN", alpha, material.alpha_cutoff))
        graph.set("Alpha", alpha)

    graph.set("Metallic", material.metallic)
    graph.set("Roughness", material.roughness)
    graph.set("IOR", material.ior)
    graph.set("Coat Roughness", material.clearcoat_roughness)
    if material.unlit:
        graph.set("Base Color", ZERO)
        graph.set("Metallic", 0.0)
        graph.set("Specular IOR Level", 0.0)
        graph.set("Emission Color", color)
        graph.set("Emission Strength", graph.node("ShaderNodeLightPath").outputs["Is Camera Ray"])
    else:
        graph.set("Base Color", color)
        _light(graph, material)
    graph.arrange()

    target.diffuse_color = material.base_color
    target.metallic, target.roughness = material.metallic, material.roughness
    target.use_backface_culling = not material.double_sided
    if bpy.app.version < (4, 2):
        target.blend_method = {"opaque": "OPAQUE", "mask": "CLIP", "blend": "BLEND"}[material.alpha_mode]
        target.shadow_method = "OPAQUE" if material.alpha_mode == "opaque" else "HASHED"
        target.use_screen_refraction = material.transmission > 0
    else:
        target.surface_render_method = "BLENDED" if material.alpha_mode == "blend" else "DITHERED"
        target.use_raytrace_refraction = material.transmission > 0


def _light(graph: "_Graph", material: Material) -> None:
    _, roughness, metallic = graph.channels("metallic_roughness")
    graph.set("Roughness", graph.product(roughness, material.roughness))
    graph.set("Metallic", graph.product(metallic, material.metallic))
    graph.set("Transmission Weight", graph.product(graph.channels("transmission")[0], material.transmission))
    graph.set("Emission Color", graph.color_product(graph.texture("emissive", is_color=True)[0], material.emissive))
    graph.set("Emission Strength", material.emissive_strength)
    graph.set("Coat Weight", material.clearcoat)
    if bpy.app.version < (4, 0):
        graph.set("Sheen Weight", max(material.sheen_color))
    elif any(material.sheen_color):
        graph.set("Sheen Weight", 1.0)
        graph.set("Sheen Tint", material.sheen_color)
        graph.set("Sheen Roughness", material.sheen_roughness)
    if slot := material.textures.get("normal"):
        bumps = graph.node("ShaderNodeNormalMap", material.normal_scale, graph.texture("normal")[0])
        bumps.uv_map = UV_SETS[slot.uv_set]
        graph.set("Normal", bumps.outputs[0])
    # Blender works occlusion out for itself. The map is left beside the graph for whoever wants it.
    graph.texture("occlusion")


class _Graph:
    def __init__(self, tree: bpy.types.NodeTree, material: Material, image_of: ImageOf) -> None:
        self._tree = tree
        self._material = material
        self._image_of = image_of
        tree.nodes.clear()
        self._surface = self.node("ShaderNodeBsdfPrincipled")
        self._output = self.node("ShaderNodeOutputMaterial", self._surface.outputs[0])

    def node(self, kind: str, *inputs: Value, **settings: object) -> Node:
        node = self._tree.nodes.new(kind)
        for name, setting in settings.items():
            setattr(node, name, setting)
        for socket, value in zip(node.inputs, inputs, strict=False):
            self._feed(socket, value)
        return node

    def set(self, name: str, value: Value) -> None:
        self._feed(self._surface.inputs[_BEFORE_4.get(name, name) if bpy.app.version < (4, 0) else name], value)

    def math(self, operation: str, *inputs: Value) -> NodeSocket:
        return self.node("ShaderNodeMath", *inputs, operation=operation).outputs[0]

    def product(self, a: Value, b: Value) -> Value:
        return b if a == 1 else a if b == 1 else self.math("MULTIPLY", a, b)

    def color_product(self, a: Value, b: Value) -> Value:
        if ONE in (a, b):
            return b if a == ONE else a
        return self.node("ShaderNodeVectorMath", a, b, operation="MULTIPLY").outputs[0]

    def vertex_colors(self) -> tuple[NodeSocket, NodeSocket]:
        """White on a mesh that has none."""
        present = self.node("ShaderNodeAttribute", attribute_type="OBJECT", attribute_name=HAS_COLORS).outputs[2]
        colors = self.node("ShaderNodeVertexColor", layer_name=COLORS).outputs
        absent = self.math("SUBTRACT", 1.0, present)
        color = self.node("ShaderNodeVectorMath", colors[0], present, absent, operation="MULTIPLY_ADD").outputs[0]
        return color, self.math("MULTIPLY_ADD", colors[1], present, absent)

    def texture(self, name: str, *, is_color: bool = False) -> tuple[Value, Value]:
        """Its colour and alpha, which are ones when the material has no such texture."""
        slot = self._material.textures.get(name)
        if not slot:
            return ONE, 1.0
        coordinates, extension = self._wrapped(self._coordinates(slot), slot)
        node = self.node("ShaderNodeTexImage", coordinates, name=name, label=name.replace("_", " ").capitalize())
        node.image = self._image_of(slot.texture, is_color)
        node.extension = extension
        node.interpolation = "Closest" if slot.mag_filter == "nearest" else "Linear"
        if name == "base_color":
            self._tree.nodes.active = node
        return node.outputs[0], node.outputs[1]

    def channels(self, name: str) -> tuple[Value, ...]:
        color = self.texture(name)[0]
        return ONE if color == ONE else tuple(self.node("ShaderNodeSeparateColor", color).outputs)

    def arrange(self) -> None:
        """Lays the nodes out in columns, each to the left of those that it feeds."""
        depths = dict.fromkeys(self._tree.nodes, 2) | {self._output: 0, self._surface: 1}
        links = [(link.from_node, link.to_node) for link in self._tree.links if link.to_node != self._output]
        while late := [(source, sink) for source, sink in links if depths[source] <= depths[sink]]:
            for source, sink in late:
                depths[source] = depths[sink] + 1
        rows: dict[int, int] = {}
        for node, depth in depths.items():
            rows[depth] = rows.get(depth, -1) + 1
            node.location = (300 - 300 * depth, 300 - 300 * rows[depth])

    def _coordinates(self, slot: TextureSlot) -> NodeSocket:
        uvs = self.node("ShaderNodeUVMap", uv_map=UV_SETS[slot.uv_set]).outputs[0]
        if not slot.is_transformed:
            return uvs
        return self.node("ShaderNodeMapping", uvs, (*slot.offset, 0), (0, 0, -slot.rotation), (*slot.scale, 1)).outputs[
            0
        ]

    def _wrapped(self, uvs: NodeSocket, slot: TextureSlot) -> tuple[NodeSocket, str]:
        """An image has one mode for both axes, and before Blender 3.5 no mirror. Arithmetic does the rest."""
        if slot.wrap_u == slot.wrap_v != "mirror":
            return uvs, "REPEAT" if slot.wrap_u == "repeat" else "EXTEND"
        axes = self.node("ShaderNodeSeparateXYZ", uvs).outputs
        wrapped = [
            axis if wrap == "clamp" else self.math("FRACT" if wrap == "repeat" else "PINGPONG", axis, 1.0)
            for axis, wrap in zip(axes, (slot.wrap_u, slot.wrap_v), strict=False)
        ]
        return self.node("ShaderNodeCombineXYZ", *wrapped).outputs[0], "EXTEND"

    def _feed(self, socket: NodeSocket, value: float | Vector | NodeSocket) -> None:
        if isinstance(value, tuple) and socket.type == "RGBA":
            socket.default_value = (*value, 1.0)
        elif isinstance(value, NodeSocket):
            self._tree.links.new(value, socket)
        else:
            socket.default_value = value
