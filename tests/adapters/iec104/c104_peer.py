"""c104 as a centre or a plant: `c104_peer.py ROLE PORT`. It prints what it saw as JSON lines."""

import json
import sys
import time

import c104

HOST = "127.0.0.1"
Type = c104.Type


def say(**fields):
    sys.stdout.write(json.dumps(fields) + "\n")
    sys.stdout.flush()


def heard(
    point: c104.Point, previous_info: c104.Information, message: c104.IncomingMessage
) -> c104.ResponseState:
    if not message.is_select_command:
        at = point.recorded_at and point.recorded_at.isoformat()
        value = point.value
        number = int(value) - 1 if isinstance(value, c104.Double) else float(value)
        say(address=point.io_address, value=number, at=at)
    return c104.ResponseState.FAILURE if point.io_address == 99 else c104.ResponseState.SUCCESS


def centre(port):
    client = c104.Client(tick_rate_ms=50)
    connection = client.add_connection(ip=HOST, port=port, init=c104.Init.NONE)
    station = connection.add_station(common_address=1)
    for address, kind in ((1, Type.M_ME_TF_1), (3, Type.M_SP_TB_1)):
        station.add_point(io_address=address, type=kind).on_receive(heard)
    client.start()
    while connection.state != c104.ConnectionState.OPEN:
        if connection.state == c104.ConnectionState.OPEN_MUTED:
            connection.unmute()
        time.sleep(0.05)
    connection.interrogation(common_address=1)
    connection.clock_sync(common_address=1)
    for address, kind, value, mode in (
        (10, Type.C_DC_TA_1, c104.Double.ON, c104.CommandMode.SELECT_AND_EXECUTE),
        (20, Type.C_SE_NC_1, -7.5, c104.CommandMode.DIRECT),
        (99, Type.C_SC_NA_1, True, c104.CommandMode.DIRECT),
    ):
        point = station.add_point(io_address=address, type=kind, command_mode=mode)
        point.value = value
        say(sent=address, confirmed=point.transmit(cause=c104.Cot.ACTIVATION))
    sys.stdin.read()
    client.stop()


def plant(port):
    server = c104.Server(ip=HOST, port=port, tick_rate_ms=50)
    station = server.add_station(common_address=1)
    station.add_point(io_address=1, type=Type.M_ME_TF_1).value = 30.5
    station.add_point(io_address=2, type=Type.M_ME_NB_1).value = c104.Int16(-40)
    station.add_point(io_address=3, type=Type.M_ME_NA_1).value = c104.NormalizedFloat(0.5)
    for address, kind, mode in (
        (10, Type.C_DC_TA_1, c104.CommandMode.SELECT_AND_EXECUTE),
        (20, Type.C_SE_TC_1, c104.CommandMode.DIRECT),
        (21, Type.C_SE_TB_1, c104.CommandMode.DIRECT),
        (99, Type.C_SC_TA_1, c104.CommandMode.DIRECT),
    ):
        station.add_point(io_address=address, type=kind, command_mode=mode).on_receive(heard)
    server.start()
    say(ready=True)
    sys.stdin.read()
    server.stop()


if __name__ == "__main__":
    {"centre": centre, "plant": plant}[sys.argv[1]](int(sys.argv[2]))
