"""Assets on disk, one file for each hash. Several receivers may share a folder."""

import hashlib
import os
import sys
import uuid
from contextlib import suppress
from pathlib import Path

from .appearance import HASH

MAX_BYTES = 4 << 30
MAX_FILES = 200_000
"""A Hello has room for about 250,000 hashes."""


def default_cache_folder() -> Path:
    usual = Path.home() / ("Library/Caches" if sys.platform == "darwin" else ".cache")
    return Path(os.environ.get("LOCALAPPDATA") or os.environ.get("XDG_CACHE_HOME") or usual) / "sceneshare" / "assets"


class AssetCache:
    def __init__(self, folder: Path, max_bytes: int = MAX_BYTES) -> None:
        self._folder = folder
        self._max_bytes = max_bytes

    def trim(self) -> list[str]:
        """Deletes the least recently used files beyond the limits, and lists the rest."""
        files = []
        with suppress(OSError), os.scandir(self._folder) as found:
            for file in found:
                if HASH.fullmatch(file.name):
                    with suppress(OSError):
                        files.append((file.stat().st_mtime, file.stat().st_size, file.name))
        kept: list[str] = []
        total = 0
        for _, size, key in sorted(files, reverse=True):
            if total + size <= self._max_bytes and len(kept) < MAX_FILES:
                total += size
                kept.append(key)
            else:
                self._delete(key)
        return kept

    def read(self, key: str) -> bytes | None:
        """None when the file is gone or damaged."""
        try:
            data = (self._folder / key).read_bytes()
        except OSError:
            return None
        if hashlib.sha256(data).hexdigest() != key:
            self._delete(key)
            return None
        with suppress(OSError):
            os.utime(self._folder / key)
        return data

    def write(self, key: str, data: bytes) -> None:
        draft = f"{uuid.uuid4().hex}.part"
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
            (self._folder / draft).write_bytes(data)
            (self._folder / draft).replace(self._folder / key)
        except OSError:
            self._delete(draft)
            raise

    def _delete(self, name: str) -> None:
        with suppress(OSError):
            (self._folder / name).unlink()
