"""Whether the clock is fit to time the evidence."""

from ccgd.adapters.clock import ClockSettings, ClockState
from ccgd.gateway.diagnosis.findings import Finding, ok, warning, wrong

_SET_UP = "docs/clock.md shows how to set up a GPS receiver"
_FIXES = {
    "chrony does not answer": "Install and start chrony, and leave its `cmdport` open on loopback",
    "gpsd": "Start gpsd with -n and the receiver's device, and check the site's `clock.gpsd`",
    "no fix": "Give the antenna a clear view of the sky, and watch `gpsmon` until it has a fix",
    "gone silent": "Check the source's cable or network path; `chronyc sources` shows its Reach",
    "has not brought": "Let chrony correct it (`chronyc makestep`), and do not run chronyd with -x",
    "chrony": "Give chrony a working source; `chronyc sources -v` shows why it uses none",
}
"""By words of the state's detail; the first that match."""


def check_clock(state: ClockState, settings: ClockSettings) -> Finding:
    bound = "no bound on its error" if state.error_ms is None else f"within {state.error_ms:g} ms"
    text = f"{state.detail}; {bound}"
    fix = next((fix for words, fix in _FIXES.items() if words in str(state.detail)), None)
    if not state.locked:
        return wrong("clock", f"not locked: {text}", f"{fix or 'Install chrony'}. {_SET_UP}.")
    if state.error_ms is None or state.error_ms > settings.max_error_ms:
        return wrong(
            "clock",
            f"{text}, above the limit of {settings.max_error_ms:g} ms",
            f"Use the receiver's PPS signal, PTP or a nearer NTP server. {_SET_UP}.",
        )
    if state.source != "gps":
        return warning(
            "clock",
            f"{text}; events will say `{state.source}`, not `gps`",
            f"If that is a receiver, name its refid in `clock.gps_refids`. Else {_SET_UP}.",
        )
    return ok("clock", f"GPS time: {text}")
