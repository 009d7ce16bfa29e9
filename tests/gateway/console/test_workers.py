import json

import numpy as np
import pytest

from ccgd.errors import InputError
from ccgd.gateway.console import workers
from ccgd.gateway.console.answers import Refused
from ccgd.gateway.console.jobs import events
from ccgd.gateway.console.jobs.history import COLUMNS, thinned
from tests.support.journals import write_orders

LATEST = {"limit": 1, "before_seq": None}


async def test_a_worker_outlives_its_failures_and_ends_when_idle(tmp_path, monkeypatch):
    worker = workers.Worker(tmp_path, limit_s=60)
    with pytest.raises(InputError, match="there is no journal"):
        await worker.run("events.search", **LATEST)
    with pytest.raises(Refused, match="failed"):
        await worker.run("events.search", unheard_of=1)
    write_orders(tmp_path, 3)
    assert json.loads(await worker.run("events.search", **LATEST))["seq"] == 3
    process = worker._process
    await worker.rest()
    assert process.returncode is None
    monkeypatch.setattr(workers, "IDLE_S", 0)
    await worker.rest()
    assert process.returncode is not None


async def test_a_job_that_takes_too_long_is_ended(tmp_path):
    worker = workers.Worker(tmp_path, limit_s=0.01)
    with pytest.raises(Refused, match="ask for less"):
        await worker.run("events.search", **LATEST)
    assert worker._process is None


def test_an_export_is_refused_rather_than_cut_short(tmp_path, monkeypatch):
    write_orders(tmp_path, 3)
    monkeypatch.setattr(events, "MOST_EXPORTED", 2)
    with pytest.raises(InputError, match="more than 2 events"):
        events.export(tmp_path, str(tmp_path / "journal.csv"), "es")


def test_thinning_keeps_a_single_spike_a_single_dip_and_a_single_bad_reading():
    values = np.random.default_rng(1).uniform(10, 11, 86_400)
    values[[500, 501, 40_000]] = 50, 0, np.nan
    steps = thinned(np.arange(86_400) * 10**6, values)
    assert len(steps) <= 4 * COLUMNS
    assert steps == sorted(steps, key=lambda step: step[0])
    assert ("1970-01-01T00:08:20.000000+00:00", 50) in steps
    assert {0, None} < {value for _, value in steps}
    assert steps[-1][1] == values[-1]
