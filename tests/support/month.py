"""A month of a control centre's record, written straight into a data folder in its real formats."""

import sqlite3
import zlib
from contextlib import closing
from datetime import UTC, datetime
from itertools import pairwise

import numpy as np
import yaml

from ccgd.adapters.clock import ClockState
from ccgd.adapters.vocabulary import INVALID
from ccgd.gateway.events import Kind
from ccgd.gateway.journal import database
from ccgd.gateway.journal.backlog import LARGEST_BATCH, Batch, make_entry
from ccgd.gateway.journal.chain import ORIGIN
from ccgd.gateway.journal.samples import GROUP_SIZE, SCHEMA, day_file
from ccgd.gateway.journal.store import Store
from ccgd.gateway.site.loading import load_site
from ccgd.tables.times import DAY_US, HOUR_US, SECOND_US
from ccgd.to_json import to_json
from tests.support.checks import at

SAMPLE = np.dtype([("time_us", "<i8"), ("value", "<f4"), ("quality", "u1"), ("number", "<u4")])
CHUNK = 2048
GPS = ClockState("gps", 1.0, True)
CENTRE = "CECOEL"


def cups(number):
    digits = 21_000_000_000_000 + number
    first, second = divmod(digits % 529, 23)
    letters = "TRWAGMYFPDXBNJZSQVHLCKE"
    return f"ES{digits:016}{letters[first]}{letters[second]}"


def plant(number, name=None, services=("srap", "limit", "voltage"), **keys):
    host = f"10.20.{number // 200}.{number % 200 + 1}"
    return {
        "name": name or f"PV-{number}",
        "base_address": 1000 + 100 * number,
        "max_power_mw": 50,
        "nominal_kv": 220,
        "cups": cups(number),
        "services": list(services),
        "iec104": {"host": host, "profile": "generic-iec104"},
    } | keys


