"""The PDUs of MMS (ISO 9506-2) that TASE.2 uses, and the names inside them."""

from collections.abc import Iterable
from enum import Enum, IntEnum
from typing import NamedTuple

from ccgd.adapters.iccp import ber
from ccgd.adapters.iccp.ber import INTEGER, SEQUENCE, VISIBLE_STRING, Malformed, integer, tlv
from ccgd.adapters.iccp.data import MAX_NESTING

VCC = ""
"""The domain of a name that belongs to the whole control centre."""
ASSOCIATION = "@"
SMALLEST_PDU = 512
MAX_OUTSTANDING = 10
OVERHEAD = 32
"""The most that a PDU adds to its lists of names and values."""
INITIATE, INITIATED = 0xA8, 0xA9
CONCLUDED = tlv(0x8C)
_REQUEST, _RESPONSE, _ERROR, _UNCONFIRMED, _REJECT, _CONCLUDE = 0xA0, 0xA1, 0xA2, 0xA3, 0xA4, 0x8B
_CONSTRUCTED = 0x20
_PARAMETERS = b"\x05\xd9\x00"  # str1, str2, valt, vnam and vlis
_INFORMATION_REPORT, _CONCLUDE_SERVICE, _SERVICE_BITS = 79, 83, 85
_LONGEST_NAME = 64


class Service(IntEnum):
    STATUS = 0
    GET_NAME_LIST = 1
    IDENTIFY = 2
    READ = 4
    WRITE = 5
    GET_VARIABLE_ACCESS_ATTRIBUTES = 6
    DEFINE_NAMED_VARIABLE_LIST = 11
    GET_NAMED_VARIABLE_LIST_ATTRIBUTES = 12
    DELETE_NAMED_VARIABLE_LIST = 13


class Problem(Enum):
    """A service error's class and code."""

    OBJECT_UNDEFINED = (2, 1)
    OBJECT_EXISTS = (2, 5)
    MEMORY_UNAVAILABLE = (3, 1)
    PDU_SIZE = (4, 3)
    OBJECT_NON_EXISTENT = (7, 2)
    OBJECT_ACCESS_DENIED = (7, 3)


class Rejection(Enum):
    UNRECOGNIZED_SERVICE = (1, 1)
    INVALID_ARGUMENT = (1, 4)
    TOO_MANY_OUTSTANDING = (1, 6)
    UNKNOWN_PDU_TYPE = (5, 0)


class ServiceError(Exception):
    """A request is answered with this error."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem


class Name(NamedTuple):
    domain: str
    item: str

    def __str__(self) -> str:
        return f"{self.domain}/{self.item}" if self.domain else self.item


class Variable(NamedTuple):
    name: Name
    part: str | int | None = None
    """The one component that is meant, by its name or its index."""


class Terms(NamedTuple):
    """What an association's ends propose and agree."""

    pdu_size: int
    outstanding_calling: int = MAX_OUTSTANDING
    outstanding_called: int = MAX_OUTSTANDING
    nesting: int = MAX_NESTING


class Request(NamedTuple):
    invoke: int
    service: int
    body: bytes


class Response(NamedTuple):
    invoke: int
    service: int
    body: bytes


class Refused(NamedTuple):
    """An error or a reject."""

    invoke: int | None
    cause: tuple[int, int]
    is_reject: bool


class Report(NamedTuple):
    subject: Name | list[Variable]
    """A data set, or the variables themselves."""
    values: bytes


class Unconfirmed(NamedTuple):
    """A conclude, or a PDU of which TASE.2 makes no use."""

    tag: int

    @property
    def concludes(self) -> bool:
        return self.tag == _CONCLUDE

    @property
    def needs_no_answer(self) -> bool:
        return self.tag == _UNCONFIRMED


Pdu = Request | Response | Refused | Report | Unconfirmed


def read(data: bytes) -> Pdu:
    tag, body = ber.only(data)
    if tag in (_REQUEST, _RESPONSE):
        parts = ber.split(body)
        if len(parts) < 2 or parts[0][0] != INTEGER:
            raise Malformed
        # A request may have a list of modifiers before its service.
        service, argument = parts[-1] if parts[1][0] == SEQUENCE else parts[1]
        kind = Request if tag == _REQUEST else Response
        number = service if service > 0xFF or service < 0x80 else service & 0x1F
        return kind(ber.to_int(parts[0][1]), number, argument)
    if tag in (_ERROR, _REJECT):
        found = ber.fields(body)
        invoke = ber.to_int(found.pop(0x80)) if 0x80 in found else None
        causes = found if tag == _REJECT else ber.fields(ber.fields(found[0xA2])[0xA0])
        if len(causes) != 1:
            raise Malformed
        ((cause, code),) = causes.items()
        return Refused(invoke, (cause & 0x1F, ber.to_int(code)), tag == _REJECT)
    if tag == _UNCONFIRMED and (report := ber.fields(body).get(0xA0)):
        subject, (_, values) = ber.exactly(report, 2)
        return Report(read_subject(subject), values)
    return Unconfirmed(tag)


