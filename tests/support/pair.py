"""Two gateways in processes of their own, each reaching etcd through proxies."""

import asyncio
import subprocess
from contextlib import AsyncExitStack, suppress

from ccgd.errors import InputError
from tests.support.etcd import Etcd, Proxy
from tests.support.rig import Rig
from tests.support.tools import CCGD, HOST


class Node(Rig):
    def __init__(self, folder, name):
        (folder / name).mkdir()
        super().__init__(folder / name)
        self.name, self.proxies = name, []

    def launch(self):
        self.write()
        with self.log.open("ab") as log:
            self.process = subprocess.Popen([*CCGD, "run", self.path], stdout=log, stderr=log)

    async def cluster(self):
        with suppress(InputError):
            return await self.ask("pair", timeout_s=2)
        return None

    async def wait(self, condition, seconds=40):
        """Until its `cluster` status meets the condition."""
        async with asyncio.timeout(seconds):
            while not ((shown := await self.cluster()) and condition(shown)):
                assert self.process.poll() is None, self.log.read_text()
                await asyncio.sleep(0.02)

    async def serves(self):
        await self.wait(lambda it: it["state"] == "active")
        await self.connect()

    async def stands_by(self):
        """Up to date, with nothing of its own left to hand in."""
        await self.wait(lambda it: it["state"] == "standby" and it["ready"])

    def cut(self, *ways):
        for proxy in self.proxies:
            proxy.cut(*filter(None, [ways]))

    def heal(self):
        for proxy in self.proxies:
            proxy.heal()


class Pair:
    """Add plants to `a`, and start: `b` gets the same site, with listeners of its own."""

    def __init__(self, folder, members=3):
        self.etcd = Etcd(folder, members)
        self.a, self.b = self.nodes = [Node(folder, name) for name in "AB"]
        self.stack = AsyncExitStack()

    async def __aenter__(self):
        for each in (self.etcd, *self.nodes):
            await self.stack.enter_async_context(each)
        return self

    async def __aexit__(self, *_):
        await self.stack.aclose()

    async def configure(self, proxied=True, **keys):
        self.b.site = self.a.site | {"centres": self.b.site["centres"]}
        for node in self.nodes:
            for port in self.etcd.ports if proxied else ():
                node.proxies.append(await self.stack.enter_async_context(Proxy(port)))
            urls = [f"http://{HOST}:{proxy.port}" for proxy in node.proxies] or self.etcd.urls
            node.site["cluster"] = {"name": "test", "node": node.name, "etcd": urls, **keys}

    async def start(self):
        self.a.launch()
        await self.a.serves()
        self.b.launch()
        await self.b.stands_by()

    def other(self, node):
        return self.b if node is self.a else self.a
