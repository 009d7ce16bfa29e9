"""The steps of a test, and how they add up to a verdict."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from ccgd.verdict import Verdict, worst
from ccgd.words import Phrase


@dataclass(frozen=True)
class Step:
    key: str
    title: Phrase
    state: Verdict = Verdict.WAITING
    time_us: int | None = None
    detail: Phrase | None = None
    prompt: Phrase | None = None
    """What to do or expect while it waits."""
    due: bool = False
    """It is a phone call that should be made now."""

    def found(self, state: Verdict, time_us: int | None, detail: Phrase | None = None) -> "Step":
        return replace(self, state=state, time_us=time_us, detail=detail, due=False)

    def skipped(self, why: str = "skipped_by_choice") -> "Step":
        return self.found(Verdict.SKIPPED, None, Phrase(why))


def awaited(key: str, phrase: str | None = None, **values: object) -> Step:
    """A step that has not happened, worded by the phrases `step_NAME` and `prompt_NAME`."""
    name = phrase or key
    return Step(key, Phrase(f"step_{name}", **values), prompt=Phrase(f"prompt_{name}", **values))


def worst_step(attempts: Sequence[Step]) -> Step:
    """A later attempt does not wipe out an earlier one."""
    state = worst(attempt.state for attempt in attempts)
    return next(attempt for attempt in attempts if attempt.state is state)


def settled(steps: Iterable[Step]) -> bool:
    return all(step.state is not Verdict.WAITING for step in steps)


def closed(steps: Iterable[Step]) -> list[Step]:
    """Once the test is over, what never happened is not shown."""
    return [
        step.found(Verdict.NOT_SHOWN, step.time_us, step.detail or Phrase("never_happened"))
        if step.state is Verdict.WAITING
        else step
        for step in steps
    ]


def current(steps: Sequence[Step]) -> Step | None:
    """A call that is due, or else the first step that is still awaited."""
    waiting = [step for step in steps if step.state is Verdict.WAITING]
    return next((step for step in waiting if step.due), next(iter(waiting), None))
