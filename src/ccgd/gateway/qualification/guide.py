"""Follows a test on a running gateway. It gives no order: it sets test mode and takes notes."""

import asyncio
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

from ccgd.errors import InputError
from ccgd.gateway import control
from ccgd.gateway.qualification.beginning import note
from ccgd.gateway.qualification.judging.facts import Facts
from ccgd.gateway.qualification.judging.steps import Step, current, settled
from ccgd.gateway.qualification.judging.verdict import judge
from ccgd.gateway.qualification.plan import Plan, Topic, plants_of, subject_of
from ccgd.gateway.qualification.progress import Progress
from ccgd.gateway.qualification.records import Recorded, TestReader
from ccgd.gateway.qualification.screen import Screen
from ccgd.gateway.site.model import Site
from ccgd.signals import ACTIVATIONS, Signal
from ccgd.tables.times import MINUTE_US
from ccgd.utc import now_us
from ccgd.verdict import Verdict
from ccgd.words import Phrase, sentences

_ANSWER_S = 4.0
"""A gateway that hangs must not keep the console from hearing of the test."""
_LONGEST_REMARK = 300
_RETRY_S = 5.0
"""Each attempt at test mode is journalled, so a refusal is not met with a flood of them."""
_EXPIRY_WARNING_US = 10 * MINUTE_US


async def confirm_call(
    site: Site, plan: Plan, step: Step, by: str, remark: str | None, problem: bool
) -> None:
    if remark and len(remark) > _LONGEST_REMARK:
        raise InputError(Phrase("qualify.long_remark", most=_LONGEST_REMARK))
    await note(site, plan, Topic.CALL, by, step=step.key, remark=remark, problem=problem)


class Guide:
    def __init__(
        self,
        site: Site,
        test: Recorded,
        by: str,
        minutes: float,
        screen: Screen,
        progress: Progress,
    ) -> None:
        self.plan, self.by = test.plan, by
        self.steps: Sequence[Step] = ()
        self.how_to_confirm: Phrase | None = None
        self.supplement: Callable[[Facts], Facts] = lambda facts: facts
        """Adds what neither the journal nor the history has."""
        self._reader = TestReader(site, test)
        self.site, self._minutes, self._screen = self._reader.site, minutes, screen
        self._progress = progress
        subject = subject_of(self.site, self.plan.subject)
        self._plants = plants_of(subject) if self.plan.uses_test_mode else ()
        # Once in each run, so that whoever ends test mode, or lets it expire, is not overruled.
        self._to_protect = set(self._plants)
        self._refusal: Phrase | None = None
        self._retry_s = 0.0

    async def follow(self, period_s: float) -> Facts:
        """Until the test is over. If that is cut short, it can be taken up again."""
        try:
            while not (facts := await self._look()).closed:
                await asyncio.sleep(period_s)
        except BaseException:
            self._progress.write("interrupted", self.steps)
            await self._leave_test_mode(for_good=False)
            raise
        await self._leave_test_mode(for_good=True)
        return facts

    async def finish(self) -> None:
        """End the test as it stands."""
        await self._leave_test_mode(for_good=True)
        await note(self.site, self.plan, Topic.ENDED, self.by)

    async def _ask(self, op: str, **arguments: Any) -> Any:
        return await control.ask(self.site.data, op, _ANSWER_S, **arguments)

    async def _look(self) -> Facts:
        until_us, trouble = now_us(), None
        try:
            await self._ask("flush")
        except control.NotRunning:
            trouble = Phrase("gateway_away")
        facts, steps = await asyncio.to_thread(self._judge, until_us)
        if not self.steps and not self.plan.rehearsal:
            self._screen.checklist(steps)
        self.steps = steps
        if time.monotonic() < self._retry_s:
            trouble = trouble or self._refusal
        if not (trouble or facts.closed):
            try:
                trouble = await self._act(steps)
            except InputError as error:
                trouble = self._refusal = Phrase("gateway_refuses", reason=error)
                self._retry_s = time.monotonic() + _RETRY_S
        step = current(steps)
        prompt = sentences(trouble, step.prompt) if step else trouble
        self._progress.write("running", steps, prompt)
        if step and step.due:
            prompt = sentences(prompt, self.how_to_confirm)
        self._screen.advance(steps, None if self.plan.rehearsal else prompt)
        return facts

    def _judge(self, until_us: int) -> tuple[Facts, list[Step]]:
        facts = self.supplement(self._reader.facts(until_us))
        return facts, judge(facts, self.plan)

    async def _act(self, steps: Sequence[Step]) -> Phrase | None:
        """Returns what the engineer must know before anything else."""
        if settled(steps):
            await note(self.site, self.plan, Topic.ENDED, self.by)
            return None
        ending = next(step for step in steps if step.key == "call_end").state is not Verdict.WAITING
        troubles = []
        for name in self._plants:
            plant = await self._ask("plant", name=name)
            troubles.append(await (self._release(plant) if ending else self._protect(plant)))
        return sentences(*troubles) if any(troubles) else None

    async def _protect(self, plant: dict[str, Any]) -> Phrase | None:
        name, test_mode = plant["name"], plant["test_mode"]
        if name in self._to_protect and plant["up"] and not plant["activations"]:
            await control.ask(
                self.site.data, "test_mode", plant=name, by=self.by, minutes=self._minutes
            )
            self._to_protect.remove(name)
        elif test_mode is None and (name not in self._to_protect or plant["activations"]):
            return Phrase("unprotected", plant=name)
        elif test_mode and test_mode["until_us"] - now_us() < _EXPIRY_WARNING_US:
            return Phrase("expiring", plant=name, at_us=test_mode["until_us"])
        return None

    async def _release(self, plant: dict[str, Any]) -> Phrase | None:
        if plant["test_mode"] and _is_activated(plant):
            return Phrase("release_first", plant=plant["name"])
        if plant["test_mode"]:
            await self._end_test_mode(plant["name"])
        return None

    async def _end_test_mode(self, name: str) -> None:
        """The gateway refuses if an activation has come since we looked, and awaits the plant."""
        await control.ask(
            self.site.data, "end_test_mode", plant=name, by=self.by, unless_activated=True
        )

    async def _leave_test_mode(self, for_good: bool) -> None:
        for name in self._plants:
            try:
                told = await self._leave(name, for_good)
            except control.NotRunning:
                told = Phrase("test_mode_unknown", plant=name)
            except InputError as error:
                told = Phrase("test_mode_not_ended", reason=error)
            # The terminal may be gone, and the other plants must still be seen to.
            with suppress(OSError):
                if told:
                    self._screen.warn(told)

    async def _leave(self, name: str, for_good: bool) -> Phrase | None:
        """Ending it under an activation cuts production, and so may a predisposed plant's next."""
        plant = await self._ask("plant", name=name)
        if not plant["test_mode"]:
            return None
        predisposed = plant["orders"].get(Signal.SRAP_PREDISPOSITION, {}).get("value")
        if _is_activated(plant) or (predisposed and not for_good):
            why = "kept_activated" if _is_activated(plant) else "kept_predisposed"
            return Phrase(why, plant=name, at_us=plant["test_mode"]["until_us"])
        await self._end_test_mode(name)
        return Phrase("left_test_mode", plant=name)


def _is_activated(plant: dict[str, Any]) -> bool:
    """Also while a release has yet to reach the plant, which would act on what it still holds."""
    undelivered = (
        order["state"] in ("pending", "overdue")
        for signal, order in plant["orders"].items()
        if signal in ACTIVATIONS
    )
    return bool(plant["activations"]) or any(undelivered)
