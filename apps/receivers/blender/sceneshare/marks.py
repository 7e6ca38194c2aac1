"""How the add-on recognises its own data in a file, which outlives Python's references to it."""

from collections.abc import Iterable
from typing import Any

from bpy.types import ID

MARK = "sceneshare"


def mark_of(block: ID) -> Any:
    """The add-on's custom properties on a data-block, or an empty mapping."""
    mark = block.get(MARK)
    return mark if hasattr(mark, "keys") else {}


def marked(blocks: Iterable[ID], space: str) -> list[ID]:
    """A user's copy carries the mark too. It comes before its original, so that in a dict the original wins."""
    return [block for block in blocks if not block.library and mark_of(block).get("space") == space][::-1]


def alive(block: ID | None) -> ID | None:
    """None once the user has deleted it."""
    try:
        return block if block is not None and block.name else None
    except ReferenceError:
        return None
