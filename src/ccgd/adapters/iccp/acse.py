"""Association control (ISO 8650), without authentication."""

from enum import IntEnum
from typing import NamedTuple

from ccgd.adapters.iccp import ber
from ccgd.adapters.iccp.ber import EXTERNAL, INTEGER, OID, integer, oid, tlv

CONTEXTS = ("1.0.9506.2.3", "1.0.9506.1.1", "1.0.9506.2.1")
"""MMS's application context, its name in the first edition, and what hat-drivers answers."""
RELEASED = tlv(0x63, integer(0x80, 0))
ABORTED = tlv(0x64, integer(0x80, 0))
_REQUEST, _RESPONSE, _USER_INFORMATION = 0x60, 0x61, 0xBE


class Diagnostic(IntEnum):
    NONE = 0
    NO_REASON_GIVEN = 1
    APPLICATION_CONTEXT = 2
    CALLING_AP_TITLE = 3
    CALLING_AE_QUALIFIER = 5
    CALLED_AP_TITLE = 7
    CALLED_AE_QUALIFIER = 9
    AUTHENTICATION_REQUIRED = 14


class Title(NamedTuple):
    ap_title: str | None = None
    ae_qualifier: int | None = None


class Request(NamedTuple):
    context: str
    calling: Title
    called: Title
    data: bytes


class Response(NamedTuple):
    accepted: bool
    diagnostic: int
    responding: Title
    data: bytes


def request(asked: Request, mms_context: int) -> bytes:
    titles = _title(asked.called, 0xA2), _title(asked.calling, 0xA6)
    return tlv(_REQUEST, tlv(0xA1, oid(asked.context)), *titles, _carry(asked.data, mms_context))


def read_request(data: bytes) -> Request:
    found = ber.fields(ber.fields(data)[_REQUEST])
    context = ber.to_oid(ber.fields(found[0xA1])[OID])
    return Request(context, _read_title(found, 0xA6), _read_title(found, 0xA2), _carried(found))


def response(answer: Response, context: str, mms_context: int) -> bytes:
    return tlv(
        _RESPONSE,
        tlv(0xA1, oid(context)),
        tlv(0xA2, integer(INTEGER, 0 if answer.accepted else 1)),
        tlv(0xA3, tlv(0xA1, integer(INTEGER, answer.diagnostic))),
        _title(answer.responding, 0xA4),
        _carry(answer.data, mms_context) if answer.data else b"",
    )


def read_response(data: bytes) -> Response:
    found = ber.fields(ber.fields(data)[_RESPONSE])
    accepted = ber.fields(found[0xA2]).number(INTEGER) == 0
    diagnostic = ber.fields(ber.only(found[0xA3])[1]).number(INTEGER) if 0xA3 in found else 0
    carried = _carried(found) if accepted else b""
    return Response(accepted, diagnostic, _read_title(found, 0xA4), carried)


def _title(title: Title, tag: int) -> bytes:
    """The qualifier's tag always follows the title's."""
    name, number = title
    return (b"" if name is None else tlv(tag, oid(name))) + (
        b"" if number is None else tlv(tag + 1, integer(INTEGER, number))
    )


def _read_title(found: ber.Fields, tag: int) -> Title:
    """One in the form of a directory name counts as none."""
    name = ber.fields(found.get(tag, b"")).get(OID)
    number = ber.fields(found.get(tag + 1, b"")).get(INTEGER)
    return Title(ber.to_oid(name) if name else None, ber.to_int(number) if number else None)


def _carry(data: bytes, context: int) -> bytes:
    return tlv(_USER_INFORMATION, tlv(EXTERNAL, integer(INTEGER, context), tlv(0xA0, data)))


def _carried(found: ber.Fields) -> bytes:
    external = ber.fields(ber.fields(found[_USER_INFORMATION])[EXTERNAL])
    return external.get(0xA0) or external[0x81]
