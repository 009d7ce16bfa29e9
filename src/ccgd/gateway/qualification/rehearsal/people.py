"""The simulated operator and engineer, who follow the guide as real ones would."""

import asyncio
from collections.abc import Callable
from contextlib import suppress

from ccgd.gateway.qualification.guide import Guide, confirm_call
from ccgd.gateway.qualification.judging.steps import Step
from ccgd.gateway.sandbox.running import Sandbox
from ccgd.gateway.site.signals import ECHO_SUFFIX
from ccgd.signals import Signal
from ccgd.verdict import Verdict

_PATIENCE_S = 15.0
_LOOK_S = 0.01
SIGNAL_S = 3.0
"""How long the operator looks for a signal before saying that it has not come."""


class People:
    def __init__(self, simulated: Sandbox, guide: Guide) -> None:
        self.site, self.fleet, self.operator = simulated
        self.plan, self.guide = guide.plan, guide
        self.centres = [centre.name for centre in self.site.centres]

    def step(self, key: str) -> Step | None:
        return next((step for step in self.guide.steps if step.key == key), None)

    async def until(self, holds: Callable[[], object], timeout_s: float = _PATIENCE_S) -> None:
        """Gives up in silence: the steps will say what did not happen."""
        with suppress(TimeoutError):
            async with asyncio.timeout(timeout_s):
                while not holds():
                    await asyncio.sleep(_LOOK_S)

    async def decided(self, key: str, timeout_s: float = _PATIENCE_S) -> None:
        await self.until(
            lambda: (s := self.step(key)) and s.state is not Verdict.WAITING, timeout_s
        )

    async def call(self, key: str, problem: bool = False) -> None:
        """Makes it once it is due. One that is skipped never will be."""
        await self.until(
            lambda: (s := self.step(key)) and (s.due or s.state is not Verdict.WAITING)
        )
        if (step := self.step(key)) and step.due:
            await confirm_call(self.site, self.plan, step, self.plan.by, None, problem)
            await self.decided(key)

    async def order(self, signal: Signal, value: float, centre: str | None = None) -> None:
        await self.operator.send(self.plan.subject, signal, value, centre)

    async def sees_echo(self, signal: Signal, value: float) -> bool:
        echo = signal + ECHO_SUFFIX
        return bool(await self.operator.wait_for(self.plan.subject, echo, value, None, SIGNAL_S))

    async def finish(self) -> None:
        """The guide ends a complete test by itself. This ends one that cannot be completed."""
        await asyncio.sleep(1)
        await self.guide.finish()
