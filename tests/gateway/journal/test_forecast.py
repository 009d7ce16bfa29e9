import asyncio
import shutil
from types import SimpleNamespace

import pytest

from ccgd.gateway.diagnosis.machine import check_days_left
from ccgd.gateway.journal.forecast import HORIZON_DAYS, Growth, days_left, forecast
from ccgd.gateway.runtime import disk
from ccgd.gateway.site.storage import HistorySettings
from tests.support.month import Month, plant


@pytest.mark.parametrize(
    ("room", "stored", "growth", "keys", "days"),
    [
        (1000, [], Growth(90, 10), {}, 10),
        (1000, [90] * 6, Growth(90, 10), {"retention_days": 5}, 91),
        (1000, [10] * 6, Growth(90, 10), {"retention_days": 5}, 43),
        (1000, [90] * 6, Growth(90, 0), {"retention_days": 5}, HORIZON_DAYS),
        (1000, [90] * 3, Growth(90, 10, thinned=10), {"thin_after_days": 2}, 46),
        (-1, [], Growth(0, 0), {}, 0),
    ],
)
def test_days_left_allow_for_what_expires_and_what_is_thinned(room, stored, growth, keys, days):
    assert days_left(room, stored, growth, HistorySettings(**keys)) == days


async def test_the_doctor_and_the_alarm_go_by_the_record(tmp_path, monkeypatch):
    month = Month(tmp_path, "2026-02", [plant(1)], step_s=60, setpoint_s=600)
    assert check_days_left(month.site).severity == "warning"
    month.edges_us[1] = month.at("03 12:00")
    site = month.write().site
    growth = forecast(site.data, site.history, month.end_us).growth
    assert growth.history == pytest.approx(
        (site.data / "history/2026-02-02.db").stat().st_size, 0.3
    )
    assert growth.journal == pytest.approx((site.data / "journal.db").stat().st_size / 2.5, 0.3)

    left, told = [100, 20, 19, 10, 31, 40, 2], []

    def usage(_):
        return SimpleNamespace(free=200e6 + (left[0] + 0.5) * (growth.history + growth.journal))

    async def sleep(_):
        if len(left) == 1:
            raise asyncio.CancelledError
        left.pop(0)

    monkeypatch.setattr(shutil, "disk_usage", usage)
    monkeypatch.setattr(disk, "asyncio", SimpleNamespace(sleep=sleep, to_thread=asyncio.to_thread))
    with pytest.raises(asyncio.CancelledError):
        await disk.watch_disk(SimpleNamespace(site=site, report=lambda _, it: told.append(it)))
    assert [each and each.days for each in told] == [None, None, 20, None, None, 2]
    finding = check_days_left(site)
    assert (finding.severity, finding.text[:11]) == ("WRONG", "2 days left")
