"""Which assets are in use, which are missing, and which the service takes us to hold."""

import hashlib
from collections import Counter
from collections.abc import Callable

from .appearance import read_hash
from .asset_cache import AssetCache
from .wire import Fields, MalformedError


class Assets:
    def __init__(self, cache: AssetCache, report: Callable[[str], None]) -> None:
        self.missing: set[str] = set()
        self._cache = cache
        self._report = report
        self._users: Counter[str] = Counter()
        self._held: set[str] = set()
        self._drops: list[str] = []
        self._arriving = ""
        self._arrived = bytearray()
        self._cache_failed = False

    def greet(self, cached: list[str]) -> set[str]:
        """Starts a connection, and gives its have-list."""
        self._held = {*cached, *self._users} - self.missing
        self._drops.clear()
        self._arriving = ""
        return self._held

    def use(self, key: str) -> bool:
        """True for the first user, who should then `load` it."""
        self._users[key] += 1
        return self._users[key] == 1

    def release(self, key: str) -> bool:
        """True when the last user has gone."""
        self._users[key] -= 1
        if self._users[key]:
            return False
        del self._users[key]
        self.missing.discard(key)
        return True

    def load(self, key: str) -> bytes | None:
        """From the cache. If it is not there, it is missing until the service has sent it."""
        data = self._cache.read(key)
        if data is None:
            self.missing.add(key)
            if key in self._held:
                self._held.remove(key)
                self._drops.append(key)
        return data

    def take_drops(self) -> list[str]:
        drops, self._drops = self._drops, []
        return drops

    def add_chunk(self, chunk: Fields) -> tuple[str, bytes] | None:
        """Gives the asset when the chunk completes one that was missing."""
        key, size, offset = read_hash(chunk, 1), chunk.uint(3), chunk.uint(4)
        if offset == 0:
            self._arriving, self._arrived = key, bytearray()
        if key != self._arriving or offset != len(self._arrived):
            raise MalformedError(f"a chunk of asset {key} is out of order")
        self._arrived += chunk.blob(5)
        if len(self._arrived) < size:
            return None
        data, self._arriving, self._arrived = bytes(self._arrived), "", bytearray()
        if hashlib.sha256(data).hexdigest() != key:
            raise MalformedError(f"asset {key} does not match its hash")
        self._held.add(key)
        try:
            self._cache.write(key, data)
        except OSError as error:
            if not self._cache_failed:
                self._report(f"The cache cannot be written, so assets will be fetched again next time: {error}")
            self._cache_failed = True
        if key not in self.missing:
            return None
        self.missing.remove(key)
        return key, data
