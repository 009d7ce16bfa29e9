"""The Basic Encoding Rules (ISO 8825-1), as far as the layers above need them."""

MAX_DEPTH = 24
"""Of values of indefinite length, one inside another."""
_MAX_TAG_OCTETS = 3
_MAX_LENGTH_OCTETS = 4
_MAX_INTEGER_OCTETS = 9
_MAX_OID_OCTETS = 64
_CONSTRUCTED = 0x20
_INDEFINITE = 0x80

INTEGER, OID, EXTERNAL, SEQUENCE, SET, VISIBLE_STRING = 0x02, 0x06, 0x28, 0x30, 0x31, 0x1A

Element = tuple[int, bytes]
"""A tag, as the number that its octets make, and the contents."""


class Malformed(ValueError):
    """The bytes are not what the layer expects, or pass one of its limits."""


class Fields(dict[int, bytes]):
    """Contents by tag."""

    def __missing__(self, tag: int) -> bytes:
        raise Malformed

    def number(self, tag: int, default: int | None = None) -> int:
        return default if default is not None and tag not in self else to_int(self[tag])


def tlv(tag: int, *parts: bytes) -> bytes:
    body = b"".join(parts)
    size = len(body)
    if size < 0x80:
        return bytes((tag, size)) + body
    octets = (size.bit_length() + 7) // 8
    return bytes((tag, 0x80 | octets)) + size.to_bytes(octets) + body


def integer(tag: int, value: int) -> bytes:
    octets = (~value if value < 0 else value).bit_length() // 8 + 1
    return bytes((tag, octets)) + value.to_bytes(octets, signed=True)


def oid(dotted: str, tag: int = OID) -> bytes:
    first, second, *rest = map(int, dotted.split("."))
    octets = bytearray()
    for arc in (40 * first + second, *rest):
        high = range((arc.bit_length() - 1) // 7, 0, -1)
        octets += bytes(0x80 | arc >> 7 * place & 0x7F for place in high) + bytes((arc & 0x7F,))
    return tlv(tag, bytes(octets))


def split(data: bytes) -> list[Element]:
    """The values that follow one another in `data`."""
    elements, at, size = [], 0, len(data)
    while at < size:
        tag = data[at]
        if at + 1 < size and data[at + 1] < 0x80 and tag & 0x1F != 0x1F:  # Nearly all of them.
            start = at + 2
            end = at = start + data[at + 1]
        else:
            tag, start, end, at = _bounds(data, at, 0)
        if at > size:
            raise Malformed
        elements.append((tag, data[start:end]))
    return elements


def fields(data: bytes) -> Fields:
    return Fields(split(data))


def only(data: bytes) -> Element:
    return exactly(data, 1)[0]


def exactly(data: bytes, count: int) -> list[Element]:
    elements = split(data)
    if len(elements) != count:
        raise Malformed
    return elements


def to_int(body: bytes) -> int:
    if not 0 < len(body) <= _MAX_INTEGER_OCTETS:
        raise Malformed
    return int.from_bytes(body, signed=True)


def to_oid(body: bytes) -> str:
    if not 0 < len(body) <= _MAX_OID_OCTETS or body[-1] & 0x80:
        raise Malformed
    arcs, arc = [], 0
    for octet in body:
        arc = arc << 7 | octet & 0x7F
        if not octet & 0x80:
            arcs.append(arc)
            arc = 0
    first = min(arcs[0] // 40, 2)
    return ".".join(map(str, (first, arcs[0] - 40 * first, *arcs[1:])))


def _bounds(data: bytes, at: int, depth: int) -> tuple[int, int, int, int]:
    """A value's tag, where its contents start and end, and where the next value starts."""
    try:
        first = tag = data[at]
        at += 1
        more = first & 0x1F == 0x1F
        while more:
            tag, more, at = tag << 8 | data[at], bool(data[at] & 0x80), at + 1
            if tag >> 8 * _MAX_TAG_OCTETS:
                raise Malformed
        length = data[at]
    except IndexError:
        raise Malformed from None
    at += 1
    if length == _INDEFINITE:
        if depth >= MAX_DEPTH or not first & _CONSTRUCTED:
            raise Malformed
        end = at
        while data[end : end + 2] != b"\0\0":
            end = _bounds(data, end, depth + 1)[3]
        return tag, at, end, end + 2
    if length > _INDEFINITE:
        octets = length & 0x7F
        if octets > _MAX_LENGTH_OCTETS:
            raise Malformed
        length, at = int.from_bytes(data[at : at + octets]), at + octets
    return tag, at, at + length, at + length
