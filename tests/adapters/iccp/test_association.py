"""Who may associate, who calls, and what real peers do that the standard does not ask for."""

import asyncio
from contextlib import suppress
from random import Random

import pytest
from hat.drivers import mms as hat
from hat.drivers import net

from ccgd.adapters.iccp import (
    acse,
    ber,
    data,
    endpoint,
    mms,
    opening,
    presentation,
    session,
    transport,
)
from ccgd.adapters.iccp.objects import CHANGE, Transfer
from ccgd.adapters.iccp.settings import IccpCentre
from ccgd.adapters.tls import client_context
from tests.support.certificates import Authority
from tests.support.iccp import LINK, ON, Bits, Centre
from tests.support.tools import HOST, free_port, until

OURS = {"ap_title": "1.3.9999.2", "ae_qualifier": 2, "tsel": "0002", "ssel": "0002", "psel": "02"}
THEIRS = {"ap_title": "1.3.9999.1", "ae_qualifier": 1, "tsel": "0001", "ssel": "0001", "psel": "01"}
AS_HAT = {
    "local_ap_title": (1, 3, 9999, 1),
    "local_ae_qualifier": 1,
    "remote_ap_title": (1, 3, 9999, 2),
    "remote_ae_qualifier": 2,
    **{f"{side}_{layer}sel": n for n, side in ((1, "local"), (2, "remote")) for layer in "tsp"},
}


@pytest.fixture
def no_wait(monkeypatch):
    monkeypatch.setattr(endpoint, "TABLE_WAIT_S", 0)


class Bare:
    """A client that sends whatever it is given, and answers nothing."""

    async def open(self, gateway):
        self.reader, self.writer = await asyncio.open_connection(HOST, gateway.port)
        gateway.stack.callback(self.writer.close)
        self._units, steps = transport.Reader(70_000), opening.call(IccpCentre(**LINK))
        self.writer.write(next(steps))
        with suppress(StopIteration):
            while True:
                self.writer.write(steps.send(await self.unit()))
        return self

    async def unit(self):
        while (unit := self._units.next_unit()) is None:
            self._units.feed(chunk := await self.reader.read(4096))
            assert chunk, "closed"
        return unit

    def send(self, pdu):
        self.writer.write(transport.segments(session.DATA_HEADER + presentation.wrap(3, pdu), 128))

    async def ask(self, pdu):
        self.send(pdu)
        while True:
            answer = presentation.unwrap(session.read((await self.unit()).body).data)[0][1]
            if not isinstance(mms.read(answer), mms.Request | mms.Report):
                return answer


async def test_each_wrong_title_or_selector_is_refused_with_its_cause(gateway):
    await gateway.start(local=OURS, remote=THEIRS)
    for key, right in AS_HAT.items():
        with pytest.raises(Exception):  # noqa: B017 (hat-drivers raises a bare one)
            await gateway.centre(options=AS_HAT | {key: 7 if right in (1, 2) else (1, 3, 7)})
        side, name = key.split("_", 1)
        assert f"for {'remote' if side == 'local' else 'local'}.{name}," in gateway.strangers.pop()
    assert await (await gateway.centre(options=AS_HAT)).read("Bilateral_Table_ID") == ["BLT_1"]


@pytest.mark.parametrize(
    ("keys", "cause"),
    [({"table": "BLT_2"}, "'BLT_2', not 'BLT_1'"), ({"domain": "OTHER"}, "in the domain TSO")],
)
async def test_a_wrong_table_or_domain_gives_no_order(gateway, keys, cause):
    await gateway.start(orders="devices")
    with pytest.raises(ConnectionError):
        await (await gateway.centre(**keys)).write("FAST", 1)
    assert cause in gateway.strangers[0]
    assert not gateway.commands and not any(up for up, _ in gateway.links)


