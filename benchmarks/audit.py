"""How long `ccgd audit` takes over a month of 100 plants at 4 s, and how much memory.

Run it as `python -m benchmarks.audit [--plants N] [--keep DIR]`. The month takes about 1.5 GB of
scratch space. It exits with 1 if a target is missed.
"""

import argparse
import json
import multiprocessing
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from tests.support.month import Month, plant
from tests.support.tools import CCGD

MONTH, STEP_S, SETPOINT_S = "2026-10", 4, 900
TARGET_S, TARGET_MB = 120, 1000


def build(folder, count):
    """Every plant has SRAP, limits and voltage control. One in five has something go wrong."""
    plants = [plant(number, owner=f"Owner {number % 20}") for number in range(count)]
    month = Month(folder, MONTH, plants, STEP_S, SETPOINT_S)
    for number, name in enumerate(each["name"] for each in plants):
        day = f"{number % 28 + 1:02}"
        month.activation(name, f"{day} 12:00", response_s=9 if number % 5 == 0 else 2)
        month.order(name, "p_limit", 45, "01 00:00")
        if number % 5 == 0:
            month.link_down(name, f"{day} 15:00", f"{day} 17:00")
            month.force(name, "q", f"{day} 18:00", f"{day} 23:00", 0)
    month.write().write_meters(folder / "meters.csv")


def resident_mb(pid):
    """Of a process and all that it started."""
    try:
        pages = int(Path(f"/proc/{pid}/statm").read_text().split()[1])
        lists = [path.read_text() for path in Path(f"/proc/{pid}/task").glob("*/children")]
    except (FileNotFoundError, ProcessLookupError):
        return 0
    return pages * os.sysconf("SC_PAGESIZE") / 1e6 + sum(map(resident_mb, " ".join(lists).split()))


def measure(folder, *more):
    """Seconds by the clock, seconds of processor, and the peak MB of its processes together."""
    with tempfile.TemporaryDirectory() as out, tempfile.TemporaryFile("w+") as printed:
        line = ["audit", folder / "site.yaml", "--month", MONTH, "--out", out, "--format", "json"]
        started_s, peak_mb, ended = time.monotonic(), 0, 0
        process = subprocess.Popen([*CCGD, *map(str, [*line, *more])], stdout=printed)
        while not ended:
            peak_mb = max(peak_mb, resident_mb(process.pid))
            time.sleep(0.05)
            ended, status, usage = os.wait4(process.pid, os.WNOHANG)
        elapsed_s = time.monotonic() - started_s
        printed.seek(0)
        if os.waitstatus_to_exitcode(status) != 1:
            sys.exit("ccgd audit did not find the month's breaches")
        verdicts = [subject["verdict"] for subject in json.load(printed)["subjects"]]
    if verdicts != ["pass" if number % 5 else "breach" for number in range(len(verdicts))]:
        sys.exit(f"ccgd audit gave other verdicts: {verdicts}")
    return elapsed_s, usage.ru_utime + usage.ru_stime, max(peak_mb, usage.ru_maxrss * 1024 / 1e6)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--plants", type=int, default=100)
    parser.add_argument("--keep", type=Path, help="build the month here, or use the one there")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        folder = options.keep or Path(scratch)
        if not (folder / "meters.csv").exists():
            # In a process of its own, as a child's peak memory starts from its parent's.
            builder = multiprocessing.Process(target=build, args=(folder, options.plants))
            builder.start()
            builder.join()
        cases = {"audit": (), "with meters and ZIPs": ("--meters", folder / "meters.csv", "--zip")}
        figures = {name: measure(folder, *more) for name, more in cases.items()}
    print(f"{'Case':22} {'s':>6} {'CPU s':>6} {'MB':>6}   load average {os.getloadavg()[1]:.1f}")
    for name, (elapsed_s, processor_s, peak_mb) in figures.items():
        print(f"{name:22} {elapsed_s:6.1f} {processor_s:6.1f} {peak_mb:6.0f}")
    elapsed_s, _, peak_mb = figures["audit"]
    sys.exit(elapsed_s >= TARGET_S or peak_mb >= TARGET_MB)


if __name__ == "__main__":
    main()
