"""Issuing authorities, revocation and the renewal of keys, over real sockets."""

import asyncio
import ssl
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from subprocess import PIPE

import pytest
from cryptography.hazmat.primitives.serialization import Encoding

from ccgd.adapters import certificates, tls_peer
from ccgd.adapters.tls import client_context, server_context
from ccgd.gateway.site.certificates import renewals_due
from ccgd.gateway.site.model import Site
from tests.support.certificates import Authority
from tests.support.iec104 import STARTDT, STARTDT_CON, TESTFR, TESTFR_CON, Plant
from tests.support.tools import HOST, need, until


@pytest.fixture
def ca(tmp_path, monkeypatch):
    monkeypatch.setattr(certificates, "LOOK_EVERY_S", 0)
    monkeypatch.setattr(tls_peer, "WATCH_S", 0.02)
    return Authority(tmp_path)


def shown_by(tls):
    """A peer that checks nothing of ours."""
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    context.check_hostname, context.verify_mode = False, ssl.CERT_NONE
    context.load_cert_chain(tls.certificate, tls.key)
    return context


async def refusal(rig, tls):
    before = len(rig.strangers)
    with suppress(OSError):
        centre = await rig.centre(start=False, ssl=shown_by(tls))
        await until(lambda: centre.closed)
    return (await until(lambda: rig.strangers[before:]))[0][1]


async def test_an_issuing_authority_is_enough_and_admits_only_its_own(serve, ca, tmp_path):
    issuing = Authority(tmp_path, "issuing", ca)
    rig = await serve(tls=issuing.issue("gateway"))
    assert await (await rig.centre(ssl=client_context(issuing.issue("cecoel")))).order(10, True)
    assert "certificate refused" in await refusal(rig, ca.issue("cousin"))


async def test_revocation_ends_a_live_centre_and_spares_the_others(serve, ca):
    rig = await serve(tls=ca.issue("gateway"))
    lost, kept = ca.issue("lost"), ca.issue("kept")
    spare = await rig.centre(start=False, ssl=shown_by(kept))
    centre = await rig.centre(ssl=shown_by(lost))
    ca.revoke(lost.certificate, days=-1)  # Out of date, it still holds and bars no other.
    await until(lambda: centre.closed)
    assert rig.strangers == [(HOST, "the certificate of CN=lost is revoked")]
    assert "CN=lost is revoked" in await refusal(rig, lost)
    await spare.start()
    assert await (await rig.centre(ssl=shown_by(kept))).order(10, True)


async def test_a_revoked_issuing_authority_takes_its_certificates_with_it(serve, ca, tmp_path):
    issuing = Authority(tmp_path, "issuing", ca)
    centre = issuing.issue("cecoel")
    centre.certificate.write_bytes(centre.certificate.read_bytes() + issuing.path.read_bytes())
    rig = await serve(tls=ca.issue("gateway"))
    assert await (await rig.centre(ssl=shown_by(centre))).order(10, True)
    ca.revoke(issuing.path)
    await until(lambda: rig.strangers)
    assert "CN=issuing is revoked" in await refusal(rig, centre)


async def test_revocation_ends_a_live_plant(call, ca):
    theirs = ca.issue("plant")
    async with Plant({1: 30.0}, ssl=server_context(theirs)) as plant:
        rig = await call(plant, tls=ca.issue("gateway"))
        await rig.reads("p", 30)
        ca.revoke(theirs.certificate)
        await until(lambda: len(plant.wires) > 2)
        assert rig.details == ["connected", "the certificate of CN=plant is revoked"]
        assert plant.interrogations == 1


