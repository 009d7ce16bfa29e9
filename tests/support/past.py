"""A data folder with a past, written by the gateway's own journal and history."""

from ccgd.adapters.vocabulary import GOOD, Reading
from ccgd.gateway.compliance.recording import Recording
from ccgd.gateway.events import Kind
from ccgd.gateway.journal import history
from ccgd.gateway.journal.writer import Journal
from ccgd.gateway.site.storage import HistorySettings, JournalSettings
from tests.support.checks import at


class Past:
    """A gateway that started at 08:00, with a centre connected."""

    def __init__(self, data, monkeypatch):
        self.data, self.now_us, self.orders = data, at("08:00"), 0
        monkeypatch.setattr(history, "now_us", lambda: self.now_us)
        monkeypatch.setattr(history, "_clock_offset_us", lambda: 0)
        self.journal = Journal(data, JournalSettings())
        self.history = history.History(data, HistorySettings(retention_days=36500))
        self.event("08:00", Kind.GATEWAY_STARTED)
        self.centre("08:00", up=True)

    def centre(self, time, up):
        self.event(time, Kind.CENTRE_LINK, centre="CECOEL", up=up, detail="")

    def event(self, time, kind, plant=None, **fields):
        self.journal.append(kind, plant, fields, at(time))

    def order(self, time, plant, signal, value, *outcomes, **more):
        self.orders += 1
        order = {"order": f"o{self.orders}", "centre": "CECOEL", "signal": signal, "value": value}
        self.event(time, Kind.ORDER_RECEIVED, plant, **order, **more)
        for kind, fields in outcomes:
            self.event(time, kind, plant, **order, **fields)

    def read(self, time, plant, quality=GOOD, **values):
        self.now_us = at(time)
        self.history._advance()
        for signal, value in values.items():
            self.history.record(plant, signal, Reading(value, quality, self.now_us))

    def recording(self, start, end, until, running=True):
        self.now_us = at(until)
        self.history.close()
        self.journal.close()
        now_us = at(until) if running else at("23:00")
        return Recording(self.data, at(start), min(at(end), now_us), now_us, running)

    def loaded(self, time, **fields):
        self.event(time, Kind.SITE_LOADED, **{"sha256": "", "dropped": [], **fields})

    def refuse(self, time, plant, signal, value, centre="CECOEL"):
        order = {"order": "r", "centre": centre, "signal": signal, "value": value}
        self.event(time, Kind.ORDER_REFUSED, plant, **order, reason="no")
