"""What must hold of every check, tried on days that are made up from a seed."""

from dataclasses import replace
from datetime import UTC, datetime
from random import Random

import numpy as np
import pytest

from ccgd.adapters.vocabulary import GOOD, INVALID
from ccgd.gateway.compliance import limits, recorded, reserve, srad
from ccgd.gateway.compliance.connection import check_connection
from ccgd.gateway.compliance.sample_file import Wanted, read_samples
from ccgd.gateway.compliance.signals import Record, Waveform
from ccgd.gateway.compliance.voltage import check_voltage
from ccgd.gateway.qualification.audit.judging import judge_activation
from ccgd.tables.times import HOUR_US, MINUTE_US
from tests.support.checks import at, committed, shown, site_with, write_rows
from tests.support.past import Past
from tests.support.qualification import Script

STEP_US, HOURS = 5 * MINUTE_US, 10
ROWS = 12 * HOURS
START_US = at("08:00")
END_US = START_US + HOURS * HOUR_US
PV, FURNACE, UNIT = "PV-ALMANSA", "FURNACE-1", "UP-ACERO"
PRICES = dict.fromkeys(range(START_US, END_US, HOUR_US), 80)
# A period of one day, so that K can rise within it.
SITE = site_with(srad={"from": "2026-02-10", "to": "2026-02-10"})
SUMS = ("_eur", "_mvarh", "_mwh", "_hours", "missing_s")
OF_THE_WHOLE = ("k_threshold_mwh", "daily_payment_eur")


def spells(random, usual, *odd, share=0.15):
    """Values that last a while, and are mostly the usual one."""
    values = []
    while len(values) < ROWS:
        values += [random.choice(odd) if random.random() < share else usual] * random.randint(2, 14)
    return np.array(values[:ROWS], float)


def voltage_day(random):
    asked = spells(random, 8, -15, 0, 20, share=0.5)
    return {
        "p": spells(random, 30, -0.2, 0, share=0.4),
        "q": asked + spells(random, 0, -3, 3, share=0.1),
        "u": spells(random, 224, 216, 231),
        "voltage_mode": spells(random, 2, 0, 1, share=0.1),
        "u_setpoint": spells(random, 228, 220),
        "q_setpoint": asked,
    }


def srad_day(random):
    sent, rows = random.randrange(2, ROWS - 30), np.arange(ROWS)
    released = sent + random.choice([1, 8, 20, 28, ROWS])
    is_shed = (rows >= sent + random.choice([1, 2, 2, 4])) & (
        rows < sent + random.choice([15, 27, 27])
    )
    usual = spells(random, -20, -20, -20, 0, share=random.choice([0, 0.9]))
    return {
        "p": np.where(is_shed, -1, usual),
        "srad": ((rows >= sent) & (rows < released)).astype(float),
        "programme": np.full(ROWS, 21.5),
        "tertiary_price": spells(random, 100, 60, share=0.5),
        "generation": spells(random, 10, 4, share=0.05),
        "generation_programme": np.full(ROWS, 10.0),
    }


def limits_day(random):
    return {"p": spells(random, 25, 35, 45), "p_limit": spells(random, np.nan, 30, 40, share=0.4)}


def reserve_day(random):
    usual = {"p": 180, "pdvp": 20, "programme": 180, "available": 400, "offer": 200}
    return {name: spells(random, mw, mw / 2, share=0.02) for name, mw in usual.items()}


def connection_day(random):
    return {"u": spells(random, 224, 231), "q": spells(random, 5, -5), "q_plants": np.zeros(ROWS)}


def voltage(**settings):
    site = site_with({"voltage": settings})
    return lambda record: check_voltage(site, site.plants[0], record, PRICES)


def connection(record):
    rules = SITE.rules.voltage.model_copy(update={"connection_hours": tuple(range(24))})
    charged = site_with({"voltage": {"connection_penalty_from": "2026-01-01"}})
    return check_connection(charged.plants[0], record, rules)


WON = [committed("08:00", HOURS, 300, "up", 10)]
CHECKS = {
    "real_time": (voltage_day, voltage()),
    "basic_u": (voltage_day, voltage(provision="basic_u", obligatory_mvar=8)),
    "power_factor": (
        voltage_day,
        voltage(provision="power_factor", power_factor_range=(-0.5, 0.5)),
    ),
    "connection": (connection_day, connection),
    "srad": (srad_day, lambda r: srad.check_srad(SITE.programming_units[0], SITE.rules.srad, r)),
    "limits": (limits_day, lambda r: limits.check_limits(SITE.plants[0], SITE.rules.limits, r)),
    "reserve": (
        reserve_day,
        lambda r: reserve.check_reserve("CC", 180, SITE.rules.reserve, r, WON),
    ),
}


def record_of(columns, rows=slice(None)):
    start_us = (START_US + STEP_US * np.arange(ROWS))[rows]
    signals = {
        name: Waveform(start_us, start_us + STEP_US, values[rows], STEP_US)
        for name, values in columns.items()
    }
    return Record("file", START_US, END_US, signals, extent_us=(START_US, END_US))


def between(record, start_us, end_us):
    """As --from and --to leave it."""
    return replace(record, start_us=start_us, end_us=end_us, extent_us=(start_us, end_us))


def sums(*reports):
    keys = [key for key in reports[0].totals if key.endswith(SUMS) and key not in OF_THE_WHOLE]
    return {key: pytest.approx(float(sum(each.totals[key] for each in reports))) for key in keys}


