"""The conformance driver of the OpenUSD library, on a stage like Kit's default: Y up, in centimetres."""

from pathlib import Path

from kit_driver import serve
from pxr import Usd, UsdGeom
from usd_dump import OMITS, dump_stage

from sceneshare_usd import Settings, StageReceiver


class Driver:
    def __init__(self):
        self.hello = {"name": f"OpenUSD {'.'.join(map(str, Usd.GetVersion()[1:]))}", "supports": [], "omits": OMITS}
        self.stage = Usd.Stage.CreateInMemory()
        UsdGeom.SetStageUpAxis(self.stage, "Y")
        UsdGeom.SetStageMetersPerUnit(self.stage, 0.01)
        self.receiver = None

    def open(self, **settings):
        self.close()
        self.receiver = StageReceiver(self.stage, Settings(**settings))
        self.status = self.receiver.status

    def update(self):
        self.receiver.update(0.05)
        return self.status

    def dump(self):
        assert not self.stage.GetCompositionErrors()
        files = Path(self.receiver._folder.name).iterdir()
        textures = {file.stem: {"size": file.stat().st_size} for file in files}
        return dump_stage(self.stage, self.receiver.root) | {"textures": textures}

    def close(self):
        if self.receiver:
            self.receiver.remove()
        self.receiver = None


serve(Driver())
