from hat.drivers import mms, net

from ccgd.adapters.frames import FrameLog
from ccgd.adapters.iccp.endpoint import Endpoint
from ccgd.adapters.iccp.handler import IdleHandler
from ccgd.adapters.iccp.reasons import AssociatedWithoutTable
from ccgd.gateway.diagnosis.iccp import as_seen, check_iccp
from ccgd.gateway.site.iccp import bilateral_table
from ccgd.gateway.site.loading import load_site
from ccgd.gateway.site.points import site_points
from ccgd.simulators.tasks import in_background
from tests.support.iccp import LINK, OFF, Bits, Centre
from tests.support.rig import Rig
from tests.support.tools import HOST, free_port, until


async def test_doctor_calls_each_line_and_then_tells_what_the_gateway_sees(tmp_path):
    centre, stranger = Centre({"P1011": Bits(OFF)}), Centre(table="BLT_2")
    lines = [{"host": HOST, "port": free_port()} for _ in range(2)]
    servers = [
        await mms.listen(lambda _: None, net.TcpAddress(**to), **it.callbacks)
        for to, it in zip(lines, (centre, stranger), strict=True)
    ]
    async with Rig(tmp_path) as rig:
        await rig.plant("logger")
        link = {**LINK, "port": rig.ports[0], "call": lines}
        rig.site |= {"station": {}, "centres": [{"name": "CECOEL", "iccp": link}]}
        rig.write()
        site = load_site(rig.path)
    called = await check_iccp(site, None)
    assert [each.severity for each in called] == ["ok", "WRONG"]
    assert "'BLT_2', not 'BLT_1'" in called[1].text and not centre.own_sets

    end = Endpoint(site.centres[0].iccp, IdleHandler(), FrameLog())
    end.name_points(bilateral_table(end.settings, site_points(site)))
    async with in_background(end.serve(listening=False)):
        await until(lambda: any(line.get("subscribed") for line in end.status()["lines"]))
        status = {"centres": [{"name": "CECOEL", "up": True, "iccp": end.status()}]}
    seen = " ".join(f"{each.severity}: {each.text}" for each in await check_iccp(site, status))
    assert "warning: it lacks 5 of the 6 points" in seen and "ok: associated" in seen
    for server in servers:
        await server.async_close()


def test_doctor_warns_of_a_table_not_shown_and_of_a_line_not_believed():
    why = AssociatedWithoutTable("peer")
    line = {"peer": "peer", "up": True, "detail": str(why), "cause": why.coded()}
    lines = [line | {"transfer_sets": 0, "disbelieved": 2}]
    table, points = as_seen({"name": "CECOEL", "up": True, "iccp": {"lines": lines}})
    assert (table.severity, points.severity) == ("warning", "warning")
    assert "not shown its bilateral table" in table.text and "points: 2" in points.text
