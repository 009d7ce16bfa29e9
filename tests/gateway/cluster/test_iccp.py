from hat.drivers import mms, net

from tests.support.iccp import LINK, OFF, ON, Bits, Centre
from tests.support.pair import Pair
from tests.support.tools import HOST, free_port, until


async def test_only_the_active_node_calls_and_a_release_outlasts_a_takeover(tmp_path):
    centre, calls, port = Centre({"P1010": Bits(ON), "P1011": Bits(ON)}), [], free_port()
    server = await mms.listen(calls.append, net.TcpAddress(HOST, port), **centre.callbacks)
    async with server, Pair(tmp_path, members=1) as pair:
        plant = await pair.a.plant()
        for node in pair.nodes:
            link = {**LINK, "port": node.ports[0], "call": [{"host": HOST, "port": port}]}
            node.site |= {"station": {}, "centres": [{"name": "CECOEL", "iccp": link}]}
        await pair.configure(proxied=False, lease_s=2)
        pair.a.launch()
        await until(lambda: plant.unit.coil.get(1), 60)
        pair.b.launch()
        await pair.b.stands_by()
        assert len(calls) == 1
        await pair.a.stop()
        centre.served["P1011"] = Bits(OFF)
        await until(lambda: not plant.unit.coil[1], 30)
        assert (await pair.b.story("srap_fast", 1)).count("received") == 1
        await calls[-1].async_close()