async def test_it_calls_on_two_lines_and_calls_again(gateway):
    ports, centre, answered = [free_port(), free_port()], Centre({"FAST": Bits(ON)}), []
    lines = [{"host": HOST, "port": port} for port in ports]
    await gateway.start(call=lines, heartbeat_s=0.05, local=OURS)
    await until(lambda: gateway.links)
    assert "connection refused" in gateway.links[0][1]
    for port in ports:
        server = await hat.listen(answered.append, net.TcpAddress(HOST, port), **centre.callbacks)
        gateway.stack.push_async_callback(server.async_close)
    await until(lambda: len(answered) == 2 and gateway.values == [(11, 1.0, 0)])
    assert list(answered[0].info.remote_ap_title) == [1, 3, 9999, 2]
    await until(lambda: all(line["up"] for line in gateway.end.status()["lines"]))
    gateway.links.clear()
    await answered[0].async_close()
    await until(lambda: len(answered) == 3 and hat.IdentifyRequest() in centre.requests)
    assert not gateway.links, "one line stayed up"
    for connection in answered:
        await connection.async_close()


async def test_a_refused_call_says_which_setting_to_check(gateway):
    called = await type(gateway)(gateway.stack).start(remote=THEIRS)
    line = {"host": HOST, "port": called.port}
    for key, wrong in {"tsel": "07", "ssel": "07", "psel": "07", "ap_title": "1.3.7"}.items():
        caller = await type(gateway)(gateway.stack).start(call=[line], local=THEIRS | {key: wrong})
        assert f"check local.{key}" in (await until(lambda it=caller: it.links))[0][1]


async def test_a_centre_that_falls_silent_is_dropped(gateway):
    await gateway.start(orders="devices", heartbeat_s=0.05, timeout_s=0.5)
    centre = await gateway.centre()
    await until(lambda: gateway.links)
    gateway.end.links[0].data_received = lambda _: None
    await until(lambda: "unanswered" in gateway.links[-1][1])
    await until(lambda: not centre.connection.is_open)


async def test_a_call_is_made_inside_tls(gateway, tmp_path):
    authority, keys = Authority(tmp_path), {"orders": "devices", "remote_domain": None}
    called = await type(gateway)(gateway.stack).start(tls=authority.issue("centre"), **keys)
    line = {"host": HOST, "port": called.port}
    await gateway.start(call=[line], tls=authority.issue("gateway"), **keys)
    await until(lambda: gateway.links and called.links)
    assert gateway.links[0][0] and called.links[0][0]


async def test_mutual_tls_and_allow(gateway, tmp_path):
    authority = Authority(tmp_path)
    await gateway.start(tls=authority.issue("gateway"))
    centre = await gateway.centre(options={"ssl": client_context(authority.issue("centre"))})
    assert await centre.read("Bilateral_Table_ID") == ["BLT_1"]
    for cause in ("TLS handshake failed", "not an allowed address"):
        with pytest.raises(Exception):  # noqa: B017
            await gateway.centre()
        assert cause in (await until(lambda: gateway.strangers)).pop()
        await gateway.start(allow=["192.0.2.0/24"])


@pytest.mark.parametrize("context", ["1.0.9506.1.1", "1.0.9506.2.3", "1.2.3"])
async def test_either_application_context_is_accepted(gateway, monkeypatch, context):
    await gateway.start(orders="devices", remote_domain=None)
    request = acse.request
    monkeypatch.setattr(acse, "request", lambda it, n: request(it._replace(context=context), n))
    with suppress(opening.PeerError):
        await Bare().open(gateway)
    await until(lambda: gateway.links)
    assert gateway.links[0][0] == (context != "1.2.3")


