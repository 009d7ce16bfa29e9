import pytest

from ccgd.adapters.frames import Frame
from ccgd.gateway.diagnosis.pcap import Capture
from tests.support.modbus import with_crc
from tests.support.tshark import dissect

START_US = 1_780_000_000_000_001
# Each is a frame from the client, and then one from the server.
IEC104 = [
    ("680407000000", "68040b000000"),
    ("680e000000002d0106000100f3030001", "680e000002002d0107000100f3030001"),
]
MODBUS = [
    ("010400000002", "01040442480000"),
    ("01050001ff00", "01050001ff00"),
    ("0110000000020441a00000", "019002"),
]


def capture(path, protocol, we_serve, frames):
    with path.open("wb") as file:
        writer = Capture(file, protocol, we_serve)
        for number, data in enumerate(frames):
            writer.add(Frame(number, START_US + number, number % 2 == we_serve, data))
    return path


def flat(pairs):
    return [bytes.fromhex(frame) for pair in pairs for frame in pair]


def test_iec104_keeps_its_times_and_directions(tmp_path):
    path = capture(tmp_path / "a.pcap", "iec104", True, flat(IEC104))
    rows = dissect(path, "frame.time_epoch", "ip.src", "iec60870_asdu.causetx", "iec60870_asdu.ioa")
    assert rows[2:] == [
        ["1780000000.000003000", "192.0.2.2", "6", "1011"],
        ["1780000000.000004000", "192.0.2.1", "7", "1011"],
    ]


@pytest.mark.parametrize("protocol", ["modbus", "modbus-rtu"])
def test_modbus_replies_are_matched_to_their_requests(tmp_path, protocol):
    frames = [
        with_crc(body)
        if protocol == "modbus-rtu"
        else bytes([0, at // 2, 0, 0, 0, len(body)]) + body
        for at, body in enumerate(flat(MODBUS))
    ]
    path = capture(tmp_path / "a.pcap", protocol, False, frames)
    rows = dissect(path, "modbus.func_code", "modbus.request_frame", "modbus.exception_code")
    assert rows == [
        ["4", "", ""],
        ["4", "1", ""],
        ["5", "", ""],
        ["5", "3", ""],
        ["16", "", ""],
        ["16", "", "2"],
    ]


def test_noise_on_a_serial_line_is_kept_apart(tmp_path):
    request = with_crc(flat(MODBUS)[0])
    path = capture(tmp_path / "a.pcap", "modbus-rtu", False, [request, b"\x01\x04\xff", request])
    assert dissect(path, "modbus.func_code", "data.data") == [["4", ""], ["", "0104ff"], ["4", ""]]
