"""Probes a site's own signals. What their values should be, only their `range` says."""

from ccgd.adapters.iec104.monitor import own_value as point_value
from ccgd.adapters.iec104.settings import Iec104Signal
from ccgd.adapters.modbus import values
from ccgd.adapters.modbus.inspecting import Inspected
from ccgd.adapters.modbus.own import own_blocks, own_value
from ccgd.adapters.modbus.sunspec import Discovery
from ccgd.adapters.vocabulary import UNUSABLE, PointKind, Position
from ccgd.gateway.diagnosis.probe.iec104_listener import Listener
from ccgd.gateway.diagnosis.probe.rows import Row
from ccgd.gateway.site.own_signals import OwnSignal
from ccgd.words import say


async def modbus_row(device: Inspected, found: Discovery, name: str, signal: OwnSignal) -> Row:
    register = found.signals.get(name)
    if register is None:
        return Row(name, "SunSpec", problem=say(found.missing[name]))
    span = values.span_of(register)
    bit = "" if register.bit is None else f" bit {register.bit}"
    row = Row(name, f"{span} {register.type}{bit}", unit=signal.unit)
    if signal.is_command:
        row.note = say("own.probe_command")
        return row
    (block,) = own_blocks(register)
    read = {part: await device.read(part) for part in block.parts}
    if isinstance(words := read[span], bytes):
        row.raw = str(words[1]) if register.type == "bool" else words.hex(" ", 2)
    try:
        return _judged(row, signal, own_value(signal.point_kind, register, read))
    except values.Unusable as error:
        row.problem = say("own.probe_unusable", cause=error.reason)
        return row


def iec104_row(heard: Listener, place: Iec104Signal, name: str, signal: OwnSignal) -> Row:
    row = Row(name, f"{place.address} {place.type}", unit=signal.unit)
    point = heard.points.get(place.address)
    if signal.is_command:
        row.note = say("own.probe_command")
    elif point is None:
        row.problem = say("own.probe_not_sent", address=place.address)
    elif name not in heard.understood:
        row.raw = f"{point.raw:.10g}"
        row.problem = say("own.probe_other_type", came=point.kind, type=place.type)
    else:
        row.raw = str(point.element[0] & 3) if point.kind == "double" else f"{point.raw:.10g}"
        value, quality = point_value(signal.point_kind, place, point.kind, point.element)
        if not quality & UNUSABLE:
            return _judged(row, signal, value)
        row.problem = say("own.probe_marked_bad")
    return row


def _judged(row: Row, signal: OwnSignal, value: float) -> Row:
    row.value = value
    if signal.range and not signal.range[0] <= value <= signal.range[1]:
        row.problem = say("own.probe_out_of_range", low=signal.range[0], high=signal.range[1])
    elif signal.point_kind is PointKind.DOUBLE_STATE:
        row.note = say(f"own.position.{int(value)}")
        if value not in (Position.OPEN, Position.CLOSED):
            row.problem = say("own.probe_neither")
    elif value in signal.alarm_when:
        row.note = say("own.probe_in_alarm")
    return row
