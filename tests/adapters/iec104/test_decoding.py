"""Properties of the layers without I/O, and a comparison with hat-drivers' encoder."""

import math
from contextlib import suppress
from unittest.mock import Mock

import pytest
from hat.drivers.iec60870.encodings import iec104 as hat
from hypothesis import given, settings
from hypothesis import strategies as st

from ccgd.adapters.iec104 import asdu
from ccgd.adapters.iec104.apci import PeerError, Session, Splitter
from ccgd.adapters.iec104.describe import describe
from ccgd.adapters.iec104.outbox import Outbox
from ccgd.adapters.iec104.requests import Office, Requests
from ccgd.adapters.iec104.settings import Iec104Centre, Iec104Timing
from ccgd.adapters.vocabulary import PointKind
from tests.support.iec104 import command, place, real, unit

NOT_IN_104 = (2, 4, 6, 16, 10, 12, 14)
VALUE_TYPES = [each for each in (*asdu.MONITORED, *asdu.COMMANDS) if each not in NOT_IN_104]


@st.composite
def sound_asdus(draw, types=tuple(asdu.LAYOUTS)):
    """The right length for their type, with any content."""
    type_id = draw(st.sampled_from(types))
    size = asdu.LAYOUTS[type_id].size
    count = draw(st.sampled_from([1, 1, 1, 2, 9]))
    sequence = draw(st.booleans())
    data = bytes([type_id, count | sequence << 7, draw(st.sampled_from([3, 5, 6, 6, 8])), 0, 1, 0])
    for index in range(count):
        data += b"" if sequence and index else place(draw(st.sampled_from([0, 1, 10, 20])))
        data += draw(st.binary(min_size=size, max_size=size))
    return data


any_asdus = st.one_of(
    sound_asdus(),
    st.binary(max_size=30),
    st.builds(lambda data, cut: data[:-cut], sound_asdus(), st.integers(1, 9)),
)


def framed(data):
    return bytes([0x68, len(data) + 4, 0, 0, 0, 0]) + data


@given(st.lists(any_asdus, max_size=5), st.integers(1, 40))
def test_frames_are_found_however_the_stream_is_cut(units, step):
    frames = [framed(data) for data in units]
    stream, splitter, found = b"".join(frames), Splitter(), []
    for start in range(0, len(stream), step):
        splitter.feed(stream[start : start + step])
        found += iter(splitter.next_frame, None)
    assert found == frames


@given(st.binary(min_size=4, max_size=8), st.binary(max_size=20))
def test_any_bytes_are_a_frame_or_the_peers_fault(body, noise):
    splitter, session = Splitter(), Session(Iec104Timing(), 0)
    splitter.feed(bytes([0x68, len(body)]) + body + noise)
    with suppress(PeerError):
        for frame in iter(splitter.next_frame, None):
            session.receive(frame, 0)
    assert (session.acknowledged, session.room) == (0, 12)


@settings(max_examples=200)
@given(any_asdus)
def test_a_request_is_answered_or_malformed_and_only_a_sound_one_is_executed(data):
    handler, answers, link = Mock(), [], Iec104Centre()
    outbox = Outbox(link, 1, handler.overflow)
    outbox.define({1: PointKind.VALUE, 10: PointKind.SWITCH, 20: PointKind.SETPOINT})
    handler.select.return_value = None
    requests = Requests(Office(link, 1, handler, outbox), "peer", answers.append, answers.append)
    try:
        refusal = requests.take(data, True, 0, 0)
    except PeerError:
        assert not handler.mock_calls
        return
    outcomes = [refusal, answers, requests.reads, handler.execute.called]
    assert sum(map(bool, outcomes)) == 1
    assert handler.refused.called == bool(refusal)
    if handler.execute.called:
        assert (data[0], data[6]) in {(45, 10), (46, 10), (58, 10), (59, 10), (50, 20), (63, 20)}
        assert (data[1] & 0x7F, data[2]) == (1, 6)


@settings(max_examples=200)
@given(st.one_of(st.binary(max_size=12), any_asdus.map(framed)))
def test_any_frame_has_a_one_line_description(frame):
    line = describe(frame)
    assert line and line.isprintable()


