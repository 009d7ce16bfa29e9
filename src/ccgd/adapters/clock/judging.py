"""Decides what may be claimed of the clock, from what chrony and gpsd say."""

import math

from ccgd.adapters.clock import reasons
from ccgd.adapters.clock.chrony import Reference, Tracking
from ccgd.adapters.clock.state import ClockSettings, ClockState
from ccgd.reason import Reason

_PTP_REFIDS = ("PTP", "PHC")
_SILENCE_S = 8
"""A reference clock is lost once its polls have brought nothing for this long."""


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
    if source == "gps" and fix_problem:
        # chrony measures against pulses that may be drifting, so its bound means nothing.
        return ClockState("none", None, False, fix_problem)
    if abs(tracking.offset_ms) > settings.max_error_ms:
        detail = reasons.ClockNotCorrected(reference.name)
        return ClockState("none", error_ms, False, detail)
    return ClockState(source, error_ms, True, reasons.ChronyFollows(reference.name))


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
