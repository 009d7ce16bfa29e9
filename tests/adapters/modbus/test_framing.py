import pytest
from hypothesis import given
from hypothesis import strategies as st

from ccgd.adapters.modbus import pdu
from ccgd.adapters.modbus.describe import describe
from ccgd.adapters.modbus.framing import FramingError, RtuFraming, TcpFraming
from ccgd.adapters.modbus.span import Span
from tests.support.modbus import Unit, with_crc

READS = [pdu.read_request(Span("input", at, size)) for at in (0, 10) for size in (1, 2)]
PDUS = st.builds(
    lambda function, rest: bytes([function]) + rest,
    st.sampled_from([1, 2, 3, 4, 5, 6, 15, 16, 43, 0x83]),
    st.binary(max_size=12),
)


def mbap(body):
    return b"\0\7\0\0" + (len(body) + 1).to_bytes(2, "big") + b"\1" + body


@given(st.binary(max_size=20), st.integers(1, 9))
def test_an_rtu_reply_is_found_after_noise_and_in_pieces(noise, piece):
    framing = RtuFraming()
    ticket, _ = framing.wrap(1, READS[1], marker=False)
    data = noise + with_crc(bytes.fromhex("0104 04 422a0000"))
    arrivals = [a for at in range(0, len(data), piece) for a in framing.feed(data[at : at + piece])]
    assert [a.reply.hex() for a in arrivals if ticket in a.tickets] == ["0404422a0000"]


@given(st.lists(st.tuples(st.sampled_from(READS), st.booleans(), st.integers(0, 3)), max_size=30))
def test_however_late_or_lost_rtu_replies_are_none_is_mistaken(turns):
    """Each turn sends a request that may be lost, and lets some of the unit's replies out."""
    framing, unit, late = RtuFraming(), Unit(), []
    for request, lost, released in turns:
        marker = framing.marker(1, request)
        ticket, _ = framing.wrap(1, marker or request, marker is not None)
        if not lost:
            late.append((ticket, with_crc(b"\1" + unit.carry_out(marker or request))))
        for answered, frame in late[:released]:
            (arrival,) = framing.feed(frame)
            assert marker or ticket not in arrival.tickets or answered == ticket
        del late[:released]


@given(st.lists(st.binary(max_size=40) | PDUS.map(mbap), max_size=5))
def test_any_bytes_give_frames_or_a_framing_error(pieces):
    tcp, rtu = TcpFraming(), RtuFraming()
    for piece in pieces:
        assert not any(arrival.tickets for arrival in rtu.feed(piece))
        try:
            assert all(arrival.reply for arrival in tcp.feed(piece))
        except FramingError:
            tcp.restart()


@given(st.sampled_from(READS), PDUS)
def test_a_reply_gives_exactly_the_words_asked_for_or_a_failure(request, reply):
    outcome = pdu.outcome(request, reply)
    assert isinstance(outcome, pdu.RequestFailure) or len(outcome) == 2 * request[4]


@pytest.mark.parametrize(
    ("body", "asks", "text"),
    [
        ("04 0000 0006", True, "read input 0-5"),
        ("04 04 422a0000", False, "input = 422a 0000"),
        ("01 01 05", False, "coil = 10100000"),
        ("05 0001 ff00", True, "write coil 1 = 1"),
        ("06 0002 1234", False, "wrote holding 2 = 1234"),
        ("0f 0004 0003 01 06", True, "write coil 4-6 = 011"),
        ("10 0000 0002 04 41200000", True, "write holding 0-1 = 4120 0000"),
        ("10 0000 0002", False, "wrote holding 0-1"),
        ("83 02", False, "exception 2 (illegal address) to function 3"),
        ("2b 0e01", True, "function 43: 0e 01"),
    ],
)
def test_frames_are_described(body, asks, text):
    body = bytes.fromhex(body)
    assert describe(mbap(body), asks, rtu=False) == f"#7 unit 1 {text}"
    assert describe(with_crc(b"\1" + body), asks, rtu=True) == f"unit 1 {text}"


@given(st.binary(max_size=300), PDUS, st.booleans(), st.booleans())
def test_anything_is_described_in_one_line(noise, body, asks, rtu):
    for frame in (noise, mbap(body), with_crc(b"\1" + body)):
        text = describe(frame, asks, rtu)
        assert text
        assert text.isprintable()