def request(invoke: int, service: Service, body: bytes) -> bytes:
    return tlv(_REQUEST, integer(INTEGER, invoke), _service(service, body))


def response(invoke: int, service: int, body: bytes) -> bytes:
    return tlv(_RESPONSE, integer(INTEGER, invoke), _service(service, body))


def error(invoke: int, problem: Problem) -> bytes:
    kind, code = problem.value
    return tlv(_ERROR, integer(0x80, invoke), tlv(0xA2, tlv(0xA0, integer(0x80 | kind, code))))


def reject(invoke: int | None, why: Rejection) -> bytes:
    kind, code = why.value
    number = b"" if invoke is None else integer(0x80, invoke)
    return tlv(_REJECT, number, integer(0x80 | kind, code))


def report(subject: bytes, values: Iterable[bytes]) -> bytes:
    return tlv(_UNCONFIRMED, tlv(0xA0, subject, tlv(0xA0, *values)))


def _service(service: int, body: bytes) -> bytes:
    """With no body it is a NULL."""
    return tlv(0x80 | service | (_CONSTRUCTED if body else 0), body)


# Opening


def initiate(tag: int, terms: Terms) -> bytes:
    bits = sum(1 << 87 - each for each in (*Service, _INFORMATION_REPORT, _CONCLUDE_SERVICE))
    services = bytes((-_SERVICE_BITS % 8,)) + bits.to_bytes(11)
    detail = tlv(0xA4, integer(0x80, 1), tlv(0x81, _PARAMETERS), tlv(0x82, services))
    return tlv(tag, *(integer(0x80 + place, each) for place, each in enumerate(terms)), detail)


def agree(data: bytes, tag: int, ours: Terms) -> Terms:
    """The lesser of the peer's terms and ours."""
    found = ber.fields(ber.fields(data)[tag])
    return Terms(
        *(max(1, min(most, found.number(0x80 + place, most))) for place, most in enumerate(ours))
    )


# Names


def object_name(name: Name) -> bytes:
    domain, item = name.domain.encode("latin-1"), name.item.encode("latin-1")
    if name.domain in (VCC, ASSOCIATION):
        return tlv(0x82 if domain else 0x80, item)
    return tlv(0xA1, tlv(VISIBLE_STRING, domain), tlv(VISIBLE_STRING, item))


def read_name(element: ber.Element) -> Name:
    tag, body = element
    if tag == 0xA1:
        (_, domain), (_, item) = ber.exactly(body, 2)
        return Name(identifier(domain), identifier(item))
    if tag not in (0x80, 0x82):
        raise Malformed
    return Name(VCC if tag == 0x80 else ASSOCIATION, identifier(body))


def identifier(body: bytes) -> str:
    if len(body) > _LONGEST_NAME:
        raise Malformed
    return body.decode("latin-1")


def listed(name: Name) -> bytes:
    """One entry of a list of variables."""
    return tlv(SEQUENCE, tlv(0xA0, object_name(name)))


def variables(entries: Iterable[bytes]) -> bytes:
    return tlv(0xA0, *entries)


def data_set(name: Name) -> bytes:
    return tlv(0xA1, object_name(name))


def read_subject(element: ber.Element) -> Name | list[Variable]:
    """What `variables` or `data_set` wrote."""
    tag, body = element
    return read_name(ber.only(body)) if tag == 0xA1 else read_variables(body)


def read_variables(body: bytes) -> list[Variable]:
    found = []
    for _, entry in ber.split(body):
        parts = ber.fields(entry)
        part = _component(parts[0xA5]) if 0xA5 in parts else None
        found.append(Variable(read_name(ber.only(parts[0xA0])), part))
    return found


def _component(access: bytes) -> str | int:
    """Any other alternate access gives a name that no component has."""
    choices = ber.split(access)
    tag, body = choices[0] if len(choices) == 1 else (0, b"")
    if tag == 0x82:
        return ber.to_int(body)
    return identifier(ber.only(body)[1] if tag == 0xA1 else body if tag == 0x81 else b"")
