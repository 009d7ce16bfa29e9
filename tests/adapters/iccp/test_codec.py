"""Seeded properties of the layers' decoding."""

import math
from contextlib import suppress
from random import Random
from typing import get_args

import pytest

from ccgd.adapters.iccp import ber, data, layouts, mms, opening, presentation, session, transport
from ccgd.adapters.iccp.ber import Malformed
from ccgd.adapters.iccp.data import Bits, Failure, Unsigned
from ccgd.adapters.iccp.describe import describe
from ccgd.adapters.iccp.objects import Transfer
from ccgd.adapters.iccp.reasons import PeerError
from ccgd.adapters.iccp.settings import IccpCentre
from ccgd.adapters.vocabulary import BLOCKED, INVALID, NOT_TOPICAL, OVERFLOW, SUBSTITUTED, Reading
from tests.support.iccp import LINK

SETTINGS = IccpCentre(**LINK)


def any_value(random, depth=0):
    if depth < 4 and random.random() < 0.3:
        return [any_value(random, depth + 1) for _ in range(random.randrange(5))]
    return random.choice(
        [
            random.random() < 0.5,
            random.randrange(-(2**40), 2**40) >> random.randrange(40),
            Unsigned(random.randrange(2**32)),
            random.randrange(-4000, 4000) / 8,
            "x" * random.randrange(300),
            Bits(random.randrange(9, 17), random.randbytes(2)),
            random.choice(list(Failure)),
        ]
    )


def loosely(encoded, random):
    """The same values, with indefinite and needlessly long lengths."""
    out = b""
    for tag, body in ber.split(encoded):
        body = loosely(body, random) if tag & 0x20 else body
        if tag & 0x20 and random.random() < 0.5:
            out += bytes((tag, 0x80)) + body + b"\0\0"
        else:
            out += bytes((tag, 0x84)) + len(body).to_bytes(4) + body
    return out


def damaged(message, random):
    octets = bytearray(message)
    for _ in range(random.randrange(1, 4)):
        at = random.randrange(len(octets))
        new = random.choice(
            [b"", b"\x80", b"\xff", b"\0", random.randbytes(1), random.randbytes(3)]
        )
        octets[at : at + 1] = new
    return bytes(octets)


def unit_of(frames):
    reader = transport.Reader(70_000)
    reader.feed(frames)
    return reader.next_unit()


def opening_units():
    """What each end sends the other."""
    caller, called = opening.call(SETTINGS), opening.answer(SETTINGS)
    next(called)
    request = unit_of(next(caller))
    confirmation = unit_of(called.send(request))
    connect = unit_of(caller.send(confirmation))
    with pytest.raises(StopIteration) as end:
        called.send(connect)
    return [request, connect], [confirmation, unit_of(end.value.value.acceptance)]


def test_values_survive_any_form_of_length():
    random = Random(1)
    for _ in range(100):
        values = [any_value(random) for _ in range(4)]
        encoded = b"".join(map(data.encode, values))
        assert repr(data.decode_all(encoded)) == repr(values)
        assert data.decode_all(loosely(encoded, random)) == values


def test_messages_survive_any_cut_of_the_stream():
    random = Random(2)
    for _ in range(50):
        messages = [random.randbytes(random.choice([1, 125, 126, 1021, 5000])) for _ in range(4)]
        stream = b"".join(transport.segments(m, random.choice([128, 1024])) for m in messages)
        reader, found = transport.Reader(5000), []
        while stream:
            size = random.randrange(1, 700)
            reader.feed(stream[:size])
            stream = stream[size:]
            found += [unit.body for unit in iter(reader.next_unit, None)]
        assert found == messages


