"""What entries share: meshes, images and materials. Those that a file already holds are taken over."""

import hashlib
from collections import defaultdict

import bpy
from bpy.types import ID

from . import meshes, principled
from .client import Material, Mesh, Part
from .marks import MARK, alive, mark_of, marked


class Library:
    def __init__(self, space: str) -> None:
        self._space = space
        self._meshes = {mark_of(mesh)["key"]: mesh for mesh in marked(bpy.data.meshes, space)}
        self._materials = {mark_of(material)["key"]: material for material in marked(bpy.data.materials, space)}
        self._images = {
            (mark_of(image)["key"], bool(mark_of(image)["color"])): image for image in marked(bpy.data.images, space)
        }
        self._files: dict[str, bytes] = {}
        self._definitions: dict[str, Material] = {}
        self._materials_on: dict[str, set[str]] = {}
        self._released: defaultdict[str, list[ID]] = defaultdict(list)

    def add_mesh(self, key: str) -> None:
        self._materials_on[key] = set()
        if not alive(self._meshes.get(key)):
            mesh = self._meshes[key] = bpy.data.meshes.new(f"Mesh {key[:8]}")
            mesh[MARK] = {"space": self._space, "key": key}
            mesh.materials.append(None)

    def fill_mesh(self, key: str, mesh: Mesh) -> None:
        if not self._meshes[key].vertices:
            meshes.fill(self._meshes[key], mesh)
        for material in self._materials_on[key]:
            self._tint_for(key, material)

    def remove_mesh(self, key: str) -> None:
        self._materials_on.pop(key, None)
        self._released["meshes"].append(self._meshes.pop(key))

    def add_texture(self, key: str, file: bytes) -> None:
        self._files[key] = file

    def remove_texture(self, key: str) -> None:
        self._files.pop(key, None)
        self._released["images"] += [self._images.pop((key, is_color), None) for is_color in (False, True)]

    def put_material(self, key: str, material: Material, *, tinted: bool = False) -> None:
        self._definitions[key] = material
        target = alive(self._materials.get(key))
        if not target:
            target = self._materials[key] = bpy.data.materials.new(material.name or key)
        tinted = tinted or bool(mark_of(target).get("tinted"))
        # What the user has done to the nodes stays until the drawing changes the material.
        digest = hashlib.sha256(repr((material, tinted)).encode()).hexdigest()
        if digest != mark_of(target).get("digest"):
            principled.build(target, material, self._image, tinted=tinted)
            if material.name != mark_of(target).get("name", material.name):
                target.name = material.name or key
            target[MARK] = {"space": self._space, "key": key, "name": material.name, "tinted": tinted, "digest": digest}

    def remove_material(self, key: str) -> None:
        self._definitions.pop(key, None)
        self._released["materials"].append(self._materials.pop(key))

    def use(self, part: Part) -> tuple[bpy.types.Mesh, bpy.types.Material]:
        if not alive(self._meshes[part.mesh]):
            raise RuntimeError("its mesh was deleted or purged; connect again to get it back")
        if not alive(self._materials[part.material]):
            self.put_material(part.material, self._definitions[part.material])
        self._materials_on[part.mesh].add(part.material)
        self._tint_for(part.mesh, part.material)
        return self._meshes[part.mesh], self._materials[part.material]

    def sweep(self) -> None:
        for key in self._meshes.keys() - self._materials_on.keys():
            self.remove_mesh(key)
        for key in self._materials.keys() - self._definitions.keys():
            self.remove_material(key)
        for key in {key for key, _ in self._images} - self._files.keys():
            self.remove_texture(key)

    def delete_released(self) -> None:
        """Call it once the objects are gone. What the user has put to a use of their own becomes theirs."""
        for kind in ("meshes", "materials", "images"):
            blocks = list(filter(alive, self._released.pop(kind, ())))
            for block in blocks:
                block.pop(MARK, None)
            if unused := [block for block in blocks if not block.users]:
                bpy.data.batch_remove(unused)

    def _tint_for(self, mesh: str, key: str) -> None:
        wanted = key in self._definitions and meshes.HAS_COLORS in self._meshes[mesh]
        if wanted and not mark_of(self._materials[key]).get("tinted"):
            self.put_material(key, self._definitions[key], tinted=True)

    def _image(self, key: str, is_color: bool) -> bpy.types.Image:
        """Packed, so that a saved file stands alone."""
        image = alive(self._images.get((key, is_color)))
        if not image:
            image = self._images[key, is_color] = bpy.data.images.new(f"Texture {key[:8]}", 1, 1)
            image.pack(data=self._files[key], data_len=len(self._files[key]))
            image.source = "FILE"
            image.alpha_mode = "CHANNEL_PACKED"
            image.colorspace_settings.is_data = not is_color
            image[MARK] = {"space": self._space, "key": key, "color": is_color}
        return image
