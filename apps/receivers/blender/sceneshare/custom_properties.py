"""Props as Blender's custom properties, where panels, drivers and exporters see them."""

import hashlib
import json
from typing import Any

from bpy.types import ID

from .client import Props, PropValue
from .marks import MARK

MAX_KEY_BYTES = 63
_TAKEN = (MARK, "cycles", "_RNA_UI")


def write_props(block: ID, props: Props, before: Any) -> list[dict[str, Any]]:
    """Replaces the props that `before` lists, leaves the user's own alone, and gives the new list."""
    for row in before:
        block.pop(row["name"], None)
    rows = []
    for key, value in sorted(props.items()):
        name = key if _fits(key) and key not in _TAKEN else _shortened(key)
        native = _is_native(value)
        block[name] = value if native else json.dumps(value, ensure_ascii=False, sort_keys=True)
        rows.append({"key": key, "name": name, "type": type(value).__name__ if native else "json"})
    return rows


def _fits(key: str) -> bool:
    return 0 < len(key.encode()) <= MAX_KEY_BYTES and "\0" not in key


def _shortened(key: str) -> str:
    head = key.replace("\0", "").encode()[: MAX_KEY_BYTES - 9].decode(errors="ignore")
    return f"{head}~{hashlib.sha256(key.encode()).hexdigest()[:8]}"


def _is_native(value: PropValue) -> bool:
    """Whether Blender can hold it as it is: integers have 32 bits, and a list holds numbers or texts."""
    if isinstance(value, dict):
        return all(_fits(key) and _is_native(item) and not isinstance(item, bool) for key, item in value.items())
    if isinstance(value, list):
        return {type(item) for item in value} in ({int}, {float}, {str}) and all(map(_is_native, value))
    return not isinstance(value, int) or abs(value) < 2**31
