import asyncio
import math
import socket
import struct
from contextlib import asynccontextmanager, suppress

import pytest
import uvloop
from hypothesis import given
from hypothesis import strategies as st
from pymodbus.client import AsyncModbusTcpClient

from ccgd.adapters.frames import FrameLog
from ccgd.adapters.modbus.image import Image, Rejected
from ccgd.adapters.modbus.layout import locate
from ccgd.adapters.modbus.server import Server
from ccgd.adapters.modbus.settings import ModbusCentre
from ccgd.adapters.vocabulary import GOOD, NOT_TOPICAL, PointKind, Reading, Refusal
from tests.support.certificates import Authority
from tests.support.modbus_links import gateway, register
from tests.support.tools import HOST, free_port, need, until

POINTS = {
    0: PointKind.MEASUREMENT,
    3: PointKind.STATE,
    10: PointKind.SWITCH,
    11: PointKind.SWITCH,
    20: PointKind.SETPOINT,
    21: PointKind.SETPOINT,
}


class Centre:
    """A server with its handler, and a bare client for it."""

    def __init__(self, **keys):
        self.port = free_port()
        self.commands, self.refusals, self.changes, self.strangers = [], [], [], []
        self.judge = lambda command: command.reply.accept()
        self.server = Server(ModbusCentre(port=self.port, **keys), self, FrameLog())
        self.server.define(POINTS)
        self.writers = []

    def execute(self, command):
        self.commands.append(command)
        self.judge(command)

    def refused(self, address, value, reason, peer):
        self.refusals.append((address, str(reason)))

    def link_changed(self, up, detail):
        self.changes.append(up)

    def turned_away(self, peer, reason):
        self.strangers.append(str(reason))

    async def connect(self):
        reader, writer = await asyncio.open_connection(HOST, self.port)
        self.writers.append(writer)
        return reader, writer

    async def ask(self, request):
        reader, writer = await self.connect()
        writer.write(framed(request))
        return await reply_from(reader)


def framed(request, unit_id=1):
    body = bytes.fromhex(request)
    return struct.pack(">HHHB", 9, 0, len(body) + 1, unit_id) + body


async def reply_from(reader):
    head = await reader.readexactly(7)
    return (await reader.readexactly(head[5] - 1)).hex()


@asynccontextmanager
async def serving(**keys):
    centre = Centre(**keys)
    await centre.server.listen()
    async with asyncio.TaskGroup() as tasks:
        task = tasks.create_task(centre.server.run())
        yield centre
        for writer in centre.writers:
            writer.transport.abort()
        task.cancel()


async def test_mbpoll_reads_and_orders():
    program = need("mbpoll")

    async def mbpoll(table, address, *value):
        options = ["-0", "-1", "-B", "-o", "10", "-p", centre.port, "-t", table, "-r", address]
        process = await asyncio.create_subprocess_exec(
            program, *map(str, options), HOST, *value, stdout=-1, stderr=-2
        )
        return " ".join((await process.communicate())[0].decode().split())

    async with serving() as centre:
        centre.server.publish(0, Reading(42.5, GOOD, 0))
        assert "[0]: 42.5" in await mbpoll("3:float", 0)
        assert "[0]: 1" in await mbpoll("1", 0)
        assert "Written 1" in await mbpoll("4:float", 40, "12.5")
        assert "Written 1" in await mbpoll("0", 11, "1")
        assert "[40]: 12.5" in await mbpoll("4:float", 40)
        assert "Illegal data address" in await mbpoll("4", 40, "1")
        assert [(each.address, each.value) for each in centre.commands] == [(20, 12.5), (11, 1)]


async def test_quality_shows_and_a_bad_float_is_no_number():
    async with serving() as centre:
        assert await centre.ask("04 0000 0008") == "04107fc0" + "0000" * 7
        centre.server.publish(0, Reading(42.5, GOOD, 0))
        centre.server.publish(3, Reading(1, GOOD, 0))
        assert await centre.ask("04 0000 0007") == "040e422a" + "0000" * 5 + "0001"
        assert await centre.ask("02 0000 0004") == "020109"
        centre.server.publish(0, Reading(42.5, NOT_TOPICAL, 0))
        assert await centre.ask("04 0000 0002") == "04047fc00000"
        assert await centre.ask("02 0000 0004") == "020108"


async def test_a_new_address_space_keeps_what_stays():
    async with serving(word_order="little") as centre:
        centre.server.publish(0, Reading(42.5, GOOD, 0))
        centre.server.define({0: PointKind.MEASUREMENT})
        assert await centre.ask("04 0000 0002") == "04040000422a"
        assert await centre.ask("02 0003 0001") == "8202"
        assert await centre.ask("05 000a ff00") == "8502"


@pytest.mark.parametrize(
    ("asked", "answer", "reason"),
    [
        ("06 0028 4120", "8602", "half of a float"),
        ("10 0029 0002 04 00004120", "9002", "half of a float"),
        ("10 0000 0002 04 41200000", "9002", "no setpoint at holding register 0"),
        ("10 0028 0004 08 4120000041200000", "9003", "more than one"),
        ("10 0028 0002 04 4120", "9003", "malformed"),
        ("05 0014 ff00", "8502", "no switch at coil 20"),
        ("05 000a 0001", "8503", "coil value"),
        ("0f 000a 0002 01 03", "8f03", "more than one"),
        ("16 0028 0000 0000", "9601", "function 22"),
    ],
)
async def test_a_write_that_is_no_whole_command_is_refused_and_told(asked, answer, reason):
    async with serving() as centre:
        assert await centre.ask(asked) == answer
        assert reason in centre.refusals[0][1]
        assert not centre.commands


