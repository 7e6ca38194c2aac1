"""The Sceneshare tab of the 3D viewport's sidebar."""

import textwrap

from bpy.props import BoolProperty, IntProperty, StringProperty
from bpy.types import Context, Operator, Panel, PropertyGroup

from . import connection
from .client import Settings, read_origin


def _layers_changed(options: "SceneshareOptions", _: Context) -> None:
    if connection.current:
        connection.current.set_layers(options.layers)


class SceneshareOptions(PropertyGroup):
    address: StringProperty(name="Address", default="http://127.0.0.1:7420", description="Where the service runs")
    space: StringProperty(name="Space", default="demo", description="The drawing to follow")
    # Text, because Blender's number fields are floats, which are half a metre apart at survey coordinates.
    origin: StringProperty(
        name="Origin", description="The point of the drawing to put at Blender's origin: x y z, in metres"
    )
    layers: StringProperty(
        name="Layers", description="Such as: furniture and not glass. Empty shows all", update=_layers_changed
    )
    send_edits: BoolProperty(name="Send selection and moves", description="Needs a token with write access")
    budget: IntProperty(
        name="Time per frame (ms)",
        default=15,
        min=1,
        max=1000,
        description="More loads faster, and less keeps Blender smoother",
    )


class SCENESHARE_OT_connect(Operator):
    """Follow the space. Objects from an earlier connection to it are updated in place"""

    bl_idname = "sceneshare.connect"
    bl_label = "Connect"

    def execute(self, context: Context) -> set[str]:
        options = context.scene.sceneshare
        token = context.window_manager.sceneshare_token
        try:
            settings = Settings(options.address, options.space, token, read_origin(options.origin), options.layers)
            connection.connect(context.scene, settings)
        except ValueError as error:
            self.report({"ERROR"}, str(error))
            return {"CANCELLED"}
        return {"FINISHED"}


class SCENESHARE_OT_disconnect(Operator):
    """Stop following. The objects stay"""

    bl_idname = "sceneshare.disconnect"
    bl_label = "Disconnect"

    def execute(self, _: Context) -> set[str]:
        connection.disconnect()
        return {"FINISHED"}


class SCENESHARE_PT_panel(Panel):
    bl_label = "Sceneshare"
    bl_space_type = "VIEW_3D"
    bl_region_type = "UI"
    bl_category = "Sceneshare"

    def draw(self, context: Context) -> None:
        options = context.scene.sceneshare
        status = connection.current.receiver.status if connection.current else None
        active = status is not None and status.state != "failed"
        fixed = self.layout.column()
        fixed.enabled = not active
        fixed.prop(options, "address")
        fixed.prop(options, "space")
        fixed.prop(context.window_manager, "sceneshare_token")
        fixed.prop(options, "origin")
        for name in ("layers", "send_edits", "budget"):
            self.layout.prop(options, name)
        self.layout.operator("sceneshare.disconnect" if active else "sceneshare.connect")

        text = "Paused outside Object Mode" if active and context.mode != "OBJECT" else str(status or "Not connected")
        lines = self.layout.column(align=True)
        lines.alert = bool(status and (status.error or status.refusal))
        # Labels do not wrap, and a character is about 7 pixels wide.
        width = max(20, int(context.region.width / 7 / context.preferences.system.ui_scale) - 6)
        for line in textwrap.wrap(text, width):
            lines.label(text=line, translate=False)


CLASSES = (SceneshareOptions, SCENESHARE_OT_connect, SCENESHARE_OT_disconnect, SCENESHARE_PT_panel)
