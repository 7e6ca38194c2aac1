"""The protobuf encoding, as far as the protocol uses it. Neither Kit nor Blender ships a protobuf package."""

import math
import struct
from collections.abc import Iterator, Sequence

VARINT, FIXED64, BYTES, FIXED32 = 0, 1, 2, 5


class MalformedError(Exception):
    """The service sent something that the protocol does not allow."""


def read_varint(data: bytes, at: int) -> tuple[int, int]:
    value = 0
    for count, byte in enumerate(data[at : at + 10]):
        value |= (byte & 0x7F) << (7 * count)
        if byte < 0x80:
            return value & 0xFFFF_FFFF_FFFF_FFFF, at + count + 1
    raise MalformedError("a number does not end")


def scan(data: bytes) -> Iterator[tuple[int, int | bytes]]:
    """Each field's number and value. A fixed-width value comes as its bytes, like a packed list of one."""
    at, end = 0, len(data)
    while at < end:
        key = data[at]
        at += 1
        if key >= 0x80:
            key, at = read_varint(data, at - 1)
        kind = key & 7
        if key < 8:
            raise MalformedError("a field has the number 0")
        if kind in (VARINT, BYTES):
            if at < end and data[at] < 0x80:
                value = data[at]
                at += 1
            else:
                value, at = read_varint(data, at)
            if kind == VARINT:
                yield key >> 3, value
                continue
        elif kind in (FIXED64, FIXED32):
            value = 8 if kind == FIXED64 else 4
        else:
            raise MalformedError(f"field {key >> 3} has the unknown wire type {kind}")
        if at + value > end:
            raise MalformedError(f"field {key >> 3} is cut short")
        yield key >> 3, data[at : at + value]
        at += value


def as_bytes(value: int | bytes) -> bytes:
    if isinstance(value, int):
        raise MalformedError("a number stands where bytes belong")
    return value


def unpack_floats(data: bytes, code: str) -> tuple[float, ...]:
    count, rest = divmod(len(data), struct.calcsize(code))
    if rest:
        raise MalformedError("a list of numbers is cut short")
    values = struct.unpack(f"<{count}{code}", data)
    if not math.isfinite(sum(values)):
        raise MalformedError("a number is not finite")
    return values


class Fields:
    """One message, read by field number. Fields that nobody asks for are thereby skipped."""

    __slots__ = ("_values",)

    def __init__(self, data: bytes) -> None:
        self._values: dict[int, list[int | bytes]] = {}
        for number, value in scan(data):
            self._values.setdefault(number, []).append(value)

    def __contains__(self, number: int) -> bool:
        return number in self._values

    def uint(self, number: int) -> int:
        value = self._values[number][-1] if number in self._values else 0
        if isinstance(value, bytes):
            raise MalformedError(f"field {number} is not a number")
        return value

    def uints(self, number: int) -> list[int]:
        result = []
        for value in self._values.get(number, ()):
            if isinstance(value, int):
                result.append(value)
                continue
            at = 0
            while at < len(value):
                item, at = read_varint(value, at)
                result.append(item)
        return result

    def choice(self, number: int, names: Sequence[str]) -> str:
        """An enum whose values from 1 are `names`. The first stands in for those that are not known."""
        value = self.uint(number)
        return names[value - 1] if 0 < value <= len(names) else names[0]

    def blobs(self, number: int) -> list[bytes]:
        return [as_bytes(value) for value in self._values.get(number, ())]

    def blob(self, number: int) -> bytes:
        return as_bytes(self._values[number][-1]) if number in self._values else b""

    def text(self, number: int) -> str:
        return self.blob(number).decode(errors="replace")

    def texts(self, number: int) -> tuple[str, ...]:
        return tuple(blob.decode(errors="replace") for blob in self.blobs(number))

    def vector(self, number: int, default: tuple[float, ...]) -> tuple[float, ...]:
        if number not in self._values:
            return default
        values = unpack_floats(b"".join(self.blobs(number)), "d")
        if values and len(values) != len(default):
            raise MalformedError(f"field {number} has {len(values)} numbers, not {len(default)}")
        return values or default

    def double(self, number: int, default: float = 0.0) -> float:
        return self.vector(number, (default,))[0]

    def optional_double(self, number: int) -> float | None:
        return self.double(number) if number in self._values else None

    def message(self, number: int) -> "Fields":
        return Fields(b"".join(self.blobs(number)))

    def messages(self, number: int) -> Iterator["Fields"]:
        return map(Fields, self.blobs(number))


def _varint(value: int) -> bytes:
    result = bytearray()
    while value >= 0x80:
        result.append(value & 0x7F | 0x80)
        value >>= 7
    result.append(value)
    return bytes(result)


def field(number: int, value: int | str | bytes | tuple[float, ...]) -> bytes:
    """One encoded field. A message is its fields joined."""
    if isinstance(value, int):
        return _varint(number << 3 | VARINT) + _varint(value)
    if isinstance(value, str):
        value = value.encode()
    elif isinstance(value, tuple):
        value = struct.pack(f"<{len(value)}d", *value)
    return _varint(number << 3 | BYTES) + _varint(len(value)) + value
