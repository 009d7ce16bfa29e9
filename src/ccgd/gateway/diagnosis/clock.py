"""Whether the clock is fit to time the evidence."""

from ccgd.adapters.clock import ClockSettings, ClockState, reasons
from ccgd.gateway.diagnosis.findings import Finding, ok, warning, wrong
from ccgd.reason import Reason

_SET_UP = "docs/clock.md shows how to set up GPS time."
_NO_SOURCE = "Give chrony a working source; `chronyc sources -v` shows why it uses none."
_NOT_ASKED = (
    "The gateway is set not to ask chrony, which alone can show GPS time: run chrony, and remove "
    "the 0 from `clock.chrony_port` or CCGD_CHRONY_PORT."
)
_FIXES: dict[type[Reason], str] = {
    reasons.KernelDoesNotTell: _NOT_ASKED,
    reasons.KernelUnsynchronised: _NOT_ASKED,
    reasons.KernelSynchronised: _NOT_ASKED,
    reasons.ChronyDoesNotAnswer: "Install and start chrony, with its `cmdport` open on loopback "
    "and equal to `clock.chrony_port`.",
    reasons.ChronyUnsynchronised: _NO_SOURCE,
    reasons.ChronyOnItsOwn: _NO_SOURCE,
    reasons.TimeSourceDistrusted: "Its sources disagree or are too noisy; `chronyc sources -v` "
    "shows which.",
    reasons.TimeSourceSilent: "Check the source's cable or network path; `chronyc sources` shows "
    "its Reach. A time server also counts as silent while it says that it is unsynchronised, as "
    "without its satellites.",
    reasons.ClockNotCorrected: "Let chrony correct it (`chronyc makestep`), and do not run "
    "chronyd with -x.",
    reasons.GpsdDoesNotAnswer: "Start gpsd, and check the site's `clock.gpsd`.",
    reasons.GpsdReportsNothing: "Give gpsd -n and the receiver's device, and check its cable.",
    reasons.ReceiverHasNoFix: "Give the antenna a clear view of the sky, and watch `gpsmon` until "
    "it has a fix.",
    reasons.PulsesWithNoSeconds: "Give chrony a source of seconds that agrees with the pulses: "
    "the receiver's NMEA sentences, with `noselect`, or an NTP server.",
    reasons.SentencesAlone: "Wire the receiver's PPS signal and give it to chrony.",
    reasons.GpsServerNotAtStratumOne: "That server is not following its own receiver: check its "
    "antenna and its status page.",
    reasons.FollowsAnotherServer: "`chronyc sources -v` shows why it does not use the declared "
    "one: list that in chrony.conf with `prefer`, under the same address or name.",
}
_BY_SOURCE = {
    "ntp": "If that server is a GPS receiver, list it in `clock.gps_servers`.",
    "ptp": "The gateway cannot see what the PTP grandmaster follows. If it is a GPS receiver that "
    "also serves NTP, follow that and list it in `clock.gps_servers`.",
    "kernel": "If that is a GPS receiver, name its refid in `clock.gps_refids`.",
}
_TOO_COARSE = "Use a GPS time server on this network, or a receiver's PPS signal."
_GPS_TOO_COARSE = (
    "`chronyc tracking` shows the parts of the bound: let chrony settle, poll more often, or "
    "shorten the network path."
)


def check_clock(state: ClockState, settings: ClockSettings) -> Finding:
    bound = "no bound on its error" if state.error_ms is None else f"within {state.error_ms:g} ms"
    text = f"{state.detail}; {bound}"
    fix = _FIXES.get(type(state.detail))
    if not state.locked:
        return wrong("clock", f"not locked: {text}", f"{fix or _NO_SOURCE} {_SET_UP}")
    if state.error_ms is None or state.error_ms > settings.max_error_ms:
        limit = "and the limit is" if state.error_ms is None else "above the limit of"
        fix = fix or (_GPS_TOO_COARSE if state.source == "gps" else _TOO_COARSE)
        return wrong("clock", f"{text}, {limit} {settings.max_error_ms:g} ms", f"{fix} {_SET_UP}")
    if state.source != "gps":
        text += f"; events will say `{state.source}`, not `gps`"
        return warning("clock", text, f"{fix or _BY_SOURCE[state.source]} {_SET_UP}")
    return ok("clock", f"GPS time: {text}")
