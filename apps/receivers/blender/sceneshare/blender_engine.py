"""Writes a space into Blender's data. It takes over what an earlier connection to that space left in the file."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager

import bpy
from bpy.types import ID, Object

from .client import Entry, Material, Mesh, Props
from .custom_properties import write_props
from .entry_objects import EntryObjects
from .folders import Folders
from .library import Library
from .marks import MARK, alive, mark_of, marked


def _has_its_name(root: Object) -> bool:
    """False for one that the user has copied or renamed, which is then not ours to sweep away."""
    return bool(mark_of(root).get("object") == root.name)


class BlenderEngine:
    def __init__(self, scene: bpy.types.Scene, space: str) -> None:
        self._space = space
        self._library = Library(space)
        self._folders = Folders(scene, space)
        self._entries: defaultdict[str, EntryObjects] = defaultdict(EntryObjects)
        self._doomed: list[ID] = []
        self._is_swept = False
        self._adopt()

    def _adopt(self) -> None:
        for root in sorted(marked(bpy.data.objects, self._space), key=_has_its_name):
            self._entries[mark_of(root)["id"]].root = root
        for child in reversed(bpy.data.objects.values()):
            if "role" in mark_of(child) and child.parent and (objects := self._rooted_at(child.parent)):
                objects.children[mark_of(child)["role"]] = child

    def _rooted_at(self, root: Object) -> EntryObjects | None:
        objects = self._entries.get(mark_of(root).get("id"))
        return objects if objects and objects.root == root else None

    def objects_of(self, target: Object) -> EntryObjects | None:
        """The entry that an object is, or is a part of."""
        return self._rooted_at(target.parent if "role" in mark_of(target) and target.parent else target)

    @contextmanager
    def batch(self) -> Iterator[None]:
        try:
            yield
        finally:
            # Each removal walks the whole file, so a frame's removals go together.
            if doomed := list(filter(alive, self._doomed)):
                bpy.data.batch_remove(doomed)
            self._doomed.clear()
            self._library.delete_released()
            if self._is_swept:
                self._folders.delete_empty()

    def add_mesh(self, key: str) -> None:
        self._library.add_mesh(key)

    def fill_mesh(self, key: str, mesh: Mesh) -> None:
        self._library.fill_mesh(key, mesh)

    def remove_mesh(self, key: str) -> None:
        self._library.remove_mesh(key)

    def add_texture(self, key: str, file: bytes) -> None:
        self._library.add_texture(key, file)

    def remove_texture(self, key: str) -> None:
        self._library.remove_texture(key)

    def put_material(self, key: str, material: Material) -> None:
        self._library.put_material(key, material)

    def remove_material(self, key: str) -> None:
        self._library.remove_material(key)

    def put_props(self, props: Props) -> None:
        top = self._folders.at(())
        top[MARK]["props"] = write_props(top, props, mark_of(top).get("props", ()))

    def put_entry(self, entry: Entry, old: Entry | None) -> None:
        self._doomed += self._entries[entry.id].put(entry, self._space, self._folders.at(entry.path), self._library)
        if old and old.path != entry.path:
            self._folders.vacate(old.path)

    def move_entry(self, entry: Entry) -> None:
        objects = self._entries[entry.id]
        if alive(objects.root):
            objects.move(entry)
        else:
            self.put_entry(entry, None)

    def remove_entry(self, entry: Entry) -> None:
        self._doomed += self._entries.pop(entry.id).blocks()
        self._folders.vacate(entry.path)

    def sweep(self) -> None:
        for key in [key for key, objects in self._entries.items() if not objects.entry]:
            objects = self._entries.pop(key)
            root = alive(objects.root)
            if root and not _has_its_name(root):
                del root[MARK]
            else:
                self._doomed += objects.blocks()
        self._library.sweep()
        self._is_swept = True

    def hide_overlays(self) -> list[Entry]:
        """Deletes the overlays' objects, and gives the entries that `put_entry` brings them back from."""
        overlays = [objects.entry for objects in self._entries.values() if objects.entry and objects.entry.vessel]
        with self.batch():
            for entry in overlays:
                self.remove_entry(entry)
        return overlays
