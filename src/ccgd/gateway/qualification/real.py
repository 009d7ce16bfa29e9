"""A real test: beginning or resuming it, confirming calls, ending it, and re-issuing evidence."""

import asyncio
import os
import shlex
import sys
import termios
from collections.abc import Collection
from contextlib import suppress
from pathlib import Path

from ccgd.errors import InputError
from ccgd.gateway import control
from ccgd.gateway.qualification import beginning
from ccgd.gateway.qualification.bastidor import PlantRecord
from ccgd.gateway.qualification.concluding import conclude
from ccgd.gateway.qualification.evidence.issuing import prepare
from ccgd.gateway.qualification.guide import Guide, confirm_call
from ccgd.gateway.qualification.judging.facts import Clock, Facts
from ccgd.gateway.qualification.judging.steps import Step, current
from ccgd.gateway.qualification.judging.verdict import judge
from ccgd.gateway.qualification.plan import Plan, Topic, names_of, subject_of
from ccgd.gateway.qualification.progress import BeingGuided, Progress
from ccgd.gateway.qualification.readiness import site_warnings
from ccgd.gateway.qualification.records import (
    Recorded,
    TestReader,
    choose_test,
    flushed_until_us,
    recorded_tests,
)
from ccgd.gateway.qualification.screen import Screen
from ccgd.gateway.site.model import Site
from ccgd.simulators.tasks import in_background
from ccgd.verdict import Verdict
from ccgd.words import Phrase

_LOOK_S = {"srap": 0.5, "srad": 0.5, "voltage": 2.0}
_YES, _NO, _END = ("ok", "si", "sí", "yes"), ("no",), ("fin", "end")


async def guide_test(site: Site, plan: Plan, minutes: float, out: Path, screen: Screen) -> Verdict:
    """Takes up the subject's unfinished test, if it has one."""
    status = await control.ask(site.data, "status", plants=False)
    prepare(out)
    test = _unfinished(site, plan)
    resumed = test is not None
    for warning in site_warnings(site, test.plan if test else plan):
        screen.warn(warning)
    clock = Clock(status["clock"]["source"], status["clock"]["error_ms"])
    if not Facts(site, (), 0, 0).trusts(clock):
        screen.warn(Phrase("warn_clock", clock=clock.text))
    test = test or await beginning.begin(site, plan)
    progress = Progress(site.data, test.plan)
    with progress.held():
        if resumed:
            await beginning.note(site, test.plan, Topic.RESUMED, plan.by)
        screen.say(Phrase("resuming" if resumed else "beginning", test=test.plan.test))
        guide = Guide(site, test, plan.by, minutes, screen, progress)
        guide.how_to_confirm = Phrase("confirm_here" if sys.stdin.isatty() else "confirm_elsewhere")
        async with in_background(*([_listen(guide, screen)] if sys.stdin.isatty() else [])):
            facts = await guide.follow(_LOOK_S[plan.service])
        await flushed_until_us(site.data, sign=True)
        verdict = conclude(facts, test.plan, out, screen, progress)
    if plan.service == "srap":
        screen.say(Phrase("next_the_bastidor"))
        # Never wrapped, so that it can be copied.
        print(" ", Phrase("to_add_the_bastidor", test=test.plan.test).say(screen.language))
        screen.say(Phrase("participation.enter_when_told"))
        command = Phrase("participation.to_qualify", plant=shlex.quote(plan.subject))
        print(" ", command.say(screen.language))
    return verdict


def _unfinished(site: Site, plan: Plan) -> Recorded | None:
    names = names_of(subject_of(site, plan.subject))
    for test in recorded_tests(site.data):
        old = test.plan
        if test.ended_us is not None or old.subject not in names:
            continue
        changed = (plan.skip and plan.skip != old.skip) or plan.real_reduction > old.real_reduction
        if (old.service, old.subject) != (plan.service, plan.subject) or changed:
            raise InputError(Phrase("qualify.unfinished", test=old.test))
        return test
    return None


