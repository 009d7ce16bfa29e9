"""The order core with one obedient plant, a clock that the test moves, and a journal in a list."""

import orjson

from ccgd.adapters.vocabulary import GOOD, Failure, Reading
from ccgd.gateway.core import effects as fx
from ccgd.gateway.core import messages as m
from ccgd.gateway.core.machine import OrderCore
from ccgd.gateway.core.standing import Standing
from ccgd.gateway.events import read_body
from ccgd.gateway.site.model import Site
from ccgd.gateway.site.points import site_points
from ccgd.reason import Verbatim
from ccgd.signals import PLANT_COMMANDS, Signal
from ccgd.to_json import to_json
from tests.support.checks import at

_ANSWER_S = 0.01


def bench_site(*signals, read_back=True, name="PV", unit=None, **keys):
    profile = {
        signal: {"table": "holding", "address": 2 * n, "type": "float32", "read_back": read_back}
        for n, signal in enumerate(signals)
    }
    plant = {
        "name": name,
        "base_address": 1000,
        "max_power_mw": 50,
        "nominal_kv": 220,
        "services": ["srap", "limit", "voltage"],
        "modbus": {"host": "127.0.0.1", "profile": "device"},
    }
    centres = [{"name": "MAIN", "iec104": {}}]
    values = {"centres": centres, "profiles": {"device": profile}, "plants": [plant | keys]}
    if unit:
        values["programming_units"] = [
            {"name": "UP", "base_address": 9000, "plants": [name], "srad": unit}
        ]
    return Site.model_validate({"name": "Bench", **values})


class Bench:
    """It starts at 10:00. The plant answers each write in turn."""

    def __init__(self, site, core=OrderCore):
        self.site, self.now_s, self.ran, self._core = site, 0.0, None, core
        self.held = {Signal.P_LIMIT: 50.0}
        self.refused, self.on_write = set(), lambda signal, value: None
        self.journal, self.writes, self.ended = [], [], {}
        self.start()

    @property
    def now(self):
        return m.Now(self.now_s, at("10:00") + round(self.now_s * 1e6))

    def start(self, gap=None):
        """From what is stored, as after a kill."""
        standing = Standing()
        for record in self.journal:
            body = read_body(record.body.kind, orjson.loads(to_json(record.body.stored())))
            standing.apply(body, record.plant, record.time_us)
        self.core, self._queue = self._core(Standing.load(standing.dump()), self.ran), []
        self._link, self._shown = None, {}
        self.send(m.Start(f"run{len(self.journal)}", "0", "folder", gap))
        self.load(self.site)

    def load(self, site):
        self.site = self.ran = site
        self.points = site_points(site)
        link = self._link
        self.send(m.LoadSite(site, self.points, str(id(site)), None))
        if self._link != link:
            self.connect(True)

    def connect(self, up):
        self.send(m.LinkChanged(self._link, up, Verbatim("-")))
        for signal, _ in [] if up else list(self._queue):
            self._fail(signal)
        if up:
            self.read(survey=True)

    def read(self, survey=False):
        profile, waiting = self.site.profiles["device"], dict(self._queue)
        signals = [s for s in PLANT_COMMANDS if s in profile and profile[s].read_back]
        found = {s: self.held.get(s, 0.0) for s in signals if s not in waiting}
        self.send(m.Read(self._link, found, survey))

    def order(self, signal, value, wait_s=0.1):
        """Returns its key in `ended`."""
        address = next(point.address for point in self.points if point.signal == signal)
        self.ended[reply := len(self.ended) + 1] = "open"
        self.send(m.Command("MAIN", reply, address, float(value), self.now, "peer"))
        self.run_for(wait_s)
        return reply

    def measure(self, **values):
        for signal, value in values.items():
            self.send(m.Measured(self._link, Signal(signal), Reading(value, GOOD, self.now.us)))

    def stands(self, alarm):
        return alarm in self.core.standing.alarms

    def echo(self, signal):
        shown = self._shown[next(p.address for p in self.points if p.signal == f"{signal}_echo")]
        return shown.value, shown.good

    def run_for(self, seconds):
        end_s = self.now_s + seconds
        while (next_s := min(self.core.due_s, self._answer_s)) <= end_s:
            self.now_s = max(self.now_s, next_s)
            self._answer() if self._answer_s <= self.now_s else self.send(m.Tick())
        self.now_s = end_s

    def events(self, kind):
        return [record.body for record in self.journal if isinstance(record.body, kind)]

    def written(self, signal):
        return [(time_s, value) for time_s, each, value in self.writes if each == signal]

    @property
    def _answer_s(self):
        return self._began_s + _ANSWER_S if self._queue else float("inf")

    def _answer(self):
        (signal, value), self._began_s = self._queue[0], self.now_s
        self.send(m.Sent(self._link, signal))
        self.on_write(signal, value)
        self.writes.append((self.now_s, signal, value))
        if signal in self.refused:
            return self._fail(signal)
        self.held[signal] = value
        del self._queue[0]
        self.send(m.Written(self._link, signal, None))

    def _fail(self, signal):
        self._queue = [each for each in self._queue if each[0] != signal]
        self.send(m.Written(self._link, signal, Failure(Verbatim("no"), refused=True)))

    def send(self, message):
        self.core.receive(message, self.now)
        later = []
        while effects := self.core.effects():
            for effect in effects:
                self._perform(effect, later)
        for action in later:
            action()

    def _perform(self, effect, later):
        match effect:
            case fx.Record():
                self.journal.append(effect)
                if effect.ticket:
                    later.append(lambda: self.send(m.Durable(effect.ticket)))
            case fx.Write():
                self._began_s = self._began_s if self._queue else self.now_s
                self._queue.append((effect.signal, effect.value))
            case fx.Withdraw():
                later.append(lambda: self._fail(effect.signal))
            case fx.Check():
                later.append(self.read)
            case fx.Connect():
                self._link = effect.link
            case fx.Refuse():
                self.ended[effect.reply] = "refused"
            case fx.Terminate():
                self.ended[effect.reply] = "delivered" if effect.delivered else "failed"
            case fx.LogFault():
                raise effect.error
            case fx.Publish():
                self._shown[effect.address] = effect.reading
