"""c104 as a centre that reads one point of each type: `c104_centre.py PORT`. It prints JSON."""

import json
import sys
import threading
import time

import c104

Type = c104.Type
POINTS = {
    1004: Type.M_ME_NC_1,
    1005: Type.M_SP_NA_1,
    1006: Type.M_DP_NA_1,
    1007: Type.M_ST_NA_1,
    1008: Type.M_IT_NA_1,
    1009: Type.M_ME_NB_1,
    1044: Type.M_ME_NA_1,
}
seen, lock = {}, threading.Lock()


def heard(
    point: c104.Point, previous_info: c104.Information, message: c104.IncomingMessage
) -> c104.ResponseState:
    value = point.value
    is_whole = isinstance(value, c104.Double | c104.Int7 | c104.Int16)
    with lock:
        seen.setdefault(message.cot.name, {})[point.io_address] = (
            (int(value) if is_whole else float(value)) if point.quality.is_good() else None
        )
    return c104.ResponseState.SUCCESS


def discovered(
    client: c104.Client, station: c104.Station, io_address: int, point_type: c104.Type
) -> None:
    """c104 drops the rest of a frame at a point that it lacks, or has with another type."""
    untagged = {Type.M_ME_TF_1: Type.M_ME_NC_1, Type.M_SP_TB_1: Type.M_SP_NA_1}
    station.add_point(io_address=io_address, type=untagged.get(point_type, point_type))


def wait_for(cause, count):
    while len(seen.get(cause, ())) < count:
        time.sleep(0.02)


def main(port):
    client = c104.Client(tick_rate_ms=50)
    connection = client.add_connection(ip="127.0.0.1", port=port, init=c104.Init.NONE)
    station = connection.add_station(common_address=1)
    for address, kind in POINTS.items():
        station.add_point(io_address=address, type=kind).on_receive(heard)
    client.on_new_point(discovered)
    client.start()
    while connection.state != c104.ConnectionState.OPEN:
        if connection.state == c104.ConnectionState.OPEN_MUTED:
            connection.unmute()
        time.sleep(0.05)
    connection.interrogation(1, wait_for_response=False)
    wait_for("INTERROGATED_BY_STATION", 6)
    connection.interrogation(1, qualifier=c104.Qoi.GROUP_2, wait_for_response=False)
    wait_for("INTERROGATED_BY_GROUP_2", 2)
    connection.counter_interrogation(1, wait_for_response=False)
    wait_for("REQUESTED_BY_GENERAL_COUNTER", 1)
    wait_for("PERIODIC", 3)
    setpoint = station.add_point(io_address=1042, type=Type.C_SE_NB_1)
    setpoint.value = c104.Int16(-95)
    setpoint.transmit(cause=c104.Cot.ACTIVATION)
    with lock:
        sys.stdout.write(json.dumps(seen) + "\n")
    sys.stdout.flush()
    sys.stdin.read()


if __name__ == "__main__":
    main(int(sys.argv[1]))
