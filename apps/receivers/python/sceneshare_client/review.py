"""What goes back to the service: the layer filter, the selection and moves."""

import time
from collections.abc import Iterable
from dataclasses import dataclass

from .link import Link
from .pose import Vector, plus, unit
from .scene import Scene
from .status import Status
from .step import Entry
from .wire import Fields, field

REST_SECONDS = 0.2
"""A dragged object is sent once it has rested this long, so that a drag is not stored as hundreds of edits."""


@dataclass
class _Request:
    subject: str
    layers: str | None = None
    moved: tuple[str, ...] = ()


class Review:
    """Its calls only note what is wanted. `Receiver.update` sends it, as soon as there is a connection."""

    def __init__(self, scene: Scene, origin: Vector, layers: str, status: Status) -> None:
        self._scene = scene
        self._origin = origin
        self._status = status
        self._refused = ""
        self._layers = self._sent_layers = self._accepted_layers = layers.strip()
        self._selection: list[str] = []
        self._sent_selection: list[str] = []
        self._moves: dict[str, tuple[Vector, Vector]] = {}
        self._moved_at = 0.0
        self._requests: dict[int, _Request] = {}
        self._count = 0
        self._scene_layers: str | None = self._layers

    def set_layers(self, expression: str) -> None:
        """Such as `furniture and not glass`. Empty means all."""
        self._layers = expression.strip()

    def select(self, ids: Iterable[str]) -> None:
        """The whole selection, as ids of entries."""
        self._selection = sorted(set(ids))

    def move(self, entry_id: str, pos: Vector, rot: Vector) -> None:
        """Where the user has put an entry, with the origin subtracted. If that is refused, the entry goes back."""
        if self._moves.get(entry_id) != (pos, rot):
            self._moves[entry_id] = (pos, rot)
            self._moved_at = time.monotonic()

    def greet(self) -> tuple[str, bool]:
        """Starts a connection. Gives its layers, and whether the scene that we hold is known to match them."""
        self._sent_selection = []
        self._sent_layers = self._accepted_layers = self._layers
        return self._layers, self._scene_layers == self._layers

    def started_over(self) -> None:
        if not any(request.layers is not None for request in self._requests.values()):
            self._scene_layers = self._sent_layers

    def send(self, link: Link) -> None:
        if self._layers != self._sent_layers:
            self._sent_layers, self._scene_layers = self._layers, None
            self._request(link, 9, field(2, self._layers), _Request("layers", layers=self._layers))
        if self._selection != self._sent_selection and link.can_write:
            self._sent_selection = self._selection
            objects = (field(2, _name(entry)) for entry in self._snappers(self._selection))
            self._request(link, 10, b"".join(objects), _Request("selection"))
        if self._moves and time.monotonic() - self._moved_at >= REST_SECONDS:
            moves, self._moves = self._moves, {}
            changes = []
            for entry in self._snappers(moves):
                pos, rot = moves[entry.id]
                changes.append(field(2, _name(entry) + field(3, plus(pos, self._origin)) + field(4, unit(rot))))
            if changes:
                self._request(link, 11, b"".join(changes), _Request("move", moved=tuple(moves)))

    def take_reply(self, reply: Fields) -> None:
        request = self._requests.pop(reply.uint(1), None)
        if not request:
            return
        if 3 in reply:
            self._refused = request.subject
            self._status.refusal = f"The service refused the {request.subject}: {reply.message(3).text(2)}"
            if request.layers == self._layers:
                self._layers = self._sent_layers = self._accepted_layers
        else:
            if request.layers is not None:
                self._accepted_layers = request.layers
            if request.subject == self._refused:
                self._status.refusal = ""
        self._settle(request)

    def lose_link(self) -> None:
        while self._requests:
            self._settle(self._requests.popitem()[1])

    def _settle(self, request: _Request) -> None:
        """The scene has the last word on where things are, unless the user has moved them again since."""
        again = set(self._moves).union(*(later.moved for later in self._requests.values()))
        self._scene.restore(entry_id for entry_id in request.moved if entry_id not in again)

    def _snappers(self, ids: Iterable[str]) -> list[Entry]:
        return [entry for entry in map(self._scene.entries.get, ids) if entry and not entry.vessel]

    def _request(self, link: Link, number: int, body: bytes, request: _Request) -> None:
        self._count += 1
        self._requests[self._count] = request
        link.socket.send(field(number, field(1, self._count) + body))


def _name(entry: Entry) -> bytes:
    return field(1, entry.source) + field(2, entry.object_id)
