"""Who may connect, and mutual TLS in both directions."""

import asyncio
import os
import socket
import ssl

import pytest

from ccgd.adapters.access import MAX_CONNECTIONS, MAX_HANDSHAKES
from ccgd.adapters.frames import FrameLog
from ccgd.adapters.iec104.settings import Iec104Centre
from ccgd.adapters.iec104.station import Station
from ccgd.adapters.tls import client_context, server_context
from tests.support.certificates import Authority
from tests.support.iec104 import STARTDT, Plant, command
from tests.support.tools import until


@pytest.fixture
def ca(tmp_path):
    return Authority(tmp_path)


async def is_turned_away(rig, **options):
    """Connect and send an order at once, as a peer that does not wait for leave."""
    before = len(rig.strangers)
    try:
        centre = await rig.centre(start=False, **options)
    except OSError:
        pass
    else:
        centre.control(STARTDT)
        centre.send(command(10, True))
        await until(lambda: centre.closed)
    await until(lambda: len(rig.strangers) > before)
    assert not rig.executed
    return rig.strangers[-1]


async def test_only_allowed_addresses_are_served(serve):
    rig = await serve(allow=["127.0.0.2", "::ffff:127.0.0.3"])
    assert await is_turned_away(rig) == ("127.0.0.1", "not an allowed address")
    assert not rig.frames.after(0)
    for host in ("127.0.0.2", "127.0.0.3"):
        assert await (await rig.centre(local_addr=(host, 0))).order(10, True)


@pytest.mark.skipif(not socket.has_dualstack_ipv6(), reason="no IPv6")
async def test_an_ipv4_peer_of_an_ipv6_listener_is_known_by_its_ipv4_address(serve):
    rig = await serve(host="::ffff:127.0.0.1", allow=["127.0.0.2"])
    assert (await is_turned_away(rig))[0] == "127.0.0.1"
    assert await (await rig.centre(local_addr=("127.0.0.2", 0))).order(10, True)


async def test_idle_connections_neither_lock_a_centre_out_nor_displace_it(serve):
    rig = await serve()
    started = await rig.centre()
    idle = [await rig.centre(start=False) for _ in range(MAX_CONNECTIONS + 3)]
    await until(lambda: sum(centre.closed for centre in idle) == 4)
    assert await started.order(10, True)
    assert await (await rig.centre()).order(10, False)


async def test_a_port_in_use_is_a_clear_error(serve):
    rig = await serve()
    second = Station(Iec104Centre(port=rig.port), 1, rig, FrameLog())
    with pytest.raises(OSError, match=r"^address already in use$"):
        await second.listen()


async def test_a_centre_needs_the_right_certificate(serve, ca, tmp_path):
    rig = await serve(tls=ca.issue("gateway", peer_name="CECOEL"))
    anonymous = ssl.create_default_context(cafile=ca.path)
    foreign = Authority(tmp_path / "other").issue("cecoel", ca=ca.path)
    for context, reason in [
        (None, "TLS handshake failed"),
        (anonymous, "did not return a certificate"),
        (client_context(foreign), "certificate refused"),
        (client_context(ca.issue("cecoel", days=-1)), "expired"),
        (client_context(ca.issue("plant", hosts=())), "is for plant, not CECOEL"),
    ]:
        assert reason in (await is_turned_away(rig, ssl=context))[1]
    centre = await rig.centre(ssl=client_context(ca.issue("cecoel")))
    assert await centre.order(10, True)


async def test_unfinished_handshakes_are_bounded_and_lock_no_one_out(serve, ca):
    rig = await serve(tls=ca.issue("gateway"))
    mute = [await rig.centre(start=False) for _ in range(MAX_HANDSHAKES + 2)]
    await until(lambda: sum(centre.closed for centre in mute) == 2)
    assert await (await rig.centre(ssl=client_context(ca.issue("cecoel")))).order(10, True)
    impatient = await serve(tls=ca.issue("gateway"), t0=0.05)
    centre = await impatient.centre(start=False)
    await until(lambda: centre.closed and impatient.strangers)


async def test_a_renewed_certificate_is_used_without_a_restart(serve, ca):
    tls = ca.issue("gateway", days=-1)
    rig = await serve(tls=tls)
    context = client_context(ca.issue("cecoel"))
    with pytest.raises(ssl.SSLCertVerificationError):
        await rig.centre(ssl=context)
    ca.issue("gateway")
    os.utime(tls.certificate, (1, 1))
    assert await (await rig.centre(ssl=context)).order(10, True)


async def test_a_plant_is_called_with_mutual_tls(call, ca, tmp_path):
    async with Plant({1: 30.0}, ssl=server_context(ca.issue("plant"))) as plant:
        rig = await call(plant, tls=ca.issue("gateway", peer_name="plant"))
        await rig.reads("p", 30)
        assert await rig.write("srap_fast", 1) is None
        other = Authority(tmp_path / "other")
        for tls, reason in [
            (ca.issue("a", peer_name="another"), "certificate refused: Hostname mismatch"),
            (other.issue("b"), "certificate refused"),
            (other.issue("c", ca=ca.path), "does it accept our certificate?"),
            (ca.issue("d", key=tmp_path / "lost.key"), "lost.key: no such file"),
        ]:
            refused = await call(plant, up=False, tls=tls)
            await until(lambda refused=refused: refused.details)
            assert reason in refused.details[0]
            refused.task.cancel()
            await asyncio.wait([refused.task])
        assert plant.interrogations == 1
