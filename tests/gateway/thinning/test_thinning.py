import random
import shutil
from dataclasses import replace

import numpy as np
import pytest

from ccgd.errors import InputError
from ccgd.gateway.compliance import recorded
from ccgd.gateway.compliance.limits import check_limits
from ccgd.gateway.compliance.recording import Recording
from ccgd.gateway.compliance.signals import Waveform
from ccgd.gateway.compliance.srad import check_srad
from ccgd.gateway.compliance.voltage import check_voltage
from ccgd.gateway.documents.check_json import as_json
from ccgd.gateway.events import Kind
from ccgd.gateway.journal import history_copy, thinning
from ccgd.gateway.journal.history_copy import Copies
from ccgd.gateway.journal.samples import DAY_US, THINNED, day_file, is_thinned
from ccgd.gateway.journal.series import read_series
from ccgd.gateway.site.storage import HistorySettings
from ccgd.gateway.thinning.days import thin_old_days
from ccgd.tables.times import MINUTE_US
from tests.support.checks import committed
from tests.support.month import Month, plant

PLANTS = [
    plant(1),
    plant(2, voltage={"provision": "power_factor"}),
    plant(3, "LOAD", services=["srad"]),
]
UNIT = {"name": "UP", "base_address": 9000, "plants": ["LOAD"]}
UNIT["srad"] = {"assigned_mw": 16, "price_eur_mw": 65}


def morning(folder, seed=0):
    """Six hours of the 10th at a reading every 6 s, and a minute of the next two days."""
    choose = random.Random(seed)
    keys = {"programming_units": [UNIT], "history": {"thin_after_days": 1}}
    month = Month(folder, "2026-02", PLANTS, step_s=6, setpoint_s=1700, **keys)
    start_us, end_us = month.span = month.at("10 08:00"), month.at("10 14:00")
    month.edges_us = [start_us, end_us + 1]
    for later_us in (start_us + DAY_US, start_us + 2 * DAY_US):
        month.edges_us += later_us, later_us + MINUTE_US

    def moment():
        return choose.randrange(start_us, end_us - MINUTE_US * 5)

    for name in ("PV-1", "PV-2"):
        for _ in range(4):
            month.order(name, "p_limit", choose.choice([20, 30.3, 38, 50]), moment())
            signal, time_us = choose.choice("pqu"), moment()
            level = choose.choice([None, 0, -1, 45])
            month.force(name, signal, time_us, time_us + choose.randrange(10**8), level)
    return month


def thin(month):
    assert list(thin_old_days(month.site, month.end_us)) == []


def results(month):
    site, rules = month.site, month.site.rules
    recording = Recording(site.data, *month.span, month.end_us, running=False)
    unit = site.programming_units[0]
    reports = [check_srad(unit, rules.srad, recorded.srad_record(recording, site, unit))]
    for each in site.plants[:2]:
        record = recorded.power_record(recording, each.name)
        reports.append(check_limits(each, rules.limits, record, ()))
        reports.append(check_voltage(site, each, recorded.voltage_record(recording, each)))
    return [as_json(replace(report, notes=[])) for report in reports]


def hours_under(month, commitment):
    site = month.site
    record = recorded.power_record(Recording(site.data, *month.span, month.end_us, False), "PV-1")
    return as_json(check_limits(site.plants[0], site.rules.limits, record, [commitment]))["hours"]


def flat(value, place=""):
    if not isinstance(value, dict | list):
        return {place: value}
    parts = value.items() if isinstance(value, dict) else enumerate(value)
    return {k: v for key, each in parts for k, v in flat(each, f"{place}/{key}").items()}


def like(value):
    return pytest.approx(flat(value), abs=2e-6)


@pytest.mark.parametrize("seed", range(2))
def test_verdicts_and_money_are_as_before_or_not_shown(tmp_path, seed):
    month = morning(tmp_path, seed).write()
    path = day_file(month.site.data / "history", month.span[0])
    unforeseen = committed("08:00", 6, 15 + 8 * seed, "max")
    before, size, late = results(month), path.stat().st_size, hours_under(month, unforeseen)
    thin(month)
    assert path.stat().st_size < 0.75 * size
    assert flat(results(month)) == like(before)
    assert {each["verdict"] for each in before} > {"breach"}
    pairs = list(zip(late, hours_under(month, unforeseen), strict=True))
    assert all(now["verdict"] in (was["verdict"], "not_shown") for was, now in pairs)
    assert all(now["missing_s"] or flat(now) == like(was) for was, now in pairs)


def test_activations_tests_and_loads_keep_every_sample(tmp_path):
    month = morning(tmp_path)
    month.activation("PV-1", "10 09:10")
    month.event(Kind.TEST_MODE_BEGAN, "PV-2", "10 12:30", by="Ana", until_us=month.at("10 12:40"))
    month.write()

    def minutes(name, signal):
        series = read_series(month.site.data, name, signal, *month.span)
        thinned_us = series.time_us[series.quality & THINNED > 0]
        return set(((thinned_us - month.span[0]) // MINUTE_US).tolist())

    thin(month)
    assert minutes("LOAD", "p") == set() != minutes("LOAD", "q")
    for name, first, last in (("PV-1", 10, 140), ("PV-2", 210, 340)):
        found = minutes(name, "q")
        assert found.isdisjoint(range(first, last)) and len(found) > 200
    site = month.site
    unit = site.programming_units[0].model_copy(update={"plants": ("PV-1",)})
    with pytest.raises(InputError, match="PV-1 was thinned"):
        recorded.srad_record(Recording(site.data, *month.span, month.end_us, False), site, unit)


def test_a_fault_or_a_wrong_date_leaves_a_day_whole(tmp_path, monkeypatch):
    month = morning(tmp_path).write()
    paths = sorted((month.site.data / "history").iterdir())
    before = paths[0].read_bytes()[100:]

    def fail(_):
        raise OSError(28, "No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr(thinning.database, "sync", fail)
        assert "No space left" in str(next(thin_old_days(month.site, month.end_us)))
    with monkeypatch.context() as patch:
        patch.setattr(Recording, "uptime", Waveform.of_spans([month.span]))  # A journal behind
        thin(month)
    assert paths[0].read_bytes()[100:] == before
    assert list(thin_old_days(month.site, month.end_us + 9000 * DAY_US)) == []
    assert sorted((month.site.data / "history").iterdir()) == paths
    assert list(map(is_thinned, paths)) == [True, False, False]


@pytest.mark.parametrize("thinned", ["source", "copy"])
def test_a_pair_finishes_copying_a_day_that_one_node_has_thinned(tmp_path, monkeypatch, thinned):
    monkeypatch.setattr(history_copy, "_PAGE_BYTES", 20_000)
    month = morning(tmp_path).write()
    folders = {"source": month.site.data, "copy": tmp_path / "other"}
    shutil.copytree(month.site.data, folders["copy"], ignore=shutil.ignore_patterns("history"))
    source, copy = (
        Copies(it / "history", HistorySettings(min_free_mb=0)) for it in folders.values()
    )
    for _ in range(4):
        copy.keep(source.page_for(copy.held(), 0))
    site = month.site.model_copy(update={"data": folders[thinned]})
    assert list(thin_old_days(site, month.end_us)) == []
    for _ in range(30):
        if page := source.page_for(copy.held(), 0):
            copy.keep(page)
    assert (page, copy.page_for(source.held(), 0)) == (None, None)
    one, other = (read_series(it, "PV-1", "q", *month.span) for it in folders.values())
    assert np.array_equal(one, other) and len(one.value) > 900
