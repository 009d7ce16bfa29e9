"""Our IEC 104 layer beside hat-drivers': `python -m benchmarks.iec104_stacks`.

Each relays setpoints from a centre to a plant in a child process, with no rules and no journal.
"""

import asyncio
import statistics
import sys
import time
import timeit
from datetime import UTC, datetime
from unittest.mock import Mock

import uvloop
from hat.drivers import net
from hat.drivers.iec60870 import apci
from hat.drivers.iec60870.encodings import iec104 as hat

from ccgd.adapters.frames import FrameLog
from ccgd.adapters.iec104 import asdu
from ccgd.adapters.iec104.client import Stations
from ccgd.adapters.iec104.settings import Iec104Centre, Iec104Plant, Iec104Signal
from ccgd.adapters.iec104.station import Station
from ccgd.adapters.iec104.timetag import read_tag
from ccgd.adapters.vocabulary import PointKind
from tests.support.iec104 import Centre, Plant, command, real, tag, unit
from tests.support.tools import HOST, free_port, until

ORDERS = 2000
ADDRESS = 20


async def relay_ours(port, plant_port):
    def execute(order):
        client.write("p_limit", order.value, lambda failure: order.reply.finish(not failure))
        order.reply.accept()

    handler = Mock(execute=execute)
    link = Iec104Plant(host=HOST, port=plant_port, profile="rtu")
    signals = {"p_limit": Iec104Signal(address=ADDRESS, type="float")}
    stations = Stations()
    client = stations.link(link, signals, handler, FrameLog())
    station = Station(Iec104Centre(port=port), 1, handler, FrameLog())
    station.define({ADDRESS: PointKind.SETPOINT})
    await station.listen()
    client.open()
    await asyncio.gather(station.run(), stations.tasks.run())


async def relay_hat(port, plant_port):
    encoder = hat.Encoder()
    centres = asyncio.Queue()

    async def copy(source, target):
        while True:
            message, _ = encoder.decode_asdu(await source.receive())
            await target.send(encoder.encode_asdu(message))

    await apci.listen(centres.put_nowait, net.TcpAddress(HOST, port))
    plant = await apci.connect(net.TcpAddress(HOST, plant_port))
    centre = await centres.get()
    await asyncio.gather(copy(centre, plant), copy(plant, centre))


RELAYS = {"ours": relay_ours, "hat-drivers": relay_hat}


async def time_relay(name):
    """The median microseconds from leaving the centre to reaching the plant."""
    port, arrivals, times_s = free_port(), asyncio.Queue(), []
    async with Plant() as plant:
        plant.on_command = lambda item: arrivals.put_nowait((time.perf_counter(), item))
        arguments = ["-m", __spec__.name, name, str(port), str(plant.port)]
        child = await asyncio.create_subprocess_exec(sys.executable, *arguments)
        try:
            await until(lambda: plant.wires and plant.wire.functions, 60)
            centre = await Centre.connect(port)
            for value in range(ORDERS):
                await asyncio.sleep(0.001)
                sent_s = time.perf_counter()
                centre.send(command(ADDRESS, float(value)))
                arrived_s, item = await arrivals.get()
                times_s.append(arrived_s - sent_s)
                plant.confirm(item)
        finally:
            child.kill()
            await child.wait()
    return statistics.median(times_s) * 1e6


def time_decoding():
    data = unit(36, 3, 1, real(42.5) + tag(datetime.now(UTC)))
    encoder = hat.Encoder()

    def ours():
        head = asdu.read_head(data)
        layout = asdu.LAYOUTS[head.type_id]
        for _, element in asdu.read_objects(data, head, layout):
            asdu.read_point(layout.kind, element)
            read_tag(element, "UTC")

    def theirs():
        hat.time_to_datetime(encoder.decode_asdu(data)[0].ios[0].time)

    for name, decode in zip(RELAYS, (ours, theirs), strict=True):
        best_s = min(timeit.repeat(decode, number=200, repeat=20)) / 200
        print(f"{name}: decodes a tagged float in {best_s * 1e6:.1f} µs")


def main():
    if sys.argv[1:]:
        uvloop.run(RELAYS[sys.argv[1]](*map(int, sys.argv[2:])))
        return
    time_decoding()
    for name in 2 * list(RELAYS):
        print(f"{name}: relays a setpoint in {uvloop.run(time_relay(name)):.0f} µs (median)")


if __name__ == "__main__":
    main()
