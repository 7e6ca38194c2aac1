"""The one live connection, and how it gets through undo, saving and loading."""

import time
import traceback
from collections.abc import Callable
from dataclasses import replace

import bpy

from .blender_engine import BlenderEngine
from .client import Entry, Receiver, Settings

SHARE_SECONDS = 0.1


class Connection:
    """Raises ValueError for an address that is none."""

    def __init__(self, scene: bpy.types.Scene, settings: Settings) -> None:
        self.settings = settings
        self.scene_name: str = scene.name
        self._overlays: list[Entry] = []
        self._shared_at = 0.0
        self._start(scene)

    def _start(self, scene: bpy.types.Scene) -> None:
        self._engine = BlenderEngine(scene, self.settings.space.strip())
        self.receiver = Receiver(
            self._engine, self.settings, target="blender", client=f"Blender {bpy.app.version_string}"
        )

    def update(self, budget: float, *, send_edits: bool = False) -> bool:
        self.restore_overlays()
        if not send_edits:
            self.receiver.review.select(())
        elif time.monotonic() - self._shared_at >= SHARE_SECONDS:
            self._shared_at = time.monotonic()
            self._share()
        return self.receiver.update(budget)

    def set_layers(self, expression: str) -> None:
        self.settings = replace(self.settings, layers=expression)
        self.receiver.review.set_layers(expression)

    def restart(self) -> None:
        """Undo replaces the data that Python refers to, and may bring back an older drawing."""
        self.receiver.close()
        self._overlays = []
        self._start(bpy.data.scenes.get(self.scene_name) or bpy.context.scene)
        if not bpy.app.timers.is_registered(tick):
            bpy.app.timers.register(tick)

    def hide_overlays(self) -> None:
        self._overlays += self._engine.hide_overlays()

    def restore_overlays(self) -> None:
        while self._overlays:
            self._engine.put_entry(self._overlays.pop(), None)

    def close(self) -> None:
        """The drawing stays in the file, without its overlays."""
        self.receiver.close()
        self._engine.hide_overlays()

    def _share(self) -> None:
        ids = []
        for target in list(bpy.context.view_layer.objects.selected):
            objects = self._engine.objects_of(target)
            if not objects or not objects.entry or not objects.root:
                continue
            ids.append(objects.entry.id)
            # With its empty selected too, dragging a part drags the whole entry.
            if not objects.root.select_get():
                objects.root.select_set(True)
            if pose := objects.take_move():
                self.receiver.review.move(objects.entry.id, *pose)
        self.receiver.review.select(ids)


current: Connection | None = None
_shown_status = ""


def connect(scene: bpy.types.Scene, settings: Settings) -> None:
    global current
    disconnect()
    current = Connection(scene, settings)
    bpy.app.timers.register(tick)


def disconnect() -> None:
    global current
    if bpy.app.timers.is_registered(tick):
        bpy.app.timers.unregister(tick)
    if current:
        current.close()
    current = None


def tick() -> float | None:
    """Does a frame's work, and gives the seconds until the next."""
    global _shown_status
    if not current:
        return None
    # A render reads the data from another thread. Edit mode would write its own copy of a mesh back over ours.
    if bpy.app.is_job_running("RENDER") or bpy.context.mode != "OBJECT":
        return 0.25
    options = bpy.context.scene.sceneshare
    try:
        busy = current.update(options.budget / 1000, send_edits=options.send_edits)
    except Exception as error:
        # Otherwise Blender would drop the timer, and the panel would go on saying "Live".
        traceback.print_exc()
        current.receiver.fail(f"Stopped: {error!r}")
        busy = False
    if str(current.receiver.status) != _shown_status:
        _shown_status = str(current.receiver.status)
        for window in bpy.context.window_manager.windows:
            for area in window.screen.areas:
                if area.type == "VIEW_3D":
                    area.tag_redraw()
    if current.receiver.status.state == "failed":
        return None
    return 0.001 if busy else 1 / 60


def _when_connected(action: Callable[[Connection], None]) -> Callable[..., None]:
    def handler(*_: object) -> None:
        if current:
            action(current)

    bpy.app.handlers.persistent(handler)
    return handler


_restart = _when_connected(Connection.restart)
HANDLERS = {
    "undo_post": _restart,
    "redo_post": _restart,
    "save_pre": _when_connected(Connection.hide_overlays),
    "load_pre": _when_connected(lambda _: disconnect()),
}
