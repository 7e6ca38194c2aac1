"""The conformance driver of the Blender add-on."""

import bpy
from blender_dump import OMITS, dump_data, ours
from blender_setup import empty_file, install
from kit_driver import SUPPORTS, is_snapper, serve

install()

from sceneshare import connection  # noqa: E402
from sceneshare.client import Settings  # noqa: E402


class Driver:
    def __init__(self):
        self.hello = {"name": f"Blender {bpy.app.version_string}", "supports": SUPPORTS, "omits": OMITS}

    def open(self, **settings):
        self.close()
        bpy.context.scene.sceneshare.send_edits = True
        connection.connect(bpy.context.scene, Settings(**settings))
        self.status = connection.current.receiver.status

    def update(self):
        # Without a window Blender runs no timers.
        connection.tick()
        return self.status

    def set_layers(self, expression):
        bpy.context.scene.sceneshare.layers = expression

    def select(self, names):
        for target in bpy.data.objects:
            target.select_set(any(is_snapper(ours(target), name) for name in names))

    def move(self, name, pos, rot):
        self.select([name])
        (root,) = bpy.context.view_layer.objects.selected
        root.location, root.rotation_quaternion = pos, (rot[3], *rot[:3])

    def dump(self):
        return dump_data()

    def close(self):
        connection.disconnect()
        empty_file()


serve(Driver())
