"""Start-up and query times with a long journal: `python benchmarks/startup.py [--events N]`.

It builds the journal through the gateway's own writer, as orders to 1,000 plants. The latest
snapshot is as far behind as it gets, so the start replays as much as one after a crash.
"""

import argparse
import asyncio
import subprocess
import sys
import tempfile
import time
from contextlib import closing
from pathlib import Path

from ccgd.gateway.core.standing import Standing
from ccgd.gateway.events import Kind, read_body
from ccgd.gateway.journal.reader import read_events
from ccgd.gateway.journal.verify import verify_journal
from ccgd.gateway.journal.writer import Journal
from ccgd.gateway.runtime.recorder import SNAPSHOT_EVERY
from ccgd.gateway.site.storage import JournalSettings
from ccgd.utc import now_us

PLANTS = 1000
STEP_US = 1_000_000
TARGET_S = 3.0
STORY = (Kind.ORDER_RECEIVED, Kind.ORDER_SENT, Kind.ORDER_CONFIRMED)
SITE = """
name: Start-up benchmark
centres: [{name: CECOEL, iec104: {host: 127.0.0.1, port: %d}}]
"""


async def build(data: Path, events: int, start_us: int) -> None:
    standing = Standing()
    with closing(Journal(data, JournalSettings())) as journal:
        for index in range(events):
            order, step = divmod(index, len(STORY))
            plant, time_us = f"PV-{order % PLANTS}", start_us + index * STEP_US
            fields = {
                "order": f"order-{order}",
                "centre": "CECOEL",
                "signal": "q_setpoint",
                "value": order % 97 / 10,
                "elapsed_ms": 1.234,
            }
            journal.append(STORY[step], plant, fields, time_us)
            standing.apply(read_body(STORY[step], fields), plant, time_us)
            left = events - 1 - index
            if left and left % SNAPSHOT_EVERY == 0:
                journal.snapshot(standing.dump())
            while left % 1000 == 0 and not await journal.flush():
                pass


def time_to_ready_s(site: Path) -> float:
    started_s = time.perf_counter()
    command = [sys.executable, "-m", "ccgd", "run", str(site)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT) as gateway:
        try:
            assert gateway.stdout
            said = []
            for line in gateway.stdout:
                if b"gateway ready" in line:
                    return time.perf_counter() - started_s
                said.append(line.decode())
            sys.exit(f"the gateway did not start:\n{''.join(said)}")
        finally:
            gateway.terminate()


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--events", type=int, default=10_000_000)
    parser.add_argument("--port", type=int, default=24040, help="a free loopback port")
    parser.add_argument("--verify", action="store_true", help="also time a full verification")
    options = parser.parse_args()
    start_us = now_us() - options.events * STEP_US
    middle_us = start_us + options.events // 2 * STEP_US
    queries = {
        "one plant": {"plant": "PV-7"},
        "one order": {"order": f"order-{options.events // 6}"},
        "one rare kind": {"kinds": [Kind.GATEWAY_STARTED]},
        "one hour": {"start_us": middle_us, "end_us": middle_us + 3600 * STEP_US},
        "text that is not there": {"text": "nowhere"},
    }
    with tempfile.TemporaryDirectory() as folder:
        site, data = Path(folder, "site.yaml"), Path(folder, "data")
        site.write_text(SITE % options.port)
        asyncio.run(build(data, options.events, start_us))
        size = (data / "journal.db").stat().st_size
        print(f"{options.events:,} events, {size / options.events:.0f} bytes each")
        ready_s = time_to_ready_s(site)
        print(f"start to ready: {ready_s:.2f} s (target {TARGET_S:g} s)")
        for name, filters in queries.items():
            started_s = time.perf_counter()
            found = sum(1 for _ in read_events(data, **filters))
            print(f"{name}: {found:,} events in {time.perf_counter() - started_s:.3f} s")
        if options.verify:
            started_s = time.perf_counter()
            count = verify_journal(data).events
            print(f"verified {count:,} events in {time.perf_counter() - started_s:.0f} s")
    return 0 if ready_s < TARGET_S else 1


if __name__ == "__main__":
    sys.exit(main())
