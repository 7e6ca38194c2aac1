"""The window."""

from collections.abc import Callable

from omni import ui

from sceneshare_client import Settings, read_origin

FIELDS = {"Address": "http://127.0.0.1:7420", "Space": "demo", "Token": "", "Origin (x y z)": "", "Layers": ""}


class Window:
    def __init__(
        self, connect: Callable[[], None], disconnect: Callable[[], None], set_layers: Callable[[str], None]
    ) -> None:
        self._texts = {label: ui.SimpleStringModel(text) for label, text in FIELDS.items()}
        self._sends_edits = ui.SimpleBoolModel(False)
        self._layers_subscription = self._texts["Layers"].subscribe_end_edit_fn(
            lambda model: set_layers(model.as_string)
        )
        self._window = ui.Window("Sceneshare", width=380, height=280)
        with self._window.frame, ui.VStack(height=0, spacing=6):
            for label, model in self._texts.items():
                with ui.HStack():
                    ui.Label(label, width=100)
                    ui.StringField(model=model, password_mode=label == "Token")
            with ui.HStack():
                ui.CheckBox(model=self._sends_edits, width=24)
                ui.Label("Send selection and moves")
            with ui.HStack():
                ui.Button("Connect", clicked_fn=connect)
                ui.Button("Disconnect", clicked_fn=disconnect)
            self._status = ui.Label("Not connected", word_wrap=True)

    @property
    def sends_edits(self) -> bool:
        return bool(self._sends_edits.as_bool)

    def settings(self) -> Settings:
        address, space, token, origin, layers = (model.as_string for model in self._texts.values())
        return Settings(address, space, token, read_origin(origin), layers)

    def say(self, status: str) -> None:
        if self._status.text != status:
            self._status.text = status

    def show(self) -> None:
        self._window.visible = True

    def destroy(self) -> None:
        self._layers_subscription = None
        self._window.destroy()