async def _listen(guide: Guide, screen: Screen) -> None:
    """An answer counts only for the call that was on the screen when it was typed."""
    loop, keyboard = asyncio.get_running_loop(), sys.stdin.fileno()
    answers: asyncio.Queue[tuple[str, Step | None]] = asyncio.Queue()

    def read() -> None:
        typed = b""
        with suppress(OSError):
            typed = os.read(keyboard, 4096)
        if not typed:
            loop.remove_reader(keyboard)
        answers.put_nowait((typed.decode(errors="replace"), current(guide.steps)))

    termios.tcflush(keyboard, termios.TCIFLUSH)
    loop.add_reader(keyboard, read)
    answered: set[str] = set()
    try:
        while True:
            try:
                await _answer(guide, screen, *await answers.get(), answered)
            except InputError as error:
                screen.warn(Phrase("gateway_refuses", reason=error))
    finally:
        loop.remove_reader(keyboard)


async def _answer(
    guide: Guide, screen: Screen, typed: str, step: Step | None, answered: set[str]
) -> None:
    word, _, remark = typed.strip().partition(" ")
    word = word.casefold().rstrip(",.:")
    if word in _END and not remark:
        await guide.finish()
    elif word not in (*_YES, *_NO):
        screen.say(Phrase("keys"))
    elif step and step.due and step.key not in answered:
        await confirm_call(guide.site, guide.plan, step, guide.by, remark or None, word in _NO)
        answered.add(step.key)
    else:
        screen.say(Phrase("no_call_due"))


async def confirm(
    site: Site, name: str | None, key: str | None, by: str, remark: str | None, problem: bool
) -> Step:
    """Journal the call that is due. With `key`, only if it is that one."""
    await control.ask(site.data, "status", plants=False)
    test = choose_test(site.data, name, ended=False)
    facts = TestReader(site, test).facts(await flushed_until_us(site.data))
    steps = judge(facts, test.plan)
    due = [step for step in steps if step.due]
    chosen = next((step for step in due if key in (None, step.key)), None)
    if chosen is None:
        raise InputError(_nothing_due(key, [step.key for step in due], current(steps)))
    await confirm_call(site, test.plan, chosen, by, remark, problem)
    return chosen


def _nothing_due(key: str | None, due: Collection[str], awaited: Step | None) -> Phrase:
    if due:
        return Phrase("qualify.call_not_due", key=key, due=tuple(due))
    return (
        Phrase("qualify.no_call_yet", step=awaited.title) if awaited else Phrase("qualify.no_call")
    )


async def finish(
    site: Site, name: str | None, by: str, out: Path, screen: Screen
) -> Verdict | None:
    """None where another command is following the test, and will itself write the evidence."""
    await control.ask(site.data, "status", plants=False)
    test = choose_test(site.data, name, ended=False)
    progress = Progress(site.data, test.plan)
    guide = Guide(site, test, by, 0, screen, progress)
    try:
        with progress.held():
            prepare(out)
            await guide.finish()
            facts = TestReader(site, test).facts(await flushed_until_us(site.data, sign=True))
            return conclude(facts, test.plan, out, screen, progress)
    except BeingGuided:
        await guide.finish()
        screen.say(Phrase("finished_elsewhere", test=test.plan.test))
        return None


async def reissue(
    site: Site, name: str | None, record: PlantRecord, out: Path, screen: Screen
) -> Verdict:
    until_us = await flushed_until_us(site.data, sign=True)
    test = choose_test(site.data, name, ended=True)
    if record.path and test.plan.service != "srap":
        raise InputError(Phrase("qualify.only_srap", test=test.plan.test))
    facts = record.added_to(TestReader(site, test).facts(until_us), test.plan.subject)
    if facts.bastidor:
        screen.say(facts.bastidor.about)
    progress = Progress(site.data, test.plan)
    with progress.held():
        return conclude(facts, test.plan, out, screen, progress, record.path)
