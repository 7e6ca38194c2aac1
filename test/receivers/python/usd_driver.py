"""The conformance driver of the OpenUSD library, on a stage like Kit's default: Y up, in centimetres."""

from pathlib import Path

from kit_driver import SUPPORTS, is_snapper, serve
from pxr import Gf, Usd, UsdGeom
from usd_dump import OMITS, dump_stage, ours

from sceneshare_usd import Settings, StageReceiver


class Driver:
    def __init__(self):
        self.hello = {
            "name": f"OpenUSD {'.'.join(map(str, Usd.GetVersion()[1:]))}",
            "supports": SUPPORTS,
            "omits": OMITS,
        }
        self.stage = Usd.Stage.CreateInMemory()
        UsdGeom.SetStageUpAxis(self.stage, "Y")
        UsdGeom.SetStageMetersPerUnit(self.stage, 0.01)
        self.receiver = None

    def open(self, **settings):
        self.close()
        self.selected = []
        self.receiver = StageReceiver(self.stage, Settings(**settings))
        self.status = self.receiver.status

    def update(self):
        self.receiver.share(self.selected)
        self.receiver.update(0.05)
        return self.status

    def set_layers(self, expression):
        self.receiver.review.set_layers(expression)

    def select(self, names):
        prims = self.stage.Traverse()
        self.selected = [str(prim.GetPath()) for prim in prims if any(is_snapper(ours(prim), name) for name in names)]

    def move(self, name, pos, rot):
        self.select([name])
        prim = self.stage.GetPrimAtPath(self.selected[0])
        with Usd.EditContext(self.stage, self.receiver.layer):
            prim.GetAttribute("xformOp:translate").Set(Gf.Vec3d(*pos))
            prim.GetAttribute("xformOp:orient").Set(Gf.Quatd(rot[3], *rot[:3]))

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
