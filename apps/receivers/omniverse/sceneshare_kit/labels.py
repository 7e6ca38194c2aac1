"""Draws the text of tags over the viewport, since USD has no text."""

from collections.abc import Iterable
from itertools import islice
from typing import Any

from omni import ui
from omni.kit.viewport.utility import get_active_viewport_window
from omni.ui import scene

from sceneshare_client import Vector

MAX_LABELS = 300


class Labels:
    def __init__(self, ext_id: str) -> None:
        self._ext_id = ext_id
        self._viewport: Any = None
        self._view: Any = None
        self._shown: list[tuple[str, Vector]] = []

    def show(self, labels: Iterable[tuple[str, Vector]]) -> None:
        wanted = list(islice(labels, MAX_LABELS))
        if wanted == self._shown:
            return
        if self._view is None:
            self._viewport = get_active_viewport_window()
            if not self._viewport:
                return
            with self._viewport.get_frame(self._ext_id):
                self._view = scene.SceneView()
            self._viewport.viewport_api.add_scene_view(self._view)
        self._shown = wanted
        self._view.scene.clear()
        with self._view.scene:
            for text, place in wanted:
                with scene.Transform(transform=scene.Matrix44.get_translation_matrix(*place)):
                    scene.Label(text, alignment=ui.Alignment.CENTER_BOTTOM)

    def remove(self) -> None:
        view, self._view, self._shown = self._view, None, []
        if view is not None:
            view.scene.clear()
            self._viewport.viewport_api.remove_scene_view(view)
