"""How long `ccgd check` takes over 4 s samples of one plant, and how much memory.

Run it as `python -m benchmarks.check [MONTHS ...]`. By default it checks one month and ten,
which takes about 450 MB of scratch space. It exits with 1 if a target is missed.
"""

import json
import os
import random
import subprocess
import sys
import tempfile
import time
from datetime import UTC, datetime, timedelta
from importlib.resources import files
from pathlib import Path

from ccgd.tables import MADRID

START = datetime(2026, 1, 1, tzinfo=MADRID).astimezone(UTC)
HOURS_A_MONTH = 31 * 24
STEP_S = 4
TARGET_S, TARGET_MB = 5, 500
LINEAR_SLACK = 1.25

SITE = files("ccgd.config") / "samples" / "site.yaml"
VOLTAGE_HEADERS = {
    "plain": "time,p,q,u,voltage_mode,u_setpoint,q_setpoint",
    "spanish": "Fecha y hora;P (MW);Q (Mvar);Tensión (kV);Modo;Consigna U;Consigna Q",
}


def voltage_values(hour, rng):
    """Mode U by day and Q by night. One hour in ten strays; by day, that fails."""
    producing = 8 <= hour % 24 < 18
    u_kv = 224 + rng.uniform(-0.5, 0.5)
    q_mvar = (226 - u_kv) / 220 * 450 if producing else -6
    q_mvar += rng.uniform(-0.3, 0.3) + (5 if hour % 10 == 0 else 0)
    p_mw = rng.uniform(20, 40) if producing else -0.2
    return f"{p_mw:.3f},{q_mvar:.3f},{u_kv:.2f},{1 if producing else 2},226.0,-6.0"


def srad_values(hour, rng):
    p_mw = -2 if hour % 200 == 11 else -10 if hour % 10 == 0 else -15
    return f"{p_mw + rng.uniform(-0.2, 0.2):.3f},{int(hour % 200 == 11)}"


CASES = {
    "voltage": ("voltage", voltage_values, VOLTAGE_HEADERS["plain"]),
    "voltage, Spanish": ("voltage", voltage_values, VOLTAGE_HEADERS["spanish"]),
    "srad": ("srad", srad_values, "time,p,srad"),
}


def write_samples(path, hours, values, header):
    spanish, rng = ";" in header, random.Random(0)
    clock = [f"{s // 60:02}:{s % 60:02}" for s in range(0, 3600, STEP_S)]
    with path.open("w", encoding="cp1252") as file:
        print(header, file=file)
        for hour in range(hours):
            local = (START + timedelta(hours=hour)).astimezone(MADRID)
            before = f"{local:%d/%m/%Y %H}" if spanish else f"{local:%Y-%m-%dT%H}"
            after = "" if spanish else local.isoformat()[-6:]
            text = "".join(f"{before}:{tick}{after},{values(hour, rng)}\n" for tick in clock)
            file.write(text.replace(",", ";").replace(".", ",") if spanish else text)


def write_prices(folder, hours):
    days = [(START + timedelta(hours=hour)).astimezone(MADRID).date() for hour in range(hours + 24)]
    for day in sorted(set(days))[:-1]:
        rows = (f"{day:%Y;%m;%d};{n + 1};80;80;\n" for n in range(4 * days.count(day)))
        (folder / f"marginalpdbc_{day:%Y%m%d}.1").write_text(f"MARGINALPDBC;\n{''.join(rows)}*\n")


def measure(check, folder, hours):
    """Seconds by the clock, seconds of processor and peak MB of the whole command."""
    out = folder / "result.json"
    subject = ["--plant", "PV-ALMANSA", "--prices", folder]
    command = [
        *(sys.executable, "-m", "ccgd", "check", check, SITE),
        *(subject if check == "voltage" else ["--unit", "UP-ACERO"]),
        *("--samples", folder / "samples.csv", "--format", "json"),
    ]
    started_s = time.monotonic()
    with out.open("w") as file:
        process = subprocess.Popen(list(map(str, command)), stdout=file)
        _, status, usage = os.wait4(process.pid, 0)
    elapsed_s = time.monotonic() - started_s
    if os.waitstatus_to_exitcode(status) != 1 or len(json.loads(out.read_text())["hours"]) != hours:
        sys.exit(f"ccgd check {check} did not judge all {hours} hours")
    return elapsed_s, usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1024 / 1e6


def main():
    missed = False
    print(f"{'Case':17} {'Months':>6} {'Rows':>10} {'File MB':>8} {'s':>6} {'CPU s':>6} {'MB':>6}")
    for name, (check, values, header) in CASES.items():
        month = None
        for months in sorted(map(int, sys.argv[1:])) or (1, 10):
            hours = months * HOURS_A_MONTH
            with tempfile.TemporaryDirectory() as scratch:
                folder = Path(scratch)
                write_samples(folder / "samples.csv", hours, values, header)
                write_prices(folder, hours)
                size_mb = (folder / "samples.csv").stat().st_size / 1e6
                elapsed_s, processor_s, peak_mb = measure(check, folder, hours)
            most_s, most_mb = (months * each for each in month or (TARGET_S, TARGET_MB))
            if months == 1:
                month = LINEAR_SLACK * elapsed_s, LINEAR_SLACK * peak_mb
            holds = elapsed_s < most_s and peak_mb < most_mb
            missed |= not holds
            print(
                f"{name:17} {months:6} {hours * 3600 // STEP_S:10,} {size_mb:8.0f} "
                f"{elapsed_s:6.1f} {processor_s:6.1f} {peak_mb:6.0f} {'' if holds else 'missed'}"
            )
    sys.exit(missed)


if __name__ == "__main__":
    main()
