"""Follows a Sceneshare space from Python 3.10 or later, with the standard library alone."""

from .appearance import Camera, Light, Material, TextureSlot
from .engine import Engine
from .mesh import Mesh
from .pose import NO_TURN, ONE, ZERO, Vector, aim, minus, plus, read_origin, rotate
from .props import Props, PropValue
from .receiver import Receiver, Settings
from .status import Status
from .step import Entry, Part, Tag

__all__ = [
    "NO_TURN",
    "ONE",
    "ZERO",
    "Camera",
    "Engine",
    "Entry",
    "Light",
    "Material",
    "Mesh",
    "Part",
    "PropValue",
    "Props",
    "Receiver",
    "Settings",
    "Status",
    "Tag",
    "TextureSlot",
    "Vector",
    "aim",
    "minus",
    "plus",
    "read_origin",
    "rotate",
]
