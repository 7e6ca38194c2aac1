"""Shows a space on a stage that belongs to someone else."""

import tempfile
from collections.abc import Iterable, Iterator
from pathlib import Path

from pxr import Gf, Sdf, Usd, UsdGeom

from sceneshare_client import Receiver, Settings, Vector

from .layer_engine import ROOT, LayerEngine, Placed
from .specs import delete_properties, place, quaternion, unused
from .texture_files import TextureFiles


class StageReceiver(Receiver):
    """Writes to a layer of its own under the stage's session layer, so saving the stage saves none of it."""

    def __init__(self, stage: Usd.Stage, settings: Settings, *, client: str = "OpenUSD") -> None:
        self.stage = stage
        self.layer = Sdf.Layer.CreateAnonymous("sceneshare")
        self._folder = tempfile.TemporaryDirectory(prefix="sceneshare-")
        self._textures = TextureFiles(Path(self._folder.name))
        root = unused(ROOT, stage.GetPseudoRoot().GetAllChildrenNames())
        self.root = Sdf.Path.absoluteRootPath.AppendChild(root)
        self._layer_engine = LayerEngine(
            self.layer,
            self._textures,
            root=root,
            up_axis=UsdGeom.GetStageUpAxis(stage),
            meters_per_unit=UsdGeom.GetStageMetersPerUnit(stage),
        )
        super().__init__(self._layer_engine, settings, target="omniverse", client=client)
        stage.GetSessionLayer().subLayerPaths.insert(0, self.layer.identifier)

    def update(self, budget: float = 0.01) -> bool:
        busy = super().update(budget)
        if self._textures.has_unused:
            self._textures.prune()
        return busy

    def remove(self) -> None:
        """Disconnects, and takes the layer off the stage."""
        self.close()
        self.stage.GetSessionLayer().subLayerPaths.remove(self.layer.identifier)
        self._folder.cleanup()

    def share(self, selected: Iterable[str]) -> list[str]:
        """Sends the selection, and any move of a selected entry. Call it each frame, before `update`.

        Gives the selection as it should be: a part stands for its entry, and overlays are left out.
        """
        paths: dict[str, None] = {}
        ids = []
        for path in selected:
            placed = self._entry_at(path)
            if not placed:
                paths[path] = None
            elif not placed.entry.vessel:
                paths[str(placed.prim.path)] = None
                ids.append(placed.entry.id)
                self._take_move(placed)
        self.review.select(ids)
        return list(paths)

    def labels(self) -> Iterator[tuple[str, Vector]]:
        """Each tag's text and its place in the stage, for a viewport to draw."""
        transforms = UsdGeom.XformCache()
        for entry_id in self._layer_engine.tagged:
            placed = self._layer_engine.placed[entry_id]
            if prim := self.stage.GetPrimAtPath(placed.prim.path):
                to_world = transforms.GetLocalToWorldTransform(prim)
                for tag in placed.entry.tags:
                    yield tag.text, tuple(to_world.Transform(Gf.Vec3d(*tag.pos)))

    def _entry_at(self, path: str) -> Placed | None:
        for prefix in Sdf.Path(path).GetPrefixes():
            prim = self.layer.GetPrimAtPath(prefix)
            if prim and prim.kind == "component":
                return self._layer_engine.placed.get(prim.customData["sceneshare"]["id"])
        return None

    def _take_move(self, placed: Placed) -> None:
        prim = self.stage.GetPrimAtPath(placed.prim.path)
        if not prim:
            return
        shown = UsdGeom.Xformable(prim).GetLocalTransformation()
        pos, rot = placed.pose
        if Gf.IsClose(shown, Gf.Matrix4d().SetRotate(quaternion(rot)).SetTranslateOnly(Gf.Vec3d(*pos)), 1e-6):
            return
        turn = shown.RemoveScaleShear().ExtractRotationQuat()
        pos, rot = placed.pose = tuple(shown.ExtractTranslation()), (*turn.imaginary, turn.real)
        self.review.move(placed.entry.id, pos, rot)
        # A gizmo's opinions would hide every later move of the service, so the pose becomes this layer's own.
        with Sdf.ChangeBlock():
            if stronger := self.stage.GetSessionLayer().GetPrimAtPath(prim.GetPath()):
                delete_properties(stronger, "xformOp")
            delete_properties(placed.prim, "xformOp")
            place(placed.prim, pos, rot, movable=True)
        placed.translate = placed.prim.attributes["xformOp:translate"]
        placed.orient = placed.prim.attributes["xformOp:orient"]
