"""The steps of a test, and how they add up to a verdict."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum

from ccgd.gateway.qualification.wording import Text


class State(StrEnum):
    WAITING = "waiting"
    PASS = "pass"
    FAIL = "fail"
    NOT_SHOWN = "not_shown"
    SKIPPED = "skipped"

    @property
    def text(self) -> Text:
        return Text(f"state_{self}")


@dataclass(frozen=True)
class Step:
    key: str
    title: Text
    state: State = State.WAITING
    time_us: int | None = None
    detail: Text | None = None
    prompt: Text | None = None
    """What to do or expect while it waits."""
    due: bool = False
    """It is a phone call that should be made now."""

    def found(self, state: State, time_us: int | None, detail: Text | None = None) -> "Step":
        return replace(self, state=state, time_us=time_us, detail=detail, due=False)

    def skipped(self, why: str = "skipped_by_choice") -> "Step":
        return self.found(State.SKIPPED, None, Text(why))


def awaited(key: str, phrase: str | None = None, **values: object) -> Step:
    """A step that has not happened, worded by the phrases `step_NAME` and `prompt_NAME`."""
    name = phrase or key
    return Step(key, Text(f"step_{name}", **values), prompt=Text(f"prompt_{name}", **values))


def worst(states: Iterable[State]) -> State:
    """With nothing judged, nothing is shown."""
    found = set(states)
    ranking = (State.FAIL, State.WAITING, State.NOT_SHOWN, State.PASS)
    return next((state for state in ranking if state in found), State.NOT_SHOWN)


def worst_step(attempts: Sequence[Step]) -> Step:
    """A later attempt does not wipe out an earlier one."""
    state = worst(attempt.state for attempt in attempts)
    return next(attempt for attempt in attempts if attempt.state is state)


def settled(steps: Iterable[Step]) -> bool:
    return all(step.state is not State.WAITING for step in steps)


def closed(steps: Iterable[Step]) -> list[Step]:
    """Once the test is over, what never happened is not shown."""
    return [
        step.found(State.NOT_SHOWN, step.time_us, step.detail or Text("never_happened"))
        if step.state is State.WAITING
        else step
        for step in steps
    ]


def current(steps: Sequence[Step]) -> Step | None:
    """A call that is due, or else the first step that is still awaited."""
    waiting = [step for step in steps if step.state is State.WAITING]
    return next((step for step in waiting if step.due), next(iter(waiting), None))
