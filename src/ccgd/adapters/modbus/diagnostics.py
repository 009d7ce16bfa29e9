"""Answers the requests by which a centre checks that the server is there, and asks what it is."""

from functools import cache
from importlib.metadata import version

from ccgd.adapters.modbus.image import Rejected
from ccgd.adapters.modbus.pdu import Fault

_DIAGNOSTICS, _REPORT_SERVER_ID, _ENCAPSULATED = 8, 17, 43
_RETURN_QUERY_DATA = b"\x00\x00"
_DEVICE_IDENTIFICATION = b"\x0e"
_PRODUCT = b"ccgd-gateway"
_RUNNING = b"\xff"
_ONE_OBJECT = 4
_BASIC_WITH_SINGLE_ACCESS = 0x81


def answer(request: bytes) -> bytes:
    """Raises Rejected."""
    function = request[0]
    if function == _DIAGNOSTICS and request[1:3] == _RETURN_QUERY_DATA:
        return request
    if function == _REPORT_SERVER_ID:
        return bytes([function, len(_PRODUCT) + 1]) + _PRODUCT + _RUNNING
    if function == _ENCAPSULATED and request[1:2] == _DEVICE_IDENTIFICATION:
        return _identification(request)
    raise Rejected(Fault.ILLEGAL_FUNCTION)


@cache
def _basic_objects() -> tuple[bytes, ...]:
    """Vendor, product code and revision."""
    return b"ccgd", _PRODUCT, version(_PRODUCT.decode()).encode()


def _identification(request: bytes) -> bytes:
    if len(request) != 4 or not 1 <= request[2] <= _ONE_OBJECT:
        raise Rejected(Fault.ILLEGAL_VALUE)
    objects, first = list(enumerate(_basic_objects())), request[3]
    if request[2] != _ONE_OBJECT:
        objects = objects[first:] or objects
    elif not (objects := objects[first : first + 1]):
        raise Rejected(Fault.ILLEGAL_ADDRESS)
    head = request[:3] + bytes([_BASIC_WITH_SINGLE_ACCESS, 0, 0, len(objects)])
    return head + b"".join(bytes([number, len(text)]) + text for number, text in objects)
