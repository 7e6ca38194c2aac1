"""Shows a Sceneshare space in OpenUSD. It needs `pxr` and nothing else."""

from sceneshare_client import Settings

from .file_receiver import FileReceiver
from .stage_receiver import StageReceiver

__all__ = ["FileReceiver", "Settings", "StageReceiver"]
