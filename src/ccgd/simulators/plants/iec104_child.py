"""The process that holds the plants' c104 servers. It knows points and raw values, no physics."""

from collections import defaultdict

import c104

from ccgd.simulators.c104_types import KINDS, TICK_MS, time_tag, to_raw
from ccgd.simulators.children import Message, Parent
from ccgd.utc import now_us


class _Station:
    def __init__(self, parent: Parent, server: c104.Server, layout: Message) -> None:
        self._parent = parent
        self._name = layout["name"]
        self._zone = layout["time_zone"]
        self._outputs: dict[str, tuple[c104.Point, str]] = {}
        self.server = server
        self.silent = False
        self.lost: list[str] = []
        common_address = layout["common_address"]
        station = server.get_station(common_address) or server.add_station(common_address)
        assert station
        self._station = station
        for output in layout["outputs"]:
            point = self._add(output["address"], KINDS[output["type"]].monitor_types[output["tag"]])
            self._outputs[output["signal"]] = point, output["type"]
            self._store(output["signal"], output["raw"], now_us() if output["tag"] else None)
        for command in layout["commands"]:
            self._add_command(command)

    def publish(self, signal: str, raw: float, time_us: int | None) -> None:
        point = self._store(signal, raw, time_us)
        if not self.silent and self.server.has_active_connections:
            point.transmit(c104.Cot.SPONTANEOUS)

    def _store(self, signal: str, raw: float, time_us: int | None) -> c104.Point:
        point, kind_name = self._outputs[signal]
        kind = KINDS[kind_name]
        tag = None if time_us is None else time_tag(time_us, self._zone)
        point.info = kind.monitor(kind.from_raw(raw), recorded_at=tag)
        return point

    def _add(self, address: int, point_type: c104.Type) -> c104.Point:
        point = self._station.add_point(address, point_type)
        assert point
        return point

    def _add_command(self, command: Message) -> None:
        signal = command["signal"]

        # c104 checks a callback's names and annotations.
        def received(
            point: c104.Point, previous_info: c104.Information, message: c104.IncomingMessage
        ) -> c104.ResponseState:
            if self.silent or signal in self.lost:
                return c104.ResponseState.NONE
            if command["rejected"]:
                return c104.ResponseState.FAILURE
            raw = to_raw(message.info.value)
            self._parent.send(plant=self._name, signal=signal, raw=raw, time_us=now_us())
            return c104.ResponseState.SUCCESS

        point = self._add(command["address"], KINDS[command["type"]].command_types[command["tag"]])
        if command["select"]:
            point.command_mode = c104.CommandMode.SELECT_AND_EXECUTE
        point.on_receive(received)


def _open_or_close(server: c104.Server, stations: list[_Station]) -> None:
    """c104 answers interrogations by itself, so the only real silence is a closed port."""
    wanted = not all(station.silent for station in stations)
    if wanted != server.is_running:
        (server.start if wanted else server.stop)()


def main() -> None:
    parent = Parent()
    messages = parent.messages()
    servers: dict[tuple[str, int], c104.Server] = {}
    stations: dict[str, _Station] = {}
    sharing: dict[c104.Server, list[_Station]] = defaultdict(list)
    try:
        for layout in next(messages, {}).get("plants", ()):
            place = layout["host"], layout["port"]
            if place not in servers:
                servers[place] = c104.Server(*place, tick_rate_ms=TICK_MS)
                try:
                    servers[place].start()
                except RuntimeError:
                    parent.send(taken=layout)
                    return
            stations[layout["name"]] = _Station(parent, servers[place], layout)
            sharing[servers[place]].append(stations[layout["name"]])
        parent.send(ready=True)
        for message in messages:
            station = stations[message["plant"]]
            if "signal" in message:
                station.publish(message["signal"], message["raw"], message["time_us"])
            else:
                station.silent, station.lost = message["silent"], message["lost"]
                _open_or_close(station.server, sharing[station.server])
    finally:
        for server in servers.values():
            server.stop()


if __name__ == "__main__":
    main()
