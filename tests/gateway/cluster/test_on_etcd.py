"""One pair's life on a real etcd. The rules' own cases are in the simulation."""

import asyncio
import shutil
import signal
from datetime import datetime

import pytest

from ccgd.errors import InputError
from ccgd.gateway.cluster.etcd import Client
from ccgd.gateway.cluster.ports import Get, NoAnswer, Put
from ccgd.gateway.journal.series import read_series
from ccgd.gateway.journal.verify import verify_journal
from ccgd.gateway.qualification.audit.finding import Search, activations_of
from ccgd.gateway.site.cluster import ClusterSettings
from ccgd.gateway.site.loading import load_site
from ccgd.tables.times import to_us
from ccgd.utc import now_us
from tests.support.certificates import Authority
from tests.support.etcd import Etcd
from tests.support.pair import Pair
from tests.support.rig import CLAIM, FAST, FOLLOWING, LIMIT, PREDISPOSITION
from tests.support.tools import until


async def test_a_pair_hands_over_splits_heals_and_outlives_a_kill(tmp_path):
    async with Pair(tmp_path, members=1) as pair:
        a, b, began_us = pair.a, pair.b, now_us()
        pv, small = await a.plant(), await a.plant("logger")
        for plant in (pv, small):
            plant.unit.set_float("holding", 0, 50)
            plant.unit.set_float("input", 0, 41.5)
        await pair.configure(lease_s=2)
        await pair.start()
        with pytest.raises(OSError):
            await b.connect()
        with pytest.raises(InputError, match="do that on the active node, A"):
            await b.ask("test_mode", plant=pv.name, by="Ana", minutes=1)
        await a.backup.order(CLAIM, True)
        for address, value in ((LIMIT, 30.0), (PREDISPOSITION, True)):
            assert await a.backup.order(small.base + address, value)

        assert await b.ask("handover", by="Ana", timeout_s=30) == {"former": "A", "active": "B"}
        await b.connect()
        await b.main.sees(FOLLOWING, 2)
        await a.stands_by()
        assert not {"takeover", "unclean_stop"} & (await b.alarms()).keys()

        b.cut()
        await a.serves()
        assert await b.backup.order(small.base + FAST, True)
        assert await a.backup.accepts(small.base + LIMIT, 40.0)
        await a.alarm(f"plant_in_doubt:{small.name}")
        assert await b.backup.order(pv.base + PREDISPOSITION, True)
        assert await b.backup.order(pv.base + FAST, True)
        assert await a.backup.order(pv.base + FAST, False)
        b.heal()
        await b.stands_by()
        await a.alarm(f"plant_in_doubt:{small.name}", stands=False)
        assert small.unit.get_float(0) == 0
        assert [w for w in small.unit.writes if any(w[2])] == small.unit.writes[:1]
        assert "pair_split" in await a.alarms()

        await a.ask("flush")
        at_us = int(read_series(a.data, pv.name, "p", began_us, now_us()).time_us[1])
        await until(lambda: read_series(b.data, pv.name, "p", at_us, at_us).value[0] == 41.5, 40)

        assert await a.backup.order(pv.base + LIMIT, 20.0)
        a.process.send_signal(signal.SIGKILL)
        await b.serves()
        assert await b.backup.order(small.base + FAST, False)
        assert small.unit.get_float(0) == 40
        orders = await b.events("order_received")
        assert [(e["node"], e["signal"], "split" in e) for e in orders] == [
            ("A", "p_limit", False),
            ("A", "srap_predisposition", False),
            ("A", "p_limit", False),
            ("A", "srap_fast", False),
            ("B", "srap_fast", True),
            ("B", "srap_predisposition", True),
            ("B", "srap_fast", True),
            ("A", "p_limit", False),
            ("B", "srap_fast", False),
        ]
        site, search = load_site(b.path), Search(plant=pv.name)
        (activation,) = activations_of(site, search, [pv.name], now_us())
        assert activation.reduction.released_us == to_us(datetime.fromisoformat(orders[3]["time"]))
        assert not pv.unit.coil[1]
        assert verify_journal(b.data).events >= orders[-1]["seq"]

        await a.stop()
        shutil.rmtree(a.data)
        a.launch()
        await a.stands_by()
        await until(lambda: read_series(a.data, pv.name, "p", at_us, at_us).value[0] == 41.5, 40)
        (copied,) = activations_of(load_site(a.path), search, [pv.name], now_us())
        assert copied.reduction.released_us == activation.reduction.released_us
        assert await a.events("order_received") == orders
        assert verify_journal(a.data).events >= orders[-1]["seq"]


async def test_etcd_is_reached_only_with_mutual_tls(tmp_path):
    authority = Authority(tmp_path)
    async with Etcd(tmp_path, 1, authority.issue("etcd")) as etcd:

        async def attempt(tls):
            client = Client(ClusterSettings(name="test", node="A", etcd=etcd.urls, tls=tls))
            try:
                async with asyncio.timeout(30):
                    return await client.txn({}, Put("key", b"value"), Get("key"))
            finally:
                client.close()

        ours = authority.issue("A")
        assert await attempt(ours) == {"key": b"value"}
        stranger = Authority(tmp_path / "other").issue("B")
        for tls, cause in (
            (ours.model_copy(update={"ca": stranger.ca}), "certificate"),
            (ours.model_copy(update={"peer_name": "elsewhere"}), "elsewhere"),
            (stranger.model_copy(update={"ca": ours.ca}), ""),
        ):
            with pytest.raises(NoAnswer, match=cause or None):
                await attempt(tls)