async def test_a_centre_may_renew_its_keys_at_a_bounded_rate(serve, ca, monkeypatch):
    monkeypatch.setattr(tls_peer, "MOST_RENEWALS", 2)
    rig = await serve(tls=ca.issue("gateway"))
    tls = ca.issue("cecoel")
    centre = await asyncio.create_subprocess_exec(
        *(need("openssl"), "s_client", "-connect", f"{HOST}:{rig.port}", "-tls1_2", "-brief"),
        *("-cert", tls.certificate, "-key", tls.key, "-state"),
        stdin=PIPE,
        stdout=PIPE,
        stderr=PIPE,
    )

    async def handshake():
        await centre.stderr.readuntil(b"read finished")

    async def answers(function, reply):
        centre.stdin.write(bytes([0x68, 4, function, 0, 0, 0]))
        await centre.stdout.readuntil(bytes([0x68, 4, reply, 0, 0, 0]))

    try:
        async with asyncio.timeout(20):
            await handshake()
            await answers(STARTDT, STARTDT_CON)
            for _ in range(2):
                centre.stdin.write(b"R\n")
                await handshake()
                await answers(TESTFR, TESTFR_CON)
            assert rig.links == [True]
            centre.stdin.write(b"R\n")
            await until(lambda: rig.links == [True, False])
            assert "renewed its keys more than 2 times" in rig.details[-1]
    finally:
        centre.stdin.close()
        await centre.wait()


async def test_renewals_are_due_30_days_ahead_for_us_our_authority_and_peers(serve, tmp_path):
    ca = Authority(tmp_path, days=200)
    tls = ca.issue("gateway", days=100)
    site = Site(name="S", centres=[{"name": "CECOEL", "iec104": {"tls": tls}}])
    await (await serve(tls=tls)).centre(ssl=shown_by(ca.issue("soon", days=40)))
    peers = [each for each in tls_peer.peer_certificates() if "soon" in str(each.subject)]

    def due(days_on):
        return renewals_due(site, peers, datetime.now(UTC) + timedelta(days=days_on))

    assert not due(9)
    assert list(due(11)) == ["CN=soon"]
    assert "gateway.pem expires on" in str(due(71)[str(tls.certificate)])
    assert "ca.pem expired on" in str(due(201)[str(ca.path)])
    ca.revoke(days=5)
    assert not due(4)
    assert "was due for renewal" in str(due(6)[str(ca.path)])


@pytest.mark.parametrize(
    "join",
    [
        lambda ca, crl: ca + certificates.read_crls(crl)[0].public_bytes(Encoding.DER),
        lambda ca, crl: ssl.PEM_cert_to_DER_cert(ca.decode()) + crl,
        lambda ca, crl: ca + crl.decode().encode("utf-16"),
        lambda ca, crl: ca + crl.decode().encode("utf-8-sig"),
        lambda ca, crl: ca.rstrip() + crl,
        lambda ca, crl: ("Autoridad de certificación\n".encode() + ca + crl).replace(b"\n", b"\r"),
    ],
)
async def test_a_crl_holds_however_it_was_joined_to_its_authority(serve, ca, join):
    tls, lost, kept = ca.issue("gateway"), ca.issue("lost"), ca.issue("kept")
    for path in (tls.certificate, tls.key):
        path.write_text(path.read_text(), "utf-16")
    authority = ca.path.read_bytes()
    ca.revoke(lost.certificate)
    ca.path.write_bytes(join(authority, ca.path.read_bytes().removeprefix(authority)))
    rig = await serve(tls=tls)
    assert "CN=lost is revoked" in await refusal(rig, lost)
    assert await (await rig.centre(ssl=shown_by(kept))).order(10, True)


def test_a_crl_that_was_cut_short_is_not_passed_over(ca):
    tls = ca.issue("gateway", days=100)
    site = Site(name="S", centres=[{"name": "CECOEL", "iec104": {"tls": tls}}])
    ca.revoke()
    (crl,) = certificates.read_crls(ca.path.read_bytes())
    ca.path.write_bytes(ca.path.read_bytes() + crl.public_bytes(Encoding.DER)[:-9])
    assert "is damaged" in str(renewals_due(site, [], datetime.now(UTC))[str(ca.path)])
    with pytest.raises(OSError, match="neither a certificate nor a CRL"):
        server_context(tls)