def test_a_damaged_pdu_is_malformed_or_read_and_nothing_else():
    random, names = Random(3), [mms.listed(mms.Name("D", f"P{n}")) for n in range(3)]
    transfer = data.encode(Transfer(mms.Name("D", "S")).to_value())
    pdus = [
        mms.report(mms.variables(names), [transfer, b"\xa2\x07\x85\1\5\x84\2\0\x80", b"\x80\1\2"]),
        mms.request(7, mms.Service.WRITE, mms.variables(names[:1]) + ber.tlv(0xA0, transfer)),
        mms.error(3, mms.Problem.OBJECT_EXISTS),
        mms.reject(3, mms.Rejection.INVALID_ARGUMENT),
    ]
    outcomes = set()
    for _ in range(1500):
        pdu = random.choice(pdus)
        pdu = loosely(pdu, random) if random.random() < 0.3 else pdu
        message = damaged(session.DATA_HEADER + presentation.wrap(3, pdu), random)
        outcomes.add(describe(transport.segments(message, 1024)).split(" ")[0])
        with suppress(Malformed):
            found = mms.read(damaged(pdu, random))
            for value in data.decode_all(found.values) if isinstance(found, mms.Report) else ():
                assert math.isfinite(layouts.from_value("StateQ", value).value)
                Transfer.from_value(value)
    assert outcomes >= {"?", "InformationReport", "Write", "Error", "Reject"}


@pytest.mark.parametrize("calling", [False, True])
def test_a_damaged_opening_is_refused_or_agreed_and_nothing_else(calling):
    random, outcomes, units = Random(4), set(), opening_units()[calling]
    for _ in range(700):
        steps, which = (opening.call if calling else opening.answer)(SETTINGS), random.randrange(2)
        next(steps)
        with pytest.raises((Malformed, PeerError, StopIteration)) as end:
            for place, unit in enumerate(units):
                steps.send(
                    unit._replace(body=damaged(unit.body, random)) if place == which else unit
                )
        outcomes.add(end.type)
    assert outcomes == {Malformed, PeerError, StopIteration}


def test_the_limits_of_nesting_and_size():
    nested = 1
    for _ in range(data.MAX_NESTING):
        nested = [nested]
    assert data.decode_all(data.encode(nested)) == [nested]
    with pytest.raises(Malformed):
        data.decode_all(data.encode([nested]))
    assert ber.split(b"\xa2\x80" * ber.MAX_DEPTH + b"\0\0" * ber.MAX_DEPTH)
    with pytest.raises(Malformed):
        ber.split(b"\xa2\x80" * 5000 + b"\0\0" * 5000)
    for endless in (transport.segments(bytes(2001), 128), b"\3\0\0\7\2\xf0\0" * 600):
        reader = transport.Reader(2000)
        reader.feed(endless)
        with pytest.raises(transport.TooLong):
            reader.next_unit()


@pytest.mark.parametrize("layout", get_args(layouts.Layout))
def test_every_layout_keeps_value_quality_and_time(layout):
    time_us = 1_780_000_000_250_000
    tag_us = time_us if "TagExtended" in layout else time_us - 250_000
    tag_us = tag_us if "Time" in layout or "Extended" in layout else None
    qualities = {0: 0, BLOCKED: BLOCKED, NOT_TOPICAL: NOT_TOPICAL, SUBSTITUTED: SUBSTITUTED}
    qualities |= {OVERFLOW: INVALID, INVALID | NOT_TOPICAL: INVALID}
    for sent, received in qualities.items():
        (value,) = data.decode_all(layouts.pack(layout, Reading(1.0, sent, time_us), 3))
        found = layouts.from_value(layout, value)
        if layout in ("Real", "Discrete"):
            assert found.quality == (0 if sent in (0, SUBSTITUTED) else INVALID)
        else:
            assert found == (1.0, received, tag_us, layout.startswith("State"))


@pytest.mark.parametrize(
    "value",
    [
        Bits(8, b"\0"),  # between
        Bits(8, b"\xc0"),
        [Bits(8, b"\x80"), Bits(8, b"\x30")],
        [math.nan, Bits(8, b"\0")],
        math.inf,
        [1_780_000_000, Bits(8, b"\0")],
        "on",
        [],
        Failure.HARDWARE_FAULT,
    ],
)
def test_what_is_no_value_is_invalid(value):
    assert layouts.from_value("StateQ", value).quality & INVALID
