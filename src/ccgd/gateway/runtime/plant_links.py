"""The links to the plants: effects go down them, and what they report becomes messages."""

import asyncio
from functools import partial

from ccgd.adapters.frames import FrameLog
from ccgd.adapters.iec104.client import Stations
from ccgd.adapters.iec104.settings import Iec104Plant, Iec104Signal
from ccgd.adapters.link_tasks import LinkTasks
from ccgd.adapters.modbus.client import Buses
from ccgd.adapters.modbus.settings import Register
from ccgd.adapters.vocabulary import Failure, PlantLink, ReadBack, Reading
from ccgd.gateway.core import effects as fx
from ccgd.gateway.core import messages as m
from ccgd.gateway.runtime.shell import Shell
from ccgd.gateway.site.profiles import own_kinds, plant_signals
from ccgd.reason import Reason
from ccgd.signals import Signal


class Handler:
    """One link's `PlantHandler`."""

    link: PlantLink

    def __init__(self, shell: Shell, link_id: int, answering: set[int]) -> None:
        self._shell, self._answering = shell, answering
        self.frames = FrameLog()
        self._send, self._id = shell.send, link_id

    def measured(self, signal: Signal, reading: Reading) -> None:
        self._send(m.Measured(self._id, signal, reading))

    def observed(self, name: str, reading: Reading, past: bool = False) -> None:
        self._send(m.Observed(self._id, name, reading, past))

    def link_changed(self, up: bool, detail: Reason) -> None:
        (self._answering.add if up else self._answering.discard)(self._id)
        self._send(m.LinkChanged(self._id, up, detail))

    def restarted(self) -> None:
        self._send(m.Restarted(self._id))

    def surveyed(self, values: ReadBack) -> None:
        self._send(m.Read(self._id, values, survey=True))

    def read_back(self, values: ReadBack) -> None:
        self._send(m.Read(self._id, values))

    def may_repeat(self, signal: Signal) -> bool:
        return self._shell.may_repeat(self._id, signal)

    def forgot(self, signal: Signal, reason: Reason) -> None:
        self._send(m.Forgot(self._id, signal, reason))

    def echoed(self, signal: Signal, reading: Reading) -> None:
        self._send(m.Echoed(self._id, signal, reading))

    def write(self, write: fx.Write) -> None:
        done, sent = partial(self._written, write.signal), partial(self._sent, write.signal)
        self.link.write(write.signal, write.value, done, write.urgent, sent)

    def operate(self, command: fx.Operate) -> None:
        def done(failure: Failure | None) -> None:
            self._send(m.Operated(self._id, failure))

        sent = partial(self._send, m.OwnSent(self._id))
        self.link.operate(command.name, command.value, done, sent)

    def _sent(self, signal: Signal) -> None:
        self._send(m.Sent(self._id, signal))

    def _written(self, signal: Signal, failure: Failure | None) -> None:
        self._send(m.Written(self._id, signal, failure))


class PlantLinks:
    def __init__(self, shell: Shell, tasks: asyncio.TaskGroup) -> None:
        self.handlers: dict[int, Handler] = {}
        self.answering: set[int] = set()
        self._shell = shell
        link_tasks = LinkTasks(shell.background, partial(shell.fault, "a plant's link"))
        self._buses, self._stations = Buses(link_tasks), Stations(link_tasks)
        tasks.create_task(self._run(link_tasks))
        shell.on(fx.Connect, self._connect)
        shell.on(fx.Disconnect, self._disconnect)
        shell.on(fx.Write, lambda it: self.handlers[it.link].write(it))
        shell.on(fx.Operate, lambda it: self.handlers[it.link].operate(it))
        shell.on(fx.Withdraw, lambda it: self.handlers[it.link].link.withdraw(it.signal))
        shell.on(fx.Check, lambda it: self.handlers[it.link].link.check())
        shell.on(fx.Poll, lambda it: self.handlers[it.link].link.poll())
        shell.on(fx.Hurry, lambda it: self.handlers[it.link].link.hurry())

    def misfit(self, address: int, value: float) -> Reason | None:
        """What a plant's link has against a command. It may know scales that the site does not."""
        found = self._shell.core.link_for(address)
        return self.handlers[found[0]].link.misfit(found[1], value) if found else None

    def _connect(self, connect: fx.Connect) -> None:
        plant, settings = connect.plant, connect.plant.link
        handler = self.handlers[connect.link] = Handler(self._shell, connect.link, self.answering)
        signals, own = plant_signals(connect.site, plant), own_kinds(connect.site, plant)
        if isinstance(settings, Iec104Plant):
            points = {name: s for name, s in signals.items() if isinstance(s, Iec104Signal)}
            handler.link = self._stations.link(settings, points, handler, handler.frames, own)
        else:
            registers: dict[str, Register] = {
                name: s for name, s in signals.items() if isinstance(s, Register)
            }
            handler.link = self._buses.link(
                settings, registers, handler, handler.frames, plant.max_power_mw, own
            )
        handler.link.open()

    def _disconnect(self, disconnect: fx.Disconnect) -> None:
        self.answering.discard(disconnect.link)
        self.handlers.pop(disconnect.link).link.close()

    async def _run(self, tasks: LinkTasks) -> None:
        try:
            await tasks.run()
        finally:
            for handler in self.handlers.values():
                handler.link.close()