async def test_a_mere_client_with_odd_habits_is_served(gateway, no_wait):
    await gateway.start(orders="devices")
    client = await Bare().open(gateway)
    assert "has not shown its bilateral table" in (await until(lambda: gateway.links))[0][1]
    gateway.publish(1, 2.0)
    point = mms.variables([mms.listed(mms.Name("CCGD", "P"))])
    indefinite = b"\xa0\x80\2\1\1\xa4\x80\x80\1\xff\xa1\x80" + point + bytes(6)
    answer = ber.fields(mms.read(await client.ask(indefinite)).body)
    assert answer[0xA0] == point, "specificationWithResult"
    assert data.decode_all(answer[0xA1]) == [[2.0, (8, b"\0")]]
    assert await client.ask(bytes.fromhex("a006020102bf4d00")) == bytes.fromhex("a406800102810101")

    async def write(entry, value):
        body = mms.variables([entry]) + ber.tlv(0xA0, data.encode(value))
        return mms.read(await client.ask(mms.request(3, mms.Service.WRITE, body))).body

    double = data.Other(0x87, bytes.fromhex("0b4029000000000000"))
    assert await write(mms.listed(mms.Name("CCGD", "LIMIT")), double) == b"\x81\0"
    assert await write(mms.listed(mms.Name(mms.ASSOCIATION, "Vendor")), True) == b"\x80\1\x0a"
    assert (gateway.commands, gateway.refusals) == ([(20, 12.5)], [])

    data_set, transfer_set = mms.Name("CCGD", "SET"), mms.Name("CCGD", "DSTrans1")
    definition = mms.object_name(data_set) + point
    await client.ask(mms.request(4, mms.Service.DEFINE_NAMED_VARIABLE_LIST, definition))
    following = mms.variables([mms.listed(mms.Name("CCGD", "Next_DSTransfer_Set"))])
    await client.ask(mms.request(5, mms.Service.READ, ber.tlv(0xA1, following)))
    transfer = Transfer(data_set, conditions=CHANGE, enabled=True)
    await write(mms.listed(transfer_set), transfer.to_value())
    running = gateway.end.links[0].server.transfers.running
    assert running
    status = ber.tlv(0x30, ber.tlv(0xA0, mms.object_name(transfer_set)), b"\xa5\x08\x81\6Status")
    assert (await write(status, False), running) == (b"\x81\0", {})

    assert await client.ask(b"\x8b\0") == b"\x8c\0"
    client.writer.write(transport.segments(b"\x09\0", 128))
    assert session.read((await client.unit()).body).kind == session.DISCONNECT
    assert "released" in gateway.links[-1][1]


async def test_a_damaged_request_is_answered_and_the_association_goes_on(gateway):
    await gateway.start(orders="devices", remote_domain=None)
    client, random, kinds = await Bare().open(gateway), Random(5), set()
    named = mms.object_name(mms.Name("CCGD", "SET"))
    points = mms.variables([mms.listed(mms.Name("CCGD", "P"))])
    bodies = [named + points, ber.tlv(0xA1, points), named, points + b"\xa0\3\x83\1\1"]
    bodies += [ber.tlv(0xA1, named), ber.tlv(0xA0, named), b"\xa0\3\x80\1\0\xa1\2\x80\0"]
    for _ in range(400):
        body = bytearray(random.choice(bodies))
        body[random.randrange(len(body))] = random.choice([0, 0x80, 0xA1, random.randrange(256)])
        request = mms.request(1, random.choice(list(mms.Service)), bytes(body))
        kinds.add((await client.ask(request))[0])
    assert kinds == {0xA1, 0xA2, 0xA4} and len(gateway.links) == 1
    client.writer.write(b"GET / HTTP/1.1\r\n")
    await until(lambda: "not ICCP" in gateway.links[-1][1])


async def test_require_table_gives_a_mere_client_nothing_but_our_own_table(gateway, no_wait):
    await gateway.start(orders="devices", require_table=True)
    client = await Bare().open(gateway)

    def read(*items):
        names = mms.variables(mms.listed(mms.Name("CCGD", item)) for item in items)
        return mms.request(len(items), mms.Service.READ, ber.tlv(0xA1, names))

    client.send(read("Bilateral_Table_ID", "FAST_SBO"))
    assert mms.read(await client.ask(read("Bilateral_Table_ID"))).invoke == 1
    client.send(mms.reject(1, mms.Rejection.UNRECOGNIZED_SERVICE))
    assert mms.read(await client.ask(read("Bilateral_Table_ID"))).invoke == 1
    client.send(mms.reject(2, mms.Rejection.UNRECOGNIZED_SERVICE))
    assert "does not show its bilateral table" in (await until(lambda: gateway.strangers))[0]
    assert not any(up for up, _ in gateway.links)
    assert await (await gateway.centre()).write("FAST", 1) is None


async def test_a_mere_client_gives_no_order_by_points_and_is_served_all_the_same(gateway, no_wait):
    await gateway.start(timeout_s=0.5)
    client = await Bare().open(gateway)
    assert b"ccgd-gateway" in await client.ask(mms.request(1, mms.Service.IDENTIFY, b""))
    ((up, detail),) = await until(lambda: gateway.links)
    assert not up and "does not answer as a TASE.2 server" in detail
