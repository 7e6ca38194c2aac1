"""Keeps a USD file current, with no stage and no Kit."""

import os
from pathlib import Path

from pxr import Sdf, Tf

from sceneshare_client import Entry, Receiver, Settings

from .layer_engine import ROOT, LayerEngine
from .texture_files import TextureFiles

CREATOR = "Sceneshare receiver"


class _FileEngine(LayerEngine):
    """Leaves overlays out, since they are never saved."""

    def put_entry(self, entry: Entry, old: Entry | None) -> None:
        if not entry.vessel:
            super().put_entry(entry, old)

    def move_entry(self, entry: Entry) -> None:
        if not entry.vessel:
            super().move_entry(entry)

    def remove_entry(self, entry: Entry) -> None:
        if not entry.vessel:
            super().remove_entry(entry)


class FileReceiver(Receiver):
    """Textures go in a folder beside the file. Raises ValueError for a file that it cannot or should not write."""

    def __init__(self, file: Path, settings: Settings) -> None:
        if file.suffix not in (".usd", ".usda", ".usdc"):
            raise ValueError(f"{file} does not end in .usd, .usda or .usdc")
        if file.exists() and not _is_ours(file):
            raise ValueError(f"{file} was not written by this receiver: name another file, or delete that one")
        self._file = file
        self._layer = Sdf.Layer.CreateAnonymous()
        self._layer.defaultPrim = ROOT
        self._layer.customLayerData = {"creator": CREATOR}
        self._layer.pseudoRoot.SetInfo("upAxis", "Z")
        self._layer.pseudoRoot.SetInfo("metersPerUnit", 1.0)
        folder = f"{file.name}.textures"
        self._textures = TextureFiles(file.with_name(folder), f"./{folder}")
        self._file_engine = _FileEngine(self._layer, self._textures)
        super().__init__(self._file_engine, settings, target="omniverse", client="OpenUSD file")

    def save(self) -> bool:
        """Replaces the file in one step, if the scene has changed and is whole. Says whether it did."""
        if self.status.state != "live" or self.status.pending or not self._file_engine.changed:
            return False
        self._file.parent.mkdir(parents=True, exist_ok=True)
        draft = self._file.with_name(f".{os.getpid()}.{self._file.name}")
        try:
            if not self._layer.Export(str(draft)):
                raise OSError(f"{draft} could not be written")
            draft.replace(self._file)
        except Tf.ErrorException as error:
            raise OSError(str(error).strip()) from error
        finally:
            draft.unlink(missing_ok=True)
        self._file_engine.changed = False
        self._textures.prune()
        return True


def _is_ours(file: Path) -> bool:
    try:
        layer = Sdf.Layer.OpenAsAnonymous(str(file), metadataOnly=True)
    except Tf.ErrorException:
        return False
    return bool(layer) and layer.customLayerData.get("creator") == CREATOR