@pytest.mark.parametrize("name", CHECKS)
def test_splitting_a_period_changes_no_total_and_hides_no_breach(name):
    day, check = CHECKS[name]
    for seed in range(25):
        random = Random(seed)
        record, cut_us = record_of(day(random)), START_US + random.randrange(1, HOURS) * HOUR_US
        whole = check(record)
        parts = [check(between(record, *span)) for span in ((START_US, cut_us), (cut_us, END_US))]
        assert sums(*parts) == sums(whole), seed
        assert all(part.verdict.is_well for part in parts) == whole.verdict.is_well, seed
        assert ("breach" in [part.verdict for part in parts]) == (whole.verdict == "breach"), seed


@pytest.mark.parametrize("name", CHECKS)
def test_removing_data_never_improves_a_verdict(name):
    day, check = CHECKS[name]
    tried = 0
    for seed in range(25):
        random = Random(seed)
        columns = day(random)
        whole = check(record_of(columns))
        if whole.verdict.is_well:
            continue
        # Aim at the first thing that is wrong, and judge only its own hours.
        rows = (row for table in whole.tables.values() for row in table if "start_us" in row)
        wrong = next(
            (row for row in rows if row.get("verdict") == "breach"), {"start_us": START_US}
        )
        first = (wrong["start_us"] - START_US) // HOUR_US * 12
        span = (
            START_US + max(0, first - 12) * STEP_US,
            min(END_US, START_US + (first + 36) * STEP_US),
        )
        if check(between(record_of(columns), *span)).verdict.is_well:
            continue
        # An empty cell of these declares that there is none.
        for column in sorted(columns.keys() - {"p_limit", "available", "offer"}):
            lost = np.zeros(ROWS, bool)
            before, length = random.choice([(0, 1), (-4, 4), (2, 12), (6, 60), (6, 60)])
            lost[max(0, first - before) :][:length] = True
            emptied = columns | {column: np.where(lost, np.nan, columns[column])}
            for record in (record_of(columns, ~lost), record_of(emptied)):
                tried += 1
                assert not check(between(record, *span)).verdict.is_well, (seed, column)
    assert tried >= 10


def test_removing_readings_never_clears_an_srap_activation():
    def judged(readings):
        script = Script()
        script.order("srap_medium", 1)
        script.measure("p", [(0, 40), *zip(range(2, 62, 3), readings, strict=True)])
        script.wait(60)
        script.order("srap_medium", 0)
        facts = script.facts()
        return judge_activation(facts, facts.orders[0], is_test=False).state

    verdicts = set()
    for seed in range(60):
        random = Random(seed)
        readings = [40] * random.randrange(17) + [0] * 20
        readings[random.randrange(40) % len(readings)] = 5
        readings = readings[:20]
        verdicts.add(verdict := judged(readings))
        for _ in range(5):
            fewer = [None if random.random() < 0.2 else each for each in readings]
            assert verdict == "pass" or judged(fewer) != "pass", seed
    assert {"pass", "breach"} <= verdicts


RECORDED = {
    "real_time": (PV, PV, lambda r: recorded.voltage_record(r, SITE.plants[0])),
    "srad": (FURNACE, UNIT, lambda r: recorded.srad_record(r, SITE, SITE.programming_units[0])),
    "limits": (PV, PV, lambda r: recorded.power_record(r, PV)),
}
ORDERS = ("voltage_mode", "u_setpoint", "q_setpoint", "srad", "p_limit")


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("name", RECORDED)
def test_the_journal_and_an_export_of_it_agree(tmp_path, monkeypatch, name, seed):
    (day, check), (plant, owner, read), random = CHECKS[name], RECORDED[name], Random(seed)
    columns = {k: v for k, v in day(random).items() if k in ("p", "q", "u", *ORDERS)}
    columns["p"] = columns["p"] + spells(random, 0, np.nan, share=0.05)
    past = Past(tmp_path, monkeypatch)
    for row in range(ROWS):
        time = datetime.fromtimestamp((START_US + row * STEP_US) / 1e6, UTC).isoformat()
        for signal, values in columns.items():
            if signal not in ORDERS:
                quality = INVALID if np.isnan(values[row]) else GOOD
                past.read(time, plant, quality, **{signal: np.nan_to_num(values[row])})
            elif np.isnan(values[row]):
                past.loaded(time, dropped=[[owner, signal]])
            elif row == 0 or values[row] != values[row - 1]:
                past.order(time, owner, signal, float(values[row]))
    recording = past.recording("08:00", "18:00", "18:00")
    cells = [
        ",".join(map(str, row)).replace("nan", "") for row in zip(*columns.values(), strict=True)
    ]
    path = write_rows(tmp_path, ",".join(columns), cells, "08:00")
    # The journal has every change, so its export is one of changes. An empty cell is a bad one.
    exported = read_samples(path, Wanted(tuple(columns), demand=name == "srad"))
    signals = {key: replace(each, cycle_us=None) for key, each in exported.signals.items()}
    from_file = shown(check(replace(exported, signals=signals)))
    from_journal = shown(check(read(recording)))
    assert from_journal["totals"] == from_file["totals"]
    assert from_journal["verdict"] == from_file["verdict"]
    assert from_journal["hours"] == from_file["hours"]
    if name == "srad":
        halves = [replace(recording, end_us=at("13:00")), replace(recording, start_us=at("13:00"))]
        parts = [check(read(half)).totals["penalty_eur"] for half in halves]
        assert float(sum(parts)) == from_journal["totals"]["penalty_eur"]
