"""Props, as plain Python values."""

from .wire import Fields, MalformedError

PropValue = bool | int | float | str | list["PropValue"] | dict[str, "PropValue"]
Props = dict[str, PropValue]
MAX_DEPTH = 64


def _read_value(fields: Fields, *, whole: bool, depth: int = 0) -> PropValue:
    if depth > MAX_DEPTH:
        raise MalformedError(f"a prop is nested more than {MAX_DEPTH} deep")
    if 1 in fields:
        return bool(fields.uint(1))
    if 2 in fields:
        return int(fields.double(2)) if whole else fields.double(2)
    if 4 in fields:
        return [_read_value(item, whole=whole, depth=depth + 1) for item in fields.message(4).messages(1)]
    if 5 in fields:
        pairs = fields.message(5).messages(1)
        return {pair.text(1): _read_value(pair.message(2), whole=whole, depth=depth + 1) for pair in pairs}
    return fields.text(3)


def read_props(prop_set: Fields) -> Props:
    """Numbers are floats unless they are defined as integers, so that a prop keeps its type as it changes."""
    integers = {pair.text(1) for pair in prop_set.messages(2) if "integer" in pair.message(2).text(1)}
    return {pair.text(1): _read_value(pair.message(2), whole=pair.text(1) in integers) for pair in prop_set.messages(1)}
