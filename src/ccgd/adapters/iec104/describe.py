"""One readable line for a raw frame, for the console and `ccgd trace`."""

import math

from ccgd.adapters import vocabulary
from ccgd.adapters.iec104 import apci, asdu, timetag
from ccgd.adapters.iec104.apci import PeerError
from ccgd.adapters.iec104.asdu import Layout

_SHOWN_OBJECTS = 8
_SHOWN_BYTES = 24
_QUALITY = {
    vocabulary.INVALID: "IV",
    vocabulary.NOT_TOPICAL: "NT",
    vocabulary.SUBSTITUTED: "SB",
    vocabulary.BLOCKED: "BL",
    vocabulary.OVERFLOW: "OV",
}


def describe(frame: bytes) -> str:
    """Never raises. Values are raw, and time tags are as written, in the link's zone."""
    try:
        return _frame(frame)
    except (PeerError, ValueError) as error:
        return f"malformed ({error}): {_hex(frame)}"


def _frame(frame: bytes) -> str:
    if len(frame) < apci.HEAD_BYTES or frame[0] != apci.START or frame[1] != len(frame) - 2:
        raise ValueError("wrong start or length")
    _, length, first, second = apci.HEAD.unpack_from(frame)
    if not first & 1:
        return f"I({first >> 1},{second >> 1}) {_asdu(frame[apci.HEAD_BYTES :])}"
    if length == 4 and first == apci.SUPERVISORY:
        return f"S({second >> 1})"
    if length == 4 and first in apci.FUNCTIONS:
        return f"U {apci.FUNCTIONS[first]}"
    raise ValueError("unknown control field")


def _asdu(data: bytes) -> str:
    head = asdu.read_head(data)
    layout = asdu.LAYOUTS.get(head.type_id)
    words = [
        layout.name if layout else f"type {head.type_id}",
        asdu.CAUSES.get(head.cause, f"cause {head.cause}"),
        "negative" * head.negative,
        "test" * head.test,
        f"CA {head.common_address}:",
    ]
    if layout is None:
        return _join([*words, _hex(data[asdu.HEAD.size :])])
    objects = list(asdu.read_objects(data, head, layout))
    shown = [_object(head.type_id, layout, *each) for each in objects[:_SHOWN_OBJECTS]]
    if len(objects) > _SHOWN_OBJECTS:
        shown.append(f"and {len(objects) - _SHOWN_OBJECTS} more")
    return _join([*words, ", ".join(shown)])


def _object(type_id: int, layout: Layout, address: int, element: bytes) -> str:
    tag = _tag(element[-timetag.TAG_BYTES :]) if layout.tagged else ""
    if not layout.kind:
        body = element[: -timetag.TAG_BYTES] if layout.tagged else element
        return _join([str(address), f"[{body.hex()}]" if body else "", tag])
    value = asdu.read_value(layout.kind, element)
    if layout.kind == "counter":
        text = f"{value:.0f}"
    elif layout.kind not in asdu.SWITCHES:
        text = f"{value:.7g}"
    else:
        undefined = "indeterminate" if element[0] & 3 else "intermediate"
        text = undefined if math.isnan(value) else ("off", "on")[int(value)]
    if type_id in asdu.COMMANDS:
        marks = ["select" * asdu.read_command(layout, element)[1]]
    else:
        quality = asdu.read_point(layout.kind, element)[1]
        if layout.kind == "double":
            quality = element[0] & asdu.POINT_QUALITY
        marks = [name for bit, name in _QUALITY.items() if quality & bit]
    return _join([f"{address}={text}", *marks, tag])


def _tag(tag: bytes) -> str:
    year, month, day, hour, minute = timetag.calendar_fields(tag[2:])
    seconds = int.from_bytes(tag[:2], "little") / 1000
    return _join(
        [
            f"@{year}-{month:02}-{day:02} {hour:02}:{minute:02}:{seconds:06.3f}",
            "summer" if tag[3] & timetag.SUMMER_BIT else "",
            "(invalid)" if tag[2] & timetag.INVALID_BIT else "",
        ]
    )


def _hex(data: bytes) -> str:
    return data[:_SHOWN_BYTES].hex(" ") + " ..." * (len(data) > _SHOWN_BYTES)


def _join(words: list[str]) -> str:
    return " ".join(filter(None, words))
