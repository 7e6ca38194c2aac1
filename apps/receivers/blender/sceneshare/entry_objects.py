"""An entry as an empty, with a child object for each part, light, camera and tag."""

import math
from collections.abc import Callable

import bpy
from bpy.types import ID, Object
from mathutils import Quaternion

from .attachments import UPRIGHT, facing, set_camera, set_leader, set_light, set_text
from .client import NO_TURN, ONE, ZERO, Entry, Vector, minus, plus, rotate
from .custom_properties import write_props
from .library import Library
from .marks import MARK, alive, mark_of

FAR = 100.0
"""Blender keeps transforms as floats, so the empty of an entry whose parts are further off than this goes to them."""


def _quaternion(rot: Vector) -> Quaternion:
    return Quaternion((rot[3], *rot[:3]))


def _place(target: Object, pos: Vector, rot: Vector) -> None:
    target.location = pos
    if target.rotation_mode != "QUATERNION":
        target.rotation_mode = "QUATERNION"
    target.rotation_quaternion = _quaternion(rot)


class EntryObjects:
    def __init__(self) -> None:
        self.root: Object | None = None
        self.children: dict[str, Object] = {}
        self.entry: Entry | None = None
        """None for objects that were found in the file, until the service confirms them."""
        self._anchor = ZERO
        self._shown: tuple[Vector, Vector] = (ZERO, NO_TURN)

    def blocks(self) -> list[ID]:
        return [block for target in (self.root, *self.children.values()) for block in _with_own_data(target)]

    def put(self, entry: Entry, space: str, folder: bpy.types.Collection, library: Library) -> list[ID]:
        """Changes the objects in place, and gives what is left over."""
        self.entry = entry
        self._anchor = next((part.pos for part in entry.parts[:1] if math.hypot(*part.pos) > FAR), ZERO)
        root = self.root = alive(self.root) or _new_root(entry.label)
        before = mark_of(root)
        renamed = (before.get("name") or before.get("objectId", entry.label)) != entry.label
        mark = {"space": space, "id": entry.id, "objectId": entry.object_id, "source": entry.source, "name": entry.name}
        root[MARK] = (
            mark | _details(entry, self._anchor) | {"props": write_props(root, entry.props, before.get("props", ()))}
        )
        if renamed:
            root.name = entry.label
        root[MARK]["object"] = root.name
        self.move(entry)

        spare, self.children = self.children, {}

        def child(role: str, name: str, data: Callable[[], ID], pos: Vector, rot: Vector, **details: object) -> Object:
            target = alive(spare.pop(role, None))
            if not target:
                target = bpy.data.objects.new(name, data())
                target.lock_location = target.lock_rotation = target.lock_scale = (True,) * 3
            elif mark_of(target).get("label") != name:
                target.name = name
            self.children[role] = target
            if target.parent != root:
                target.parent = root
            target[MARK] = {"role": role, "label": name, **details}
            _place(target, minus(pos, self._anchor), rot)
            return target

        for index, part in enumerate(entry.parts):
            mesh, material = library.use(part)
            name = part.name or f"{entry.label} part"
            target = child(f"part {index}", name, lambda: mesh, part.pos, part.rot, part=part.name, layers=part.layers)  # noqa: B023
            target.scale = part.scale
            if target.data != mesh:
                target.data = mesh
            # On the object, so that two fabrics can share one mesh.
            slot = target.material_slots[0]
            slot.link = "OBJECT"
            slot.material = material
        if entry.light:
            name = f"{entry.label} light"
            target = child(
                "light", name, lambda: bpy.data.lights.new(entry.label, "POINT"), ZERO, facing(entry.light.direction)
            )
            set_light(target.data, entry.light)
        if entry.camera:
            turn = facing(entry.camera.forward, entry.camera.up)
            target = child("camera", f"{entry.label} camera", lambda: bpy.data.cameras.new(entry.label), ZERO, turn)
            set_camera(target.data, entry.camera)
        for index, tag in enumerate(entry.tags):
            w, *axis = _quaternion(tag.rot) @ UPRIGHT
            name = f"{entry.label} tag"
            target = child(f"tag {index}", name, _new_text, tag.pos, (*axis, w), key=tag.key, layers=tag.layers)
            set_text(target.data, tag.text)
            if tag.leader:
                target = child(f"leader {index}", f"{entry.label} leader", _new_line, tag.pos, NO_TURN)
                set_leader(target.data, minus(tag.leader, tag.pos))

        for target in (root, *self.children.values()):
            _file(target, folder, is_new=not target.users)
            if entry.vessel:
                target.hide_select = target.hide_render = True
                target.visible_shadow = False
        return [block for target in spare.values() for block in _with_own_data(target)]

    def move(self, entry: Entry) -> None:
        self.entry = entry
        if self.root:
            _place(
                self.root,
                entry.pos if self._anchor == ZERO else plus(entry.pos, rotate(entry.rot, self._anchor)),
                entry.rot,
            )
            self._shown = self._pose()

    def take_move(self) -> tuple[Vector, Vector] | None:
        """The entry's pose, if the user has changed it since it was last set or taken."""
        pose = self._pose()
        if pose == self._shown or not self.entry or not self.root:
            return None
        self._shown = pose
        self.root.scale = ONE
        return minus(pose[0], rotate(pose[1], self._anchor)), pose[1]

    def _pose(self) -> tuple[Vector, Vector]:
        if not self.root:
            return self._shown
        root = self.root
        w, *axis = root.rotation_quaternion if root.rotation_mode == "QUATERNION" else root.matrix_basis.to_quaternion()
        return tuple(root.location), (*axis, w)


def _details(entry: Entry, anchor: Vector) -> dict[str, object]:
    details: dict[str, object] = {"pivotPoint": entry.pivot_point, "anchor": anchor, "layers": entry.layers}
    if entry.vessel:
        details["vessel"] = entry.vessel.metadata()
    return details


def _new_root(name: str) -> Object:
    root = bpy.data.objects.new(name, None)
    root.empty_display_size = 0.1
    root.lock_scale = (True,) * 3
    return root


def _new_text() -> ID:
    return bpy.data.curves.new("Tag", "FONT")


def _new_line() -> ID:
    return bpy.data.curves.new("Leader", "CURVE")


def _file(target: Object, folder: bpy.types.Collection, *, is_new: bool) -> None:
    """Puts an object in its folder, and takes it out of our others. The user's own collections keep it."""
    if not is_new:
        if folder.objects.get(target.name) == target:
            return
        for other in target.users_collection:
            if mark_of(other):
                other.objects.unlink(target)
    folder.objects.link(target)


def _with_own_data(target: Object | None) -> list[ID]:
    target = alive(target)
    if not target:
        return []
    return [target] if target.type in ("EMPTY", "MESH") or target.data.users > 1 else [target, target.data]
