from hat.drivers import mms, net

from ccgd.gateway.cli.status import describe
from ccgd.gateway.diagnosis.iccp import check_iccp
from ccgd.gateway.site.loading import load_site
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
        assert [each.verdict for each in called] == ["ok", "WRONG"]
        assert "'BLT_2', not 'BLT_1'" in called[1].text and not centre.own_sets

        await rig.start(connect=False)
        await until(lambda: centre.is_followed and len(stranger.requests) > 2)
        await centre_settled(rig)
        status = await rig.ask("status")
        seen = " ".join(f"{each.verdict}: {each.text}" for each in await check_iccp(site, status))
        assert "warning: it lacks 5 of the 6 points" in seen and "ok: associated" in seen
        assert f"associated with {HOST}:{lines[0]['port']}" in describe(status)
    for server in servers:
        await server.async_close()


async def centre_settled(rig):
    while not any(
        line.get("subscribed") for line in (await rig.ask("status"))["centres"][0]["iccp"]["lines"]
    ):
        pass
