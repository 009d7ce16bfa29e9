"""The presentation layer (ISO 8823) in normal mode, with one context for ACSE and one for MMS."""

from typing import NamedTuple

from ccgd.adapters.iccp import ber
from ccgd.adapters.iccp.ber import INTEGER, OID, SEQUENCE, SET, Malformed, integer, oid, tlv

_ACSE, _MMS, _BER = "2.2.1.0.1", "1.0.9506.2.1", "2.1.1"
_NORMAL_MODE = tlv(0xA0, integer(0x80, 1))
_USER_DATA = 0x61
_ACCEPTED = tlv(SEQUENCE, integer(0x80, 0), oid(_BER, 0x81))
_UNSUPPORTED = tlv(SEQUENCE, integer(0x80, 2), integer(0x82, 1))
_ADDRESS_UNKNOWN = 3
_MOST_CONTEXTS = 16


class Contexts(NamedTuple):
    """The caller numbers them."""

    acse: int = 1
    mms: int = 3


class Connect(NamedTuple):
    calling: bytes | None
    called: bytes | None
    contexts: Contexts
    results: bytes
    """The answer to each context that was proposed."""
    data: bytes


def wrap(context: int, data: bytes) -> bytes:
    return tlv(_USER_DATA, tlv(SEQUENCE, integer(INTEGER, context), tlv(0xA0, data)))


def unwrap(data: bytes) -> list[tuple[int, bytes]]:
    """Each value with its context. There is nearly always one."""
    return _values(ber.fields(data)[_USER_DATA])


def connect(calling: bytes, called: bytes, data: bytes) -> bytes:
    syntaxes = (
        tlv(SEQUENCE, integer(INTEGER, number), oid(name), tlv(SEQUENCE, oid(_BER)))
        for number, name in zip(Contexts(), (_ACSE, _MMS), strict=True)
    )
    terms = tlv(0x81, calling), tlv(0x82, called), tlv(0xA4, *syntaxes)
    return tlv(SET, _NORMAL_MODE, tlv(0xA2, *terms, wrap(Contexts().acse, data)))


def read_connect(data: bytes) -> Connect:
    terms = _terms(data)
    proposed = [ber.fields(body) for _, body in ber.split(terms[0xA4])]
    names = [ber.to_oid(each[OID]) for each in proposed]
    if _ACSE not in names or _MMS not in names or len(names) > _MOST_CONTEXTS:
        raise Malformed
    contexts = Contexts(*(proposed[names.index(name)].number(INTEGER) for name in (_ACSE, _MMS)))
    results = tlv(0xA5, *(_ACCEPTED if name in (_ACSE, _MMS) else _UNSUPPORTED for name in names))
    return Connect(terms.get(0x81), terms.get(0x82), contexts, results, _first(terms))


def accept(asked: Connect, data: bytes) -> bytes:
    selector = tlv(0x83, asked.called) if asked.called else b""
    terms = tlv(0xA2, selector, asked.results, wrap(asked.contexts.acse, data))
    return tlv(SET, _NORMAL_MODE, terms)


def refuse(asked: Connect, data: bytes | None) -> bytes:
    """With no data from the layer above, it is the selector that is refused."""
    why = integer(0x8A, _ADDRESS_UNKNOWN) if data is None else wrap(asked.contexts.acse, data)
    return tlv(SEQUENCE, asked.results, why)


def read_answer(data: bytes) -> bytes | None:
    """What an acceptance or a refusal carries for the layer above, if anything."""
    tag, body = ber.only(data)
    terms = _terms(data) if tag == SET else ber.fields(body)
    return _first(terms) if _USER_DATA in terms else None


def abort(contexts: Contexts, data: bytes) -> bytes:
    return tlv(0xA0, wrap(contexts.acse, data))


def _terms(data: bytes) -> ber.Fields:
    return ber.fields(ber.fields(ber.fields(data)[SET])[0xA2])


def _first(terms: ber.Fields) -> bytes:
    if values := _values(terms[_USER_DATA]):
        return values[0][1]
    raise Malformed


def _values(body: bytes) -> list[tuple[int, bytes]]:
    lists = [ber.fields(each) for _, each in ber.split(body)]
    # As one ASN.1 value, or as the octets of one.
    return [(each.number(INTEGER), each.get(0xA0) or each[0x81]) for each in lists]