class Month:
    """Every plant behaves and every link is up, until a method says otherwise.

    Plants produce by day and loads take 15 MW. Times are Madrid's, as "DD HH:MM" of the month.
    """

    def __init__(self, folder, month, plants, step_s=300, setpoint_s=DAY_US // SECOND_US, **keys):
        year, number = map(int, month.split("-"))
        self.month, self.folder, self.path = month, folder, folder / "site.yaml"
        self.start_us = at(f"{month}-01 00:00")
        self.end_us = at(f"{year + number // 12}-{number % 12 + 1:02}-01 00:00")
        self.step_us, self.setpoint_us = step_s * SECOND_US, setpoint_s * SECOND_US
        centres = [{"name": CENTRE, "iec104": {"host": "127.0.0.1", "port": 2404}}]
        self.values = {"name": "CCGD Levante", "centres": centres, "plants": plants} | keys
        folder.mkdir(parents=True, exist_ok=True)
        self.path.write_text(yaml.safe_dump(self.values, allow_unicode=True), "utf-8")
        self.site = load_site(self.path)
        self.edges_us = [self.start_us - HOUR_US, self.end_us + HOUR_US]
        self._events, self._forced, self._orders = [], {}, 0

    def at(self, time):
        return at(f"{self.month}-{time}") if isinstance(time, str) else time

    def event(self, kind, name, time, **fields):
        self._events.append(make_entry(self.at(time), kind, name, GPS, fields))

    def order(self, name, signal, value, time, took_s=0.02, plants=None):
        self._orders += 1
        told = {"order": f"o{self._orders}", "centre": CENTRE, "signal": signal, "value": value}
        time_us, unit = self.at(time), {"plants": plants} if plants else {}
        self.event(Kind.ORDER_RECEIVED, name, time_us, **told, **unit)
        told |= {"via": name} if plants else {}
        done_us = time_us + round(took_s * SECOND_US)
        for each in plants or [name]:
            if took_s > 5:
                overdue_us = time_us + 5 * SECOND_US
                self.event(Kind.ORDER_OVERDUE, each, overdue_us, **told, reason="no connection")
            sent = {"wrote": signal, "written": value, "elapsed_ms": took_s * 1000 - 10}
            self.event(Kind.ORDER_SENT, each, done_us - 10_000, **told, **sent)
            late = {"late": True} if took_s > 5 else {}
            self.event(Kind.ORDER_CONFIRMED, each, done_us, **told, elapsed_ms=took_s * 1e3, **late)

    def force(self, name, signal, start, end, value):
        """None is a bad reading."""
        self._forced.setdefault((name, signal), []).append((self.at(start), self.at(end), value))

    def activation(self, name, time, response_s=2, took_s=0.02, signal="srap_fast"):
        """It is released after ten minutes."""
        time_us = self.at(time)
        self.order(name, "srap_predisposition", 1, time_us - HOUR_US)
        self.order(name, signal, 1, time_us, took_s)
        self.force(name, "p", time_us + response_s * SECOND_US, time_us + 610 * SECOND_US, 0)
        self.order(name, signal, 0, time_us + 600 * SECOND_US)

    def link_down(self, name, start, end, detail="connection refused"):
        self.event(Kind.PLANT_LINK, name, start, up=False, detail=detail)
        self.event(Kind.PLANT_LINK, name, end, up=True, detail="connected")
        for signal in "pqu":
            self.force(name, signal, start, end, None)

    def stop(self, start, end):
        self.edges_us = sorted([*self.edges_us, self.at(start), self.at(end)])

    def write(self):
        runs = list(zip(self.edges_us[::2], self.edges_us[1::2], strict=True))
        self.site.data.mkdir()
        self._write_journal(runs)
        (self.site.data / "history").mkdir()
        for start_us, end_us in runs:
            midnights_us = range(start_us - start_us % DAY_US + DAY_US, end_us, DAY_US)
            for span in pairwise([start_us, *midnights_us, end_us]):
                self._write_span(*span)
        return self

    def _write_journal(self, runs):
        later, self._events = self._events, []
        settings = self.site.model_dump(mode="json", by_alias=True, exclude_defaults=True)
        providers = [each.name for each in self.site.plants if "voltage" in each.services]
        for start_us, end_us in runs:
            self.event(Kind.GATEWAY_STARTED, None, start_us, version="0.1", restored=0, clean=True)
            loaded = {"sha256": "0" * 64, "by": None, "dropped": [], "site": settings}
            self.event(Kind.SITE_LOADED, None, start_us, **loaded)
            self.event(Kind.CENTRE_LINK, None, start_us, centre=CENTRE, up=True, detail="connected")
            for each in self.site.plants:
                self.event(Kind.PLANT_LINK, each.name, start_us, up=True, detail="connected")
            for name in providers:
                self.order(name, "voltage_mode", 2, start_us)
                first_us = start_us - start_us % self.setpoint_us + self.setpoint_us
                for time_us in (start_us, *range(first_us, end_us - SECOND_US, self.setpoint_us)):
                    self.order(name, "q_setpoint", float(self._setpoint(time_us)), time_us)
            self.event(Kind.GATEWAY_STOPPED, None, end_us)
        entries = sorted([*self._events, *later], key=lambda entry: entry[0])
        with closing(Store(self.site.data, self.site.journal, ORIGIN)) as store:
            for first in range(0, len(entries), LARGEST_BATCH):
                store.write(Batch(entries[first : first + LARGEST_BATCH], None, True, 0))
                while store.tidy(quiet=True):
                    pass
        self._events = []

    def _setpoint(self, time_us):
        return 6 + time_us // self.setpoint_us % 5 * 0.125

    def _series(self, entry, signal, number, span):
        random = np.random.default_rng([number, span[0]])
        times_us = np.arange(span[0], span[1], self.step_us)
        times_us[1:] += random.integers(0, 50_000, len(times_us) - 1)
        forced = self._forced.get((entry.name, signal), ())
        edges_us = [edge for each in forced for edge in each[:2] if span[0] < edge < span[1]]
        times_us = np.union1d(times_us, edges_us).astype(np.int64) if edges_us else times_us
        noise = random.uniform(-0.1, 0.1, len(times_us))
        if signal == "p" and entry.consumes:
            value = noise - 15
        elif signal == "p":
            sun = np.sin((times_us % DAY_US / HOUR_US - 6) * np.pi / 12)
            value = 0.8 * entry.max_power_mw * np.maximum(sun, 0) + 0.3 + noise
        else:
            value = noise + (self._setpoint(times_us) if signal == "q" else 224)
        samples = np.zeros(len(times_us), SAMPLE)
        samples["time_us"], samples["value"], samples["number"] = times_us, value.round(3), number
        for start_us, end_us, level in forced:
            inside = (start_us <= times_us) & (times_us < end_us)
            samples["value"][inside] = level or 0
            samples["quality"][inside] = INVALID * (level is None)
        return samples

    def _write_span(self, start_us, end_us):
        path = day_file(self.site.data / "history", start_us)
        if not path.exists():
            database.create(path, SCHEMA)
        series = [(entry, signal) for entry in self.site.plants for signal in "pqu"]
        names = zlib.compress(to_json([(entry.name, signal) for entry, signal in series]))
        with closing(sqlite3.connect(path)) as db:
            db.executescript("PRAGMA journal_mode = DELETE; PRAGMA synchronous = OFF")
            span = db.execute("INSERT INTO spans VALUES (NULL,?,?)", (start_us, end_us)).lastrowid
            db.execute("INSERT INTO names VALUES (?,?)", (span, names))
            chunks = []
            for first in range(0, len(series), GROUP_SIZE):
                numbered = enumerate(series[first : first + GROUP_SIZE], first)
                group = np.concatenate(
                    [self._series(*s, n, (start_us, end_us)) for n, s in numbered]
                )
                raw = group.view(np.uint8).reshape(len(group), -1)
                order = np.argsort(group["time_us"], kind="stable")
                for rows in np.split(order, range(CHUNK, len(order), CHUNK)):
                    packed = zlib.compress(raw[rows].T.tobytes(), 1)
                    chunks.append((int(group["time_us"][rows[-1]]), first // GROUP_SIZE, packed))
            # In the order in which a gateway writes them, so that a group's lie scattered.
            rows = [(span, group, until_us, packed) for until_us, group, packed in sorted(chunks)]
            db.executemany("INSERT INTO chunks VALUES (?,?,?,?)", rows)
            db.commit()

    def write_meters(self, path, wrong=()):
        """An F5D file that agrees with P, except by 5 MWh in each (name, time) of `wrong`."""

        wrong_us = {(name, self.at(time)) for name, time in wrong}
        hours_us = np.arange(self.start_us, self.end_us, HOUR_US)
        # The mean of the hour's readings, each of which holds until the next.
        offsets_us = np.arange(0, HOUR_US, self.step_us)
        sun = np.sin(((hours_us[:, None] + offsets_us) % DAY_US / HOUR_US - 6) * np.pi / 12)
        sun = np.maximum(sun, 0).mean(axis=1)
        ends = [datetime.fromtimestamp(h / 1e6 + 7200, UTC) for h in hours_us.tolist()]
        stamps = [f"{end:%Y/%m/%d %H:%M};0" for end in ends]
        with path.open("w") as file:
            for entry in self.site.plants:
                net = np.full(len(sun), -15) if entry.consumes else 0.8 * entry.max_power_mw * sun
                net = net + 0.3 * (not entry.consumes)
                for hour_us, stamp, mwh in zip(hours_us.tolist(), stamps, net, strict=True):
                    wh = round((mwh + 5 * ((entry.name, hour_us) in wrong_us)) * 1e6)
                    print(f"{entry.cups};{stamp};{max(-wh, 0)};{max(wh, 0)};;;;;1;1;;", file=file)
        return path
