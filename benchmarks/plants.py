"""A process full of plants: `python -m benchmarks.plants COUNT [HZ]`. Even ones speak Modbus.

It prints their ports, then `NUMBER VALUE TIME` for each write that reaches one. The line `silence`
makes a tenth stop answering, `answer` undoes that, `hang up` has a tenth close their connections,
and the end of its input ends it.
"""

import asyncio
import random
import resource
import sys
import time
from copy import copy
from functools import partial

import uvloop

from benchmarks.peers import Iec104Plant, ModbusPlant
from tests.support.tools import HOST

SLICES = 50


def falls_silent(number: int) -> bool:
    return number % 20 < 2


async def main(count: int, hz: int = 1) -> None:
    loop, written = asyncio.get_running_loop(), []

    def on_write(number: int, value: float) -> None:
        written.append(f"{number} {value} {time.monotonic()}\n")

    plants = [(Iec104Plant if n % 2 else ModbusPlant)(partial(on_write, n)) for n in range(count)]

    def called(number: int) -> Iec104Plant | ModbusPlant:
        """The latest caller is served, and a frozen one that hangs up later is not missed."""
        plants[number] = copy(plants[number])
        return plants[number]

    servers = [await loop.create_server(partial(called, n), HOST, 0) for n in range(count)]
    print(*(server.sockets[0].getsockname()[1] for server in servers), flush=True)
    ended = asyncio.Event()

    def on_line() -> None:
        line = sys.stdin.readline()
        for number, plant in enumerate(plants):
            plant.silent = line == "silence\n" and falls_silent(number)
        for plant in random.sample(plants, count // 10) if line == "hang up\n" else ():
            if plant.transport:
                plant.transport.abort()
        if not line:
            ended.set()

    loop.add_reader(sys.stdin, on_line)
    began_s, turn = time.monotonic(), 0
    while not ended.is_set():
        turn += 1
        await asyncio.sleep(max(0, began_s + turn / SLICES - time.monotonic()))
        groups = SLICES // hz
        for plant in plants[1 + 2 * (turn % groups) :: 2 * groups]:
            plant.report()
        if written:
            print("".join(written), end="", flush=True)
            written.clear()


if __name__ == "__main__":
    _, most = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (most, most))
    uvloop.run(main(*map(int, sys.argv[1:])))
