"""Writes a space into one layer."""

from contextlib import AbstractContextManager
from dataclasses import dataclass
from typing import cast

from pxr import Gf, Sdf, Vt

from sceneshare_client import NO_TURN, ZERO, Entry, Material, Mesh, Props, Vector

from .attachments import author_camera, author_light, author_props, author_tag
from .library import Library
from .specs import Types, define, delete, identifier, place, put, quaternion, unused
from .texture_files import TextureFiles

ROOT = "Sceneshare"
_Z_UP_TO_Y_UP = (-(0.5**0.5), 0.0, 0.0, 0.5**0.5)


@dataclass(slots=True)
class Placed:
    entry: Entry
    prim: Sdf.PrimSpec
    translate: Sdf.AttributeSpec
    orient: Sdf.AttributeSpec
    pose: tuple[Vector, Vector]
    """As last authored, which is not the entry's while a user's move is on its way."""


class LayerEngine:
    """The layer stays Z up and in metres. Its root prim is turned and scaled to fit `up_axis` and `meters_per_unit`."""

    def __init__(
        self,
        layer: Sdf.Layer,
        textures: TextureFiles,
        *,
        root: str = ROOT,
        up_axis: str = "Z",
        meters_per_unit: float = 1.0,
    ) -> None:
        self.placed: dict[str, Placed] = {}
        self.tagged: set[str] = set()
        self.changed = False
        """Set by every change, for whoever saves or redraws to clear."""
        self._textures = textures
        self._meters_per_unit = meters_per_unit
        self._root = define(layer.pseudoRoot, root, "Xform")
        self._root.kind = "assembly"
        place(self._root, ZERO, _Z_UP_TO_Y_UP if up_axis == "Y" else NO_TURN, (1 / meters_per_unit,) * 3)
        self._library = Library(self._root, textures)
        self._folders: dict[tuple[str, ...], Sdf.PrimSpec] = {(): self._root}
        self._folder_users: dict[tuple[str, ...], int] = {(): 1}

    def batch(self) -> AbstractContextManager[object]:
        return cast("AbstractContextManager[object]", Sdf.ChangeBlock())

    def add_mesh(self, key: str) -> None:
        self._library.add_mesh(key)

    def fill_mesh(self, key: str, mesh: Mesh) -> None:
        self.changed = True
        self._library.fill_mesh(key, mesh)

    def remove_mesh(self, key: str) -> None:
        self._library.remove_mesh(key)

    def add_texture(self, key: str, file: bytes) -> None:
        self._textures.add(key, file)

    def remove_texture(self, key: str) -> None:
        self._textures.remove(key)

    def put_material(self, key: str, material: Material) -> None:
        self.changed = True
        self._library.put_material(key, material)

    def remove_material(self, key: str) -> None:
        self._library.remove_material(key)

    def put_props(self, props: Props) -> None:
        self.changed = True
        author_props(self._root, props)

    def sweep(self) -> None:
        """The layer began empty, so nothing is left over."""

    def put_entry(self, entry: Entry, old: Entry | None) -> None:
        self.changed = True
        placed = self.placed.get(entry.id)
        old = placed.entry if placed else None
        # The new parts hold their prototypes before the old let go, so that those they share stay.
        prototypes = [self._library.use(part) for part in entry.parts]
        if placed and (entry.label, entry.path) == (placed.entry.label, placed.entry.path):
            for part in placed.entry.parts:
                self._library.release(part)
            placed.entry = entry
            self.move_entry(entry)
        else:
            folder = self._enter(entry.path)
            if old:
                self.remove_entry(old)
            old, placed = None, self._define(folder, entry)

        prim = placed.prim
        prim.SetInfo("displayName", entry.name)
        prim.SetInfo("customData", {"sceneshare": _identity(entry)})
        if entry.props != (old.props if old else {}):
            author_props(prim, entry.props)
        if old and (old.parts, old.light, old.camera, old.tags) == (entry.parts, entry.light, entry.camera, entry.tags):
            return
        if old:
            prim.nameChildren.clear()
        for index, (part, prototype) in enumerate(zip(entry.parts, prototypes, strict=True)):
            child = define(prim, f"Part_{index}", "Xform", part.name)
            child.instanceable = True
            child.referenceList.Prepend(Sdf.Reference(primPath=prototype))
            place(child, part.pos, part.rot, part.scale)
            if part.layers:
                child.customData["sceneshare"] = {"layers": Vt.StringArray(part.layers)}
            if entry.vessel:
                put(child, "primvars:doNotCastShadows", Types.Bool, True)
        if entry.light:
            author_light(prim, entry.light)
        if entry.camera:
            author_camera(prim, entry.camera, self._meters_per_unit)
        for index, tag in enumerate(entry.tags):
            author_tag(prim, f"Tag_{index}", tag)
        (self.tagged.add if entry.tags else self.tagged.discard)(entry.id)

    def move_entry(self, entry: Entry) -> None:
        self.changed = True
        placed = self.placed[entry.id]
        placed.entry, placed.pose = entry, (entry.pos, entry.rot)
        placed.translate.default = Gf.Vec3d(*entry.pos)
        placed.orient.default = quaternion(entry.rot)

    def remove_entry(self, entry: Entry) -> None:
        self.changed = True
        placed = self.placed.pop(entry.id)
        self.tagged.discard(entry.id)
        if placed.prim:
            delete(placed.prim)
        self._leave(placed.entry.path)
        for part in placed.entry.parts:
            self._library.release(part)

    def _define(self, folder: Sdf.PrimSpec, entry: Entry) -> Placed:
        name = identifier(entry.label, entry.id)
        while folder.GetPrimAtPath(name):
            name += "_"
        prim = define(folder, name, "Xform")
        prim.kind = "component"
        place(prim, entry.pos, entry.rot, movable=True)
        translate, orient = prim.attributes["xformOp:translate"], prim.attributes["xformOp:orient"]
        placed = self.placed[entry.id] = Placed(entry, prim, translate, orient, (entry.pos, entry.rot))
        return placed

    def _enter(self, path: tuple[str, ...]) -> Sdf.PrimSpec:
        if path not in self._folders:
            parent = self._enter(path[:-1])
            name = unused(identifier(path[-1], f"/{path[-1]}"), parent.nameChildren)
            self._folders[path] = define(parent, name, "Scope", path[-1])
            self._folders[path].kind = "group"
        self._folder_users[path] = self._folder_users.get(path, 0) + 1
        return self._folders[path]

    def _leave(self, path: tuple[str, ...]) -> None:
        self._folder_users[path] -= 1
        if not self._folder_users[path]:
            del self._folder_users[path]
            delete(self._folders.pop(path))
            self._leave(path[:-1])


def _identity(entry: Entry) -> dict[str, object]:
    identity: dict[str, object] = {"id": entry.id, "objectId": entry.object_id, "source": entry.source}
    if entry.pivot_point != ZERO:
        identity["pivotPoint"] = Gf.Vec3d(*entry.pivot_point)
    if entry.layers:
        identity["layers"] = Vt.StringArray(entry.layers)
    if entry.vessel:
        identity["vessel"] = entry.vessel.metadata() | {"tags": Vt.StringArray(entry.vessel.tags)}
    return identity
