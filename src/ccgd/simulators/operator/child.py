"""The process that holds the centres' c104 clients. It passes on every frame that they receive."""

import threading

import c104

from ccgd.simulators.c104_types import KINDS, TICK_MS, time_tag
from ccgd.simulators.children import Message, Parent
from ccgd.simulators.operator import frames
from ccgd.utc import now_us

_COMMAND_TIMEOUT_MS = 1000
_SELECTS = 5


class _Centre:
    def __init__(self, parent: Parent, layout: Message) -> None:
        name = layout["centre"]
        self._zone = layout["time_zone"]
        self._common_address = layout["common_address"]
        self.client = c104.Client(tick_rate_ms=TICK_MS, command_timeout_ms=_COMMAND_TIMEOUT_MS)
        connection = self.client.add_connection(layout["host"], layout["port"], c104.Init.NONE)
        assert connection
        station = connection.add_station(self._common_address)
        assert station
        self._connection, self._station = connection, station
        self._only_selected: dict[int, bool] = {}
        self._transmitting: dict[int, threading.Thread] = {}

        # c104 checks a callback's names and annotations.
        def received(connection: c104.Connection, data: bytes) -> None:
            for item in frames.items(data):
                if item.cause == frames.ACTIVATION_CONFIRMATION:
                    self._only_selected[item.address] = item.selects and not item.negative
            parent.send(centre=name, frame=data.hex(), time_us=now_us())

        def changed(connection: c104.Connection, state: c104.ConnectionState) -> None:
            parent.send(centre=name, up=state == c104.ConnectionState.OPEN)

        def discovered(
            client: c104.Client, station: c104.Station, io_address: int, point_type: c104.Type
        ) -> None:
            """Add no point: c104 drops a frame whose type differs from a point's first."""

        connection.on_receive_raw(received)
        connection.on_state_change(changed)
        self.client.on_new_point(discovered)

    def unmute(self) -> None:
        if self._connection.state == c104.ConnectionState.OPEN_MUTED:
            self._connection.unmute()

    def interrogate(self) -> None:
        self._connection.interrogation(self._common_address, wait_for_response=False)

    def command(self, order: Message) -> None:
        kind = KINDS[order["type"]]
        tag = None if order["tag_us"] is None else time_tag(order["tag_us"], self._zone)
        mode = c104.CommandMode.SELECT_AND_EXECUTE if order["select"] else c104.CommandMode.DIRECT
        if earlier := self._transmitting.get(order["address"]):
            # c104 can miss a quick confirmation, and refuses that address until it gives up.
            earlier.join()
        self._station.remove_point(order["address"])
        point = self._station.add_point(
            order["address"], kind.command_types[tag is not None], command_mode=mode
        )
        assert point
        point.info = kind.command(kind.from_raw(order["value"]), recorded_at=tag)
        thread = threading.Thread(target=self._transmit, args=(point, order["address"]))
        self._transmitting[order["address"]] = thread
        thread.start()

    def _transmit(self, point: c104.Point, address: int) -> None:
        """It blocks, and its result is now and then wrong: the parent judges by the frames."""
        for _ in range(_SELECTS):
            # Where c104 misses the confirmation of a select, it never sends the execute.
            if point.transmit(c104.Cot.ACTIVATION) or not self._only_selected.pop(address, False):
                return


def main() -> None:
    parent = Parent()
    centres: dict[str, _Centre] = {}
    try:
        for message in parent.messages():
            name = message["centre"]
            match message["do"]:
                case "connect":
                    centres[name] = _Centre(parent, message)
                    centres[name].client.start()
                case "disconnect":
                    centres.pop(name).client.stop()
                    parent.send(centre=name, up=False)
                case "unmute":
                    centres[name].unmute()
                case "interrogate":
                    centres[name].interrogate()
                case "command":
                    centres[name].command(message)
    finally:
        for centre in centres.values():
            centre.client.stop()


if __name__ == "__main__":
    main()
