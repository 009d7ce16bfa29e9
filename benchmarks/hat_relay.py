"""Sets up hat-gateway and hat-event to pass one float setpoint to a Modbus register.

hat-event loads this module as the glue between the gateway's two devices.
"""

import struct
from typing import Any

from hat import aio
from hat.event import common

from tests.support.tools import HOST

CENTRE = ("gateway", "iec104_slave", "centre")
PLANT = ("gateway", "modbus_master", "plant")
UNIT = ("remote_device", "1")


def event_server_settings(port: int) -> dict[str, Any]:
    return {
        "name": "events",
        "server_id": 1,
        "backend": {"module": "hat.event.backends.memory"},
        "modules": [{"module": __name__}],
        "eventer_server": {"host": HOST, "port": port},
    }


def gateway_settings(events_port: int, centre_port: int, plant_port: int) -> dict[str, Any]:
    timers = {"response_timeout": 15, "supervisory_timeout": 10, "test_timeout": 20}
    windows = {"send_window_size": 12, "receive_window_size": 8}
    centre = {"module": "hat.gateway.devices.iec104.slave", "name": CENTRE[2], **timers, **windows}
    centre |= {"local_host": HOST, "local_port": centre_port, "remote_hosts": [HOST]}
    centre |= {"max_connections": None, "buffers": [], "data": []}
    pauses = ("delay", "retry_immediate_count", "retry_delayed_count", "retry_delay")
    connection: dict[str, Any] = {f"request_{name}": 0 for name in pauses}
    connection |= {"connect_timeout": 2, "connect_delay": 0.5, "request_timeout": 2}
    connection |= {
        "modbus_type": "TCP",
        "transport": {"type": "TCP", "host": HOST, "port": plant_port},
    }
    register = {"name": "limit", "data_type": "HOLDING_REGISTER", "interval": None}
    register |= {"start_address": 0, "bit_offset": 0, "bit_count": 32}
    plant = {
        "module": "hat.gateway.devices.modbus.master",
        "name": PLANT[2],
        "connection": connection,
    }
    plant["remote_devices"] = [{"device_id": 1, "timeout_poll_delay": 1, "data": [register]}]
    server = {"require_operational": True, "eventer_server": {"host": HOST, "port": events_port}}
    return {"name": "gateway", "event_server": server, "devices": [centre, plant]}


def _event(kind: tuple[str, ...], data: Any) -> common.RegisterEvent:
    return common.RegisterEvent(kind, None, common.EventPayloadJson(data))


class Relay(common.Module):
    def __init__(self, *_: Any) -> None:
        self._group = aio.Group()
        self._commands: dict[str, common.Event] = {}
        self._subscription = common.create_subscription(
            [
                ("event", "?", "eventer", "*"),
                (*CENTRE, "gateway", "command", "*"),
                (*PLANT, "gateway", *UNIT, "write", "?"),
            ]
        )

    @property
    def async_group(self) -> aio.Group:
        return self._group

    @property
    def subscription(self) -> common.Subscription:
        return self._subscription

    async def process(self, source: Any, event: common.Event) -> list[common.RegisterEvent]:
        if event.type[:3] == CENTRE:
            return self._forward(event)
        if event.type[:3] == PLANT:
            return self._answer(event.payload.data)
        devices = [(*PLANT, "system", *UNIT), (*CENTRE, "system"), (*PLANT, "system")]
        connected = event.payload.data == "CONNECTED"
        return [_event((*device, "enable"), True) for device in devices if connected]

    def _forward(self, command: common.Event) -> list[common.RegisterEvent]:
        request = str(command.id.instance)
        self._commands[request] = command
        (bits,) = struct.unpack("I", struct.pack("f", command.payload.data["command"]["value"]))
        write = {"request_id": request, "value": bits}
        return [_event((*PLANT, "system", *UNIT, "write", "limit"), write)]

    def _answer(self, outcome: dict[str, Any]) -> list[common.RegisterEvent]:
        command = self._commands.pop(outcome["request_id"])
        mirrored = command.payload.data | {"is_negative_confirm": outcome["result"] != "SUCCESS"}
        return [
            _event((*CENTRE, "system", *command.type[4:]), mirrored | {"cause": cause})
            for cause in ("ACTIVATION_CONFIRMATION", "ACTIVATION_TERMINATION")
        ]


info = common.ModuleInfo(create=Relay)
