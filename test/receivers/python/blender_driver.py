"""The conformance driver of the Blender add-on."""

import bpy
from blender_dump import OMITS, dump_data
from blender_setup import empty_file, install
from kit_driver import serve

install()

from sceneshare import connection  # noqa: E402
from sceneshare.client import Settings  # noqa: E402


class Driver:
    def __init__(self):
        self.hello = {"name": f"Blender {bpy.app.version_string}", "supports": [], "omits": OMITS}

    def open(self, **settings):
        self.close()
        connection.connect(bpy.context.scene, Settings(**settings))
        self.status = connection.current.receiver.status

    def update(self):
        # Without a window Blender runs no timers.
        connection.tick()
        return self.status

    def dump(self):
        return dump_data()

    def close(self):
        connection.disconnect()
        empty_file()


serve(Driver())
