"""Joins the window, the stage and Kit's frames."""

import asyncio

import omni.ext
import omni.kit.actions.core
import omni.kit.app
import omni.usd
from omni.kit.menu.utils import MenuItemDescription, add_menu_items, remove_menu_items

from sceneshare_usd import StageReceiver

from .labels import Labels
from .window import Window

BUDGET_SECONDS = 0.015
SHOW = "show_window"


class SceneshareExtension(omni.ext.IExt):
    def on_startup(self, ext_id: str) -> None:
        self._ext_id = ext_id
        self._receiver: StageReceiver | None = None
        self._labels = Labels(ext_id)
        self._window = Window(self._connect, self._disconnect, self._set_layers)
        omni.kit.actions.core.get_action_registry().register_action(ext_id, SHOW, self._window.show)
        self._menu = [MenuItemDescription(name="Sceneshare", onclick_action=(ext_id, SHOW))]
        add_menu_items(self._menu, "Window")
        self._frames = asyncio.ensure_future(self._run())

    def on_shutdown(self) -> None:
        self._frames.cancel()
        self._disconnect()
        remove_menu_items(self._menu, "Window")
        omni.kit.actions.core.get_action_registry().deregister_action(self._ext_id, SHOW)
        self._window.destroy()

    def _connect(self) -> None:
        stage = omni.usd.get_context().get_stage()
        if not stage:
            self._window.say("Open or create a stage first")
            return
        self._disconnect()
        try:
            self._receiver = StageReceiver(stage, self._window.settings(), client="Omniverse")
        except ValueError as error:
            self._window.say(str(error))

    def _disconnect(self, reason: str = "Not connected") -> None:
        receiver, self._receiver = self._receiver, None
        if receiver:
            receiver.remove()
        self._labels.remove()
        self._window.say(reason)

    def _set_layers(self, expression: str) -> None:
        if self._receiver:
            self._receiver.review.set_layers(expression)

    async def _run(self) -> None:
        while True:
            await omni.kit.app.get_app().next_update_async()
            try:
                if self._receiver:
                    self._update(self._receiver)
            except Exception as error:
                # Otherwise the task would end in silence, and the window would go on saying "Live".
                self._disconnect(f"Stopped: {error!r}")

    def _update(self, receiver: StageReceiver) -> None:
        context = omni.usd.get_context()
        if context.get_stage() != receiver.stage:
            self._disconnect("Disconnected, because the stage was closed")
            return
        selection = context.get_selection()
        selected = selection.get_selected_prim_paths() if self._window.sends_edits else []
        if (wanted := receiver.share(selected)) != selected:
            selection.set_selected_prim_paths(wanted, True)
        receiver.update(BUDGET_SECONDS)
        self._labels.show(receiver.labels())
        self._window.say(str(receiver.status))
