"""Probes an IEC 104 plant with one general interrogation."""

from collections.abc import Iterator, Mapping

from ccgd.adapters import vocabulary
from ccgd.adapters.iec104.monitor import watched_address
from ccgd.adapters.iec104.settings import Iec104Plant, Iec104Signal, Path
from ccgd.adapters.iec104.values import scaled
from ccgd.adapters.vocabulary import PointKind
from ccgd.gateway.diagnosis.findings import Finding, wrong
from ccgd.gateway.diagnosis.probe import iec104_settings, plausibility
from ccgd.gateway.diagnosis.probe.iec104_listener import Listener, Point, listening
from ccgd.gateway.diagnosis.probe.own import iec104_row
from ccgd.gateway.diagnosis.probe.rows import Row, Unreachable
from ccgd.gateway.site.model import Plant
from ccgd.gateway.site.own_signals import OwnSignal
from ccgd.signals import Signal
from ccgd.words import Phrase, joined, say

_LISTED_POINTS = 8
_PATIENCE = 2
"""Times `interrogation_timeout_s`, to find a plant that needs more."""
_MARKS = {
    vocabulary.INVALID: "probe.mark_invalid",
    vocabulary.NOT_TOPICAL: "probe.mark_not_topical",
    vocabulary.BLOCKED: "probe.mark_blocked",
    vocabulary.OVERFLOW: "probe.mark_overflow",
}


async def probe_iec104(
    plant: Plant,
    settings: Iec104Plant,
    signals: Mapping[str, Iec104Signal],
    own: Mapping[str, OwnSignal],
) -> tuple[list[Row], list[Finding]]:
    """Raises Unreachable, with any advice in its words."""
    points = {Signal(name): each for name, each in signals.items() if name not in own}
    # One address at a time, since an RTU serves one master.
    tried = {path: await _hear(_by(settings, path), signals, own) for path in settings.paths}
    failed = {path: heard for path, heard in tried.items() if heard.why_down or not heard.up}
    path = next((path for path in tried if path not in failed), settings.paths[0])
    heard, advice = tried[path], []
    if path in failed or not heard.points:
        advice = await iec104_settings.from_silence(_by(settings, path), signals, heard.why_down)
    if path in failed:
        tries = "".join(say("probe.try", setting=each.subject, why=each.text) for each in advice)
        raise Unreachable(say(heard.why_down or Phrase("probe.no_reply")) + tries)
    for other, unheard in failed.items():
        keys = "host, port" if other == settings.paths[0] else "second_host, second_port"
        why = unheard.why_down or Phrase("probe.no_reply")
        advice.append(
            wrong(keys, say("probe.path_fails", host=other.host, port=other.port, cause=why))
        )
    advice += iec104_settings.from_answers(settings, heard)
    advice += iec104_settings.untried(settings, points)
    own_rows = [iec104_row(heard, signals[name], name, signal) for name, signal in own.items()]
    return _rows(plant, settings, points, heard) + own_rows, advice


def _by(settings: Iec104Plant, path: Path) -> Iec104Plant:
    return settings.model_copy(update=path._asdict() | {"second_host": None, "second_port": None})


def _expected(points: Mapping[str, Iec104Signal], own: Mapping[str, PointKind]) -> set[int]:
    addresses = (watched_address(name, point, own.get(name)) for name, point in points.items())
    return {address for address in addresses if address is not None}


async def _hear(
    settings: Iec104Plant, points: Mapping[str, Iec104Signal], own: Mapping[str, OwnSignal]
) -> Listener:
    kinds = {name: signal.point_kind for name, signal in own.items()}
    limit_s = _PATIENCE * settings.interrogation_timeout_s
    async with listening(settings, points, kinds, interrogation_timeout_s=limit_s) as heard:
        await heard.wait(lambda: heard.is_surveyed, limit_s)
        # Cyclic measurements are often left out of an interrogation.
        await heard.wait(lambda: _expected(points, kinds) <= heard.points.keys(), settings.t2)
        if (beat := points.get(Signal.HEARTBEAT)) and beat.address in heard.points:
            await heard.wait(lambda: beat.address in heard.changed, settings.heartbeat_s)
        # Only an event's time tag shows the plant's zone.
        await heard.wait(lambda: bool(heard.tags), settings.t2 / 2)
    return heard


def _rows(
    plant: Plant, settings: Iec104Plant, points: Mapping[Signal, Iec104Signal], heard: Listener
) -> list[Row]:
    watched = {name: watched_address(name, each) for name, each in points.items()}
    expected = set(watched.values())
    spare = {address: point for address, point in heard.points.items() if address not in expected}
    rows = []
    for name, signal in points.items():
        row = _row(plant, name, signal, watched[name], heard)
        if name == Signal.HEARTBEAT and not row.problem and signal.address not in heard.changed:
            row.problem = plausibility.stopped(settings.heartbeat_s)
        if row.problem and (address := watched[name]) is not None:
            row.hints += _neighbours(plant, name, signal, address, heard.points)
            if address not in heard.points and not row.hints:
                row.hints.append(_inventory(spare, heard.interrogated))
        rows.append(row)
    return rows


def _row(
    plant: Plant, name: Signal, signal: Iec104Signal, address: int | None, heard: Listener
) -> Row:
    row = Row(name, f"{signal.address} {signal.type}")
    if address is None:
        row.note = say("probe.no_echo")
        return row
    if not plausibility.is_read(name):
        row.place += say("probe.echo", address=address)
    point = heard.points.get(address)
    if point is None:
        row.problem = say("probe.not_sent", address=address)
        return row
    row.raw = f"{point.raw:.7g}"
    marks = [Phrase(key) for bit, key in _MARKS.items() if point.quality & bit]
    if name not in heard.understood:
        row.problem = say("probe.other_type", came=point.kind, type=signal.type)
    elif marks and plausibility.is_read(name):
        row.problem = say("probe.marked", marks=joined(marks, "and"))
    elif marks:
        row.note = say("probe.not_set")
    else:
        row.value = scaled(signal, point.raw)
        if problem := plausibility.doubt(plant, name, row.value):
            row.problem = problem
            row.hints += plausibility.scale_hints(plant, name, row.value)
    return row


def _neighbours(
    plant: Plant, name: Signal, signal: Iec104Signal, address: int, points: dict[int, Point]
) -> Iterator[str]:
    key = "address" if plausibility.is_read(name) else "echo"
    for near in (address - 1, address + 1):
        point = points.get(near)
        if point and point.kind == signal.type:
            value = scaled(signal, point.raw)
            if plausibility.convincing(plant, name, value):
                yield say(
                    "probe.reads_with",
                    key=key,
                    setting=near,
                    value=plausibility.quantity(name, value),
                )


def _inventory(spare: dict[int, Point], interrogated: bool) -> str:
    if not spare:
        done = say("probe.no_other_point") if interrogated else say("probe.unfinished")
        return say("probe.check_common_address", cause=done)
    listed = [f"{at} ({p.kind}, {p.raw:g})" for at, p in sorted(spare.items())[:_LISTED_POINTS]]
    more = (
        say("probe.and_more_points", count=len(spare) - len(listed))
        if len(spare) > len(listed)
        else ""
    )
    return say("probe.unused_points", points=", ".join(listed), more=more)
