"""Decides what may be claimed of the clock, from what chrony and gpsd say."""

import math

from ccgd.adapters.clock import reasons
from ccgd.adapters.clock.chrony import Reference, Tracking
from ccgd.adapters.clock.state import ClockSettings, ClockState
from ccgd.reason import Reason

_PTP_REFIDS = ("PTP", "PHC")
_SILENCE_S = 8
"""A reference clock is lost once its polls have brought nothing for this long."""
_SAME_SECOND_MS = 500
_COARSEST_PULSE_MS = 5
"""A receiver whose samples are less certain than this is giving sentences, whatever its refid."""


def judge(tracking: Tracking, fix_problem: Reason | None, settings: ClockSettings) -> ClockState:
    reference = tracking.reference
    if reference is None:
        why = reasons.ChronyOnItsOwn if tracking.synchronised else reasons.ChronyUnsynchronised
        return ClockState("none", None, False, why())
    # Rounded up to a microsecond, since it is a bound.
    error_ms = math.ceil((abs(tracking.offset_ms) + tracking.distance_ms) * 1000) / 1000
    source = _source(reference, settings)
    if _silent(reference):
        return ClockState("none", error_ms, False, reasons.TimeSourceSilent(reference.name))
    if not reference.selected:
        return ClockState("none", error_ms, False, reasons.TimeSourceDistrusted(reference.name))
    if _may_be_pulses(reference) and not any(map(_names_the_second, tracking.others)):
        return ClockState("none", None, False, reasons.PulsesWithNoSeconds(reference.name))
    if source == "gps" and fix_problem:
        # chrony measures against pulses that may be drifting, so its bound means nothing.
        return ClockState("none", None, False, fix_problem)
    if abs(tracking.offset_ms) > settings.max_error_ms:
        detail = reasons.ClockNotCorrected(reference.name)
        return ClockState("none", error_ms, False, detail)
    if not reference.is_clock:
        return _judge_server(reference, error_ms, settings)
    coarse = reference.error_ms > _COARSEST_PULSE_MS
    if "NMEA" in reference.name.upper() or (source == "gps" and coarse):
        # Sentences come late by an amount that chrony knows only if it is told, with `delay`.
        bound_ms = error_ms if coarse else None
        return ClockState("kernel", bound_ms, True, reasons.SentencesAlone(reference.name))
    return ClockState(source, error_ms, True, reasons.ChronyFollows(reference.name))


def _judge_server(server: Reference, error_ms: float, settings: ClockSettings) -> ClockState:
    name = server.name
    if not {name, server.alias} & set(settings.gps_servers):
        follows = reasons.FollowsAnotherServer if settings.gps_servers else reasons.ChronyFollows
        return ClockState("ntp", error_ms, True, follows(name))
    if server.stratum != 1:
        detail = reasons.GpsServerNotAtStratumOne(name, server.stratum)
        return ClockState("ntp", error_ms, True, detail)
    return ClockState("gps", error_ms, True, reasons.FollowsGpsServer(name), gps_server=name)


def _may_be_pulses(source: Reference) -> bool:
    """With `local`, chrony takes the second of a pulse from the system clock, right or wrong."""
    return source.is_clock and (source.stratum > 0 or "PPS" in source.name.upper())


def _names_the_second(source: Reference) -> bool:
    heard = source.reach != 0 and (source.is_clock or source.stratum > 0)
    return heard and not _may_be_pulses(source) and abs(source.offset_ms) < _SAME_SECOND_MS


def _source(reference: Reference, settings: ClockSettings) -> str:
    if not reference.is_clock:
        return "ntp"
    refid = reference.name.upper()
    if any(start and refid.startswith(start.upper()) for start in settings.gps_refids):
        return "gps"
    return "ptp" if refid.startswith(_PTP_REFIDS) else "kernel"


def _silent(reference: Reference) -> bool:
    """chrony goes on naming a dead source for as long as it has no better one."""
    if reference.reach == 0:
        return True
    missed_polls = (reference.reach & -reference.reach).bit_length() - 1
    # A server's replies get lost now and then. A clock's samples do not.
    return reference.is_clock and missed_polls * reference.poll_s >= _SILENCE_S