@pytest.mark.parametrize(
    ("frame", "line"),
    [
        (b"\x68\x04\x07\0\0\0", "U STARTDT act"),
        (b"\x68\x04\x01\0\x0a\0", "S(5)"),
        (framed(command(1011, True, select=True)), "I(0,0) C_SC_NA_1 ACT CA 1: 1011=on select"),
        (framed(unit(100, 0x47, 0, b"\x14")), "I(0,0) C_IC_NA_1 ACT_CON negative CA 1: 0 [14]"),
        (
            framed(unit(36, 3, 1000, real(42.1, 0xC0) + bytes([0xDC, 5, 30, 0x8C, 1, 7, 26]))),
            "I(0,0) M_ME_TF_1 spontaneous CA 1: 1000=42.1 IV NT @2026-07-01 12:30:01.500 summer",
        ),
        (b"\x68\x09", "malformed (wrong start or length): 68 09"),
    ],
)
def test_descriptions(frame, line):
    assert describe(frame) == line


@settings(max_examples=200)
@given(sound_asdus(VALUE_TYPES))
def test_values_and_qualities_agree_with_hat_drivers(data):
    head, layout = asdu.read_head(data), asdu.LAYOUTS[data[0]]
    theirs, _ = hat.Encoder().decode_asdu(_without_tags(data, head, layout))
    expected = [(io.address + i, e) for io in theirs.ios for i, e in enumerate(io.elements)]
    ours = list(asdu.read_objects(data, head, layout))
    assert [address for address, _ in ours] == [address for address, _ in expected]
    for (_, element), (_, their) in zip(ours, expected, strict=True):
        value = their.value.value
        if layout.kind == "double":
            value = {"OFF": 0, "ON": 1}.get(their.value.name, math.nan)
        elif layout.kind == "normalised":
            value *= 32_767 / 32_768  # Its full scale is one count short of the standard's.
        assert asdu.read_value(layout.kind, element) == pytest.approx(value, nan_ok=True)
        if data[0] in asdu.COMMANDS:
            assert asdu.read_command(layout, element)[1] == their.select
        elif layout.kind == "counter":
            assert asdu.read_point("counter", element)[1] == 0x80 * their.quality.invalid
        elif math.isfinite(value) and hasattr(their, "quality"):
            bits = zip((0x80, 0x40, 0x20, 0x10, 0x01), their.quality, strict=False)
            assert asdu.read_point(layout.kind, element)[1] == sum(bit * on for bit, on in bits)


def _without_tags(data, head, layout):
    """hat-drivers reads one tag for a whole sequence, so values are compared without them."""
    if not layout.tagged:
        return data
    plain = {30: 1, 31: 3, 32: 5, 34: 9, 35: 11, 36: 13, 37: 15}.get(data[0], data[0] - 13)
    step = layout.size + (0 if head.sequence else 3)
    start = 9 if head.sequence else 6
    objects = [data[at : at + step - 7] for at in range(start, len(data), step)]
    return bytes([plain]) + data[1:start] + b"".join(objects)


def test_sequence_numbers_wrap():
    near, far = Session(Iec104Timing(), 0), Session(Iec104Timing(), 0)
    for _ in range(33_000):
        assert far.receive(near.information(b"x", 0), 0) == b"x"
        if far.must_confirm:
            near.receive(*far.supervisory(), 0)
    assert (near.sent, near.acknowledged) == (33_000, 33_000)


def test_the_timers_follow_the_standard():
    session = Session(Iec104Timing(), 0)
    assert session.due_s == 20
    session.receive(framed(b"x"), 1)
    assert (session.due_s, session.tick(10.9)) == (11, [])
    assert session.tick(11) == [b"\x68\x04\x01\0\x02\0"]
    assert (session.due_s, session.tick(21)) == (21, [b"\x68\x04\x43\0\0\0"])
    session.receive(b"\x68\x04\x83\0\0\0", 22)
    session.information(b"x", 23)
    assert (session.due_s, session.tick(37.9)) == (38, [])
    with pytest.raises(PeerError, match="no acknowledgement for 15"):
        session.tick(38)
