"""The sizes of a journal before and after `ccgd archive`, and of a day before and after thinning.

Run it as `python -m benchmarks.years`.
"""

import random
import subprocess
import tempfile
from contextlib import closing
from pathlib import Path

from ccgd.gateway.journal.samples import DAY_US, day_file
from ccgd.gateway.thinning.days import thin_old_days
from ccgd.tables.times import MINUTE_US
from tests.support.journals import open_journal
from tests.support.month import Month, plant
from tests.support.tools import CCGD

MONTH, THINNED_PLANTS = "2026-02", 8


def archive(folder):
    """Ten plants, each with a random Q setpoint about every 15 minutes and one activation."""
    plants, choose = [plant(number) for number in range(10)], random.Random(1)
    month = Month(folder, MONTH, plants, step_s=3600)
    for name in (each["name"] for each in plants):
        month.activation(name, "10 12:00")
        for time_us in range(month.start_us, month.end_us, 15 * MINUTE_US):
            mvar, took_s = round(choose.uniform(-9, 9), 2), round(choose.uniform(0.011, 0.04), 6)
            month.order(name, "q_setpoint", mvar, time_us + choose.randrange(MINUTE_US), took_s)
    data = month.write().site.data
    with closing(open_journal(data)) as journal:
        journal.snapshot(b"{}")
    subprocess.run([*CCGD, "archive", month.path, "--month", MONTH], check=True)


def thin(folder, step_s):
    """One whole UTC day with one activation, and a minute of the next two to make it old."""
    plants = [plant(number) for number in range(THINNED_PLANTS)]
    month = Month(folder, MONTH, plants, step_s, history={"thin_after_days": 1})
    day_us = month.at("10 01:00")
    month.edges_us = [day_us, day_us + DAY_US + MINUTE_US]
    month.edges_us += day_us + 2 * DAY_US, day_us + 2 * DAY_US + MINUTE_US
    month.activation("PV-1", "10 12:00")
    path = day_file(month.write().site.data / "history", day_us)
    before = path.stat().st_size
    if problems := list(thin_old_days(month.site, month.end_us)):
        raise SystemExit(str(problems[0]))
    whole, thinned = (size / THINNED_PLANTS / 1e6 for size in (before, path.stat().st_size))
    print(f"A plant's day at {step_s} s: {whole:.3f} MB, and {thinned:.3f} MB thinned")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        archive(Path(scratch, "archive"))
        for step_s in (1, 4):
            thin(Path(scratch, str(step_s)), step_s)
