"""The outliner's folders, as collections under one for the space."""

import json

import bpy
from bpy.types import Collection

from .marks import MARK, alive, mark_of, marked

Path = tuple[str, ...]


class Folders:
    def __init__(self, scene: bpy.types.Scene, space: str) -> None:
        self._scene = scene
        self._space = space
        found = marked(bpy.data.collections, space)
        self._collections: dict[Path, Collection] = {tuple(json.loads(mark_of(each)["path"])): each for each in found}
        self._vacated: set[Path] = set(self._collections)
        if self.at(()) not in scene.collection.children_recursive:
            scene.collection.children.link(self.at(()))

    def at(self, path: Path) -> Collection:
        folder = alive(self._collections.get(path))
        if not folder:
            folder = bpy.data.collections.new(path[-1] if path else f"Sceneshare {self._space}")
            folder[MARK] = {"space": self._space, "path": json.dumps(path, ensure_ascii=False)}
            (self.at(path[:-1]) if path else self._scene.collection).children.link(folder)
            self._collections[path] = folder
        return folder

    def vacate(self, path: Path) -> None:
        self._vacated.update(path[: length + 1] for length in range(len(path)))

    def delete_empty(self) -> None:
        for path in sorted(self._vacated - {()}, key=len, reverse=True):
            folder = alive(self._collections.get(path))
            if folder and not folder.objects and not folder.children:
                bpy.data.collections.remove(self._collections.pop(path))
        self._vacated.clear()
