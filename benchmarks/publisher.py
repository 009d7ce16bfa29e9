"""What the MQTT publisher costs while every plant changes every second.

Run it as `python -m benchmarks.publisher [PLANTS]`. It needs Mosquitto.
"""

import asyncio
import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from benchmarks.processes import memory_mb, processor_s
from ccgd.utc import now_us
from tests.support.mosquitto import Mosquitto, subscribed
from tests.support.published import PlayedGateway
from tests.support.tools import HOST, until

SECONDS = 15
BACKLOG = 10_000


async def change_plants(gateway, seconds):
    end_s = time.monotonic() + seconds
    while time.monotonic() < end_s:
        for plant in gateway.status["plants"]:
            for signal in "pqu":
                plant[signal] = plant["p"] | {"value": random.random(), "time_us": now_us()}
        await asyncio.sleep(0.5)


async def measure(gateway, heard, pid):
    await until(heard.presence, 60)
    await change_plants(gateway, 2)
    heard.messages.clear()
    before_s, began_s = processor_s(pid), time.monotonic()
    await change_plants(gateway, SECONDS)
    took_s = time.monotonic() - began_s
    print(f"telemetry: {len(heard.messages) / took_s:,.0f} messages a second")
    print(f"processor: {(processor_s(pid) - before_s) / took_s:.1%} of a core")
    began_s = time.monotonic()
    await gateway.record(BACKLOG)
    last = b'{"seq":%d,' % BACKLOG
    await until(lambda: any(m.payload.startswith(last) for m in heard.messages[-2000:]), 120)
    print(f"a burst of {BACKLOG:,} events: {time.monotonic() - began_s:.1f} s")
    print(f"peak memory: {memory_mb(pid, 'VmHWM'):.0f} MB")


async def main(folder, plants):
    async with Mosquitto(folder) as broker, PlayedGateway(folder / "data") as gateway:
        gateway.site = {"name": "Centro", "mqtt": {"host": HOST, "port": broker.port}}
        for number in range(plants):
            gateway.add_plant(f"PLANT-{number}")
        command = [sys.executable, "-m", "ccgd.gateway.publisher", gateway.data]
        async with subscribed(broker) as heard:
            with subprocess.Popen(command, stdin=subprocess.PIPE) as process:
                await measure(gateway, heard, process.pid)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        asyncio.run(main(Path(scratch), int(sys.argv[1]) if sys.argv[1:] else 1000))