async def test_another_unit_is_not_served():
    async with serving(unit_id=7) as centre:
        assert await centre.ask("05 000a ff00") == "850a"
        assert not centre.commands


@pytest.mark.parametrize(("refusal", "code"), [(Refusal.BAD_VALUE, 3), (Refusal.NOT_ALLOWED, 4)])
async def test_the_gateways_refusal_is_an_exception_and_changes_nothing(refusal, code):
    async with serving() as centre:
        centre.judge = lambda command: command.reply.refuse(refusal)
        assert await centre.ask("0f 000a 0001 01 01") == f"8f0{code}"
        assert await centre.ask("01 000a 0001") == "010100"
        assert await centre.ask("10 0028 0002 04 7fc00000") == f"900{code}"
        assert math.isnan(centre.commands[-1].value)
        assert not centre.refusals


async def test_a_write_is_answered_when_accepted_and_later_requests_keep_their_turn():
    async with serving() as centre:
        centre.judge = lambda command: None
        reader, writer = await centre.connect()
        for byte in framed("05 000a ff00") + framed("01 000a 0001") + framed("05 000b ff00"):
            writer.write(bytes([byte]))
            await asyncio.sleep(0)
        await until(lambda: centre.commands)
        assert await centre.ask("01 000a 0001") == "010100"
        centre.commands[0].reply.accept()
        centre.commands[0].reply.finish(True)
        assert [await reply_from(reader), await reply_from(reader)] == ["05000aff00", "010101"]
        for each in centre.writers:
            each.close()
        await until(lambda: centre.changes == [True, False])
        centre.commands[1].reply.accept()


@pytest.mark.parametrize("run", [asyncio.run, uvloop.run])
def test_clients_that_send_rubbish_or_stop_reading_harm_no_one(run):
    async def scenario():
        async with serving() as centre:
            reader, writer = await centre.connect()
            writer.write(b"GET / HTTP/1.1\r\n\r\n")
            with suppress(ConnectionError):
                assert await reader.read() == b""
            assert "not Modbus TCP" in centre.strangers[0]
            with socket.socket() as deaf:
                deaf.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1024)
                deaf.connect((HOST, centre.port))
                flood = framed("04 0000 007d") * 40_000
                sending = asyncio.create_task(asyncio.to_thread(deaf.sendall, flood))
                await until(lambda: centre.changes)
                assert await centre.ask("05 000a ff00") == "05000aff00"
                served = None
                while served != (served := centre.server.frames.after(0)[-1].number):
                    await asyncio.sleep(0.1)
                assert served < 2 * 40_000
                assert await centre.ask("05 000b ff00") == "05000bff00"
                deaf.shutdown(socket.SHUT_RDWR)
                with suppress(OSError):
                    await sending

    run(scenario())


async def test_an_address_off_the_list_is_turned_away():
    async with serving(allow=["127.0.0.2"]) as centre:
        with pytest.raises((asyncio.IncompleteReadError, ConnectionError)):
            await centre.ask("05 000a ff00")
        assert (centre.strangers, centre.commands) == (["not an allowed address"], [])


async def test_two_gateways_chain_over_mutual_tls_and_a_stranger_is_not_obeyed(tmp_path):
    authority = Authority(tmp_path)
    signals = {"p": register("input", 0), "p_limit": register("holding", 40)}
    async with serving(tls=authority.issue("bastidor")) as centre, gateway() as connect:
        with pytest.raises((asyncio.IncompleteReadError, ConnectionError)):
            await centre.ask("05 000a ff00")
        plant = connect(centre, signals, tls=authority.issue("ccgd"), read_back_s=0.01)
        assert not (await plant.fresh("p")).good
        centre.server.publish(0, Reading(42.5, GOOD, 0))
        assert await plant.write("p_limit", 30) is None
        assert (await plant.fresh("p"))[:2] == (42.5, GOOD)
        assert [(each.address, each.value) for each in centre.commands] == [(20, 30)]
        assert not plant.forgotten


@given(
    st.sampled_from([1, 2, 3, 4, 5, 6, 15, 16, 23, 0x90]),
    st.sampled_from([0, 10, 40, 41, 65535]),
    st.sampled_from([0, 1, 2, 126, 0xFF00]),
    st.binary(max_size=6) | st.binary(min_size=4, max_size=4).map(lambda data: b"\4" + data),
)
def test_any_request_is_served_or_rejected(function, address, count, tail):
    image = Image("big")
    image.define(POINTS)
    whole = struct.pack(">BHH", function, address, count) + tail
    for end in range(1, len(whole) + 1):
        with suppress(Rejected):
            if function <= 4:
                reply = image.read(whole[:end])
                assert len(reply) == 2 + reply[1]
            else:
                assert image.write(whole[:end]).address in (10, 20)


def test_the_last_address_fits_and_the_next_is_explained():
    assert locate(32767, PointKind.VALUE) == ("input", 65534, "float32", "discrete", 32767)
    with pytest.raises(ValueError, match="32768 is beyond 32767"):
        locate(32768, PointKind.SWITCH)


async def test_diagnostic_requests_are_answered_and_are_no_refused_orders():
    async with serving() as centre, AsyncModbusTcpClient(HOST, port=centre.port) as client:
        assert (await client.diag_query_data(b"\x12\x34")).message == b"\x12\x34"
        assert (await client.report_device_id()).identifier.startswith(b"ccgd-gateway")
        assert (await client.read_device_information()).information[1] == b"ccgd-gateway"
        assert (await client.read_device_information(read_code=4, object_id=9)).isError()
        assert (await client.read_exception_status()).isError()
        assert not centre.refusals
        assert (await client.mask_write_register(address=40)).isError()
        assert centre.refusals == [(None, "function 22 is not served")]
