"""Builds a small room in Blender and exports it as FBX in several conventions, and as GLB to compare with.

Usage: blender --background --factory-startup --python export-fbx.py -- FOLDER
"""

import sys
from pathlib import Path

import bpy
import numpy

# The glTF add-on of Blender 3.4 uses a name that later releases of NumPy have dropped.
numpy.bool = bool
folder = Path(sys.argv[sys.argv.index("--") + 1])
bpy.ops.wm.read_factory_settings(use_empty=True)


def material(name, color, alpha=1.0):
    made = bpy.data.materials.new(name)
    made.use_nodes = True
    inputs = made.node_tree.nodes["Principled BSDF"].inputs
    inputs["Base Color"].default_value = (*color, 1)
    inputs["Alpha"].default_value = alpha
    inputs["Roughness"].default_value = 0.3
    return made


def prism(name, outline, height, surface):
    count = len(outline)
    sides = [(i, (i + 1) % count, (i + 1) % count + count, i + count) for i in range(count)]
    mesh = bpy.data.meshes.new(name)
    points = [(x, y, z) for z in (0, height) for x, y in outline]
    mesh.from_pydata(points, [], [range(count - 1, -1, -1), range(count, 2 * count), *sides])
    uvs = mesh.uv_layers.new()
    for loop in mesh.loops:
        x, _, z = points[loop.vertex_index]
        uvs.data[loop.index].uv = (x, z / height / 4)
    mesh.materials.append(surface)
    return mesh


def place(name, data, location, rotation=(0, 0, 0), scale=(1, 1, 1), parent=None):
    made = bpy.data.objects.new(name, data)
    made.location, made.rotation_euler, made.scale, made.parent = location, rotation, scale, parent
    bpy.context.collection.objects.link(made)
    return made


def export(name, **options):
    bpy.ops.export_scene.fbx(filepath=str(folder / f"{name}.fbx"), **options)


oak = material("Oak", (0.8, 0.8, 0.8))
image = bpy.data.images.new("grain", 4, 4)
(folder / "maps").mkdir()
image.filepath_raw = str(folder / "maps" / "oak grain.png")
image.save()
texture = oak.node_tree.nodes.new("ShaderNodeTexImage")
texture.image = bpy.data.images.load(image.filepath_raw)
oak.node_tree.links.new(texture.outputs[0], oak.node_tree.nodes["Principled BSDF"].inputs["Base Color"])

square = [(0, 0), (0.5, 0), (0.5, 0.4), (0, 0.4)]
desk = prism("desk", [(2, 0), (2, 0.6), (0.6, 0.6), (0.6, 1.5), (0, 1.5), (0, 0)], 0.7, oak)
seat = prism("seat", square, 0.45, material("Red", (0.6, 0.1, 0.05)))
desk.materials.append(material("Top", (0.9, 0.9, 0.9)))
desk.polygons[1].material_index = 1
office = place("Office", None, (1, 2, 0), (0, 0, 0.5))
place("Desk", desk, (0.5, 0, 0), parent=office)
place("Mirrored desk", desk, (-1, 0, 0), scale=(-1, 1, 1), parent=office)
chair = place("Stol SKÅP 椅子", seat, (3, -1, 0), (0, 0, 1))
place("Bench", seat, (4, 1, 0.2), (0.2, 0.1, 0), (3, 1, 0.5))
place("Pane", prism("pane", square, 2, material("Glass", (0.5, 0.7, 0.9), 0.25)), (-3, 0, 0))
place("Lamp", bpy.data.lights.new("Lamp", "POINT"), (0, 0, 3))
place("View", bpy.data.cameras.new("View"), (0, -8, 1.5), (1.5708, 0, 0))

bpy.ops.export_scene.gltf(filepath=str(folder / "room.glb"))
export("default", path_mode="RELATIVE")
export("embedded", path_mode="COPY", embed_textures=True)
export("z-up", axis_up="Z", axis_forward="Y", apply_scale_options="FBX_SCALE_ALL")
export("x-up", axis_up="X", axis_forward="-Y")
export("x-forward", axis_up="Y", axis_forward="X", apply_scale_options="FBX_SCALE_UNITS")
chair.location, chair.rotation_euler = (3.3137, -2.71, 0), (0, 0, 2.2)
export("moved", path_mode="RELATIVE")
