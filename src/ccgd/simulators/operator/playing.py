"""Plays a list of timed orders."""

import asyncio
import time
from collections.abc import Callable, Sequence
from typing import NamedTuple

from ccgd.signals import Signal
from ccgd.simulators.operator.centres import Operator
from ccgd.simulators.operator.specs import Order


class TimedOrder(NamedTuple):
    after_s: float
    target: str | None
    signal: str
    value: float
    centre: str | None = None
    """None for the one that the gateway follows when the time comes."""


async def play(
    operator: Operator,
    script: Sequence[TimedOrder],
    tell: Callable[[Order], None],
    speed: float = 1,
) -> list[Order]:
    """Send each order at its time, and tell of it as it ends. A slow plant holds up no other."""

    async def see_out(order: Order) -> None:
        tell(await operator.finish(order))

    orders = []
    start_s = time.monotonic()
    async with asyncio.TaskGroup() as group:
        for after_s, target, signal, value, centre in script:
            await asyncio.sleep(start_s + after_s / speed - time.monotonic())
            orders.append(await operator.begin(target, signal, value, centre))
            ending = group.create_task(see_out(orders[-1]))
            if signal == Signal.ROLE_CLAIM:
                # It decides which centre sends the next order, and the following signal may come
                # after its termination. An interrogation's end comes after both.
                await ending
                for each in operator.spec.centres:
                    await operator.interrogate(each.name)
    return orders
