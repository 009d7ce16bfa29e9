"""Whether the clock is fit to time the evidence."""

from ccgd.adapters.clock import ClockSettings, ClockState, reasons
from ccgd.gateway.diagnosis.findings import Finding, ok, warning, wrong
from ccgd.reason import Reason
from ccgd.words import Phrase, say

_SET_UP = Phrase("doctor.clock_set_up")
_NO_SOURCE = Phrase("doctor.clock_no_source")
_NOT_ASKED = Phrase("doctor.clock_not_asked")
_FIXES: dict[type[Reason], Phrase] = {
    reasons.KernelDoesNotTell: _NOT_ASKED,
    reasons.KernelUnsynchronised: _NOT_ASKED,
    reasons.KernelSynchronised: _NOT_ASKED,
    reasons.ChronyDoesNotAnswer: Phrase("doctor.clock_start_chrony"),
    reasons.ChronyUnsynchronised: _NO_SOURCE,
    reasons.ChronyOnItsOwn: _NO_SOURCE,
    reasons.TimeSourceDistrusted: Phrase("doctor.clock_distrusted"),
    reasons.TimeSourceSilent: Phrase("doctor.clock_silent"),
    reasons.ClockNotCorrected: Phrase("doctor.clock_not_corrected"),
    reasons.GpsdDoesNotAnswer: Phrase("doctor.clock_start_gpsd"),
    reasons.GpsdReportsNothing: Phrase("doctor.clock_gpsd_device"),
    reasons.ReceiverHasNoFix: Phrase("doctor.clock_antenna"),
    reasons.PulsesWithNoSeconds: Phrase("doctor.clock_seconds"),
    reasons.SentencesAlone: Phrase("doctor.clock_wire_pulses"),
    reasons.GpsServerNotAtStratumOne: Phrase("doctor.clock_stratum"),
    reasons.FollowsAnotherServer: Phrase("doctor.clock_other_server"),
}
_BY_SOURCE = {
    "ntp": Phrase("doctor.clock_declare_server"),
    "ptp": Phrase("doctor.clock_ptp"),
    "kernel": Phrase("doctor.clock_declare_refid"),
}
_TOO_COARSE = Phrase("doctor.clock_too_coarse")
_GPS_TOO_COARSE = Phrase("doctor.clock_gps_too_coarse")


def _with_guide(fix: Phrase) -> str:
    return f"{say(fix)} {say(_SET_UP)}"


def check_clock(state: ClockState, settings: ClockSettings) -> Finding:
    bound = (
        say("doctor.no_bound")
        if state.error_ms is None
        else say("doctor.within", ms=state.error_ms)
    )
    text = f"{say(state.detail)}; {bound}"
    fix = _FIXES.get(type(state.detail))
    if not state.locked:
        return wrong(
            say("doctor.clock"), say("doctor.not_locked", text=text), _with_guide(fix or _NO_SOURCE)
        )
    if state.error_ms is None or state.error_ms > settings.max_error_ms:
        limit = say("doctor.limit_is") if state.error_ms is None else say("doctor.above_limit")
        fix = fix or (_GPS_TOO_COARSE if state.source == "gps" else _TOO_COARSE)
        return wrong(
            say("doctor.clock"), f"{text}, {limit} {settings.max_error_ms:g} ms", _with_guide(fix)
        )
    if state.source != "gps":
        text += say("doctor.events_will_say", source=state.source)
        return warning(say("doctor.clock"), text, _with_guide(fix or _BY_SOURCE[state.source]))
    return ok(say("doctor.clock"), say("doctor.gps_time", text=text))
