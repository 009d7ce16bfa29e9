"""The operator's part in the SRAD signal test."""

import asyncio

from ccgd.gateway.qualification.plan import plants_of, subject_of
from ccgd.gateway.qualification.rehearsal.people import People
from ccgd.signals import Signal

_STANDS_S = 2.0


async def play_srad(people: People) -> None:
    fault, last = people.plan.fault, plants_of(subject_of(people.site, people.plan.subject))[-1]
    centre = people.centres[-1] if fault == "wrong-role" else None
    await asyncio.sleep(_STANDS_S / 2)
    if fault == "lost-signal":
        people.fleet.set_faults(last, silent=True)
        await people.operator.wait_for(last, Signal.LINK, 0, timeout_s=30)
        people.fleet.set_faults(last, silent=False)
        await people.operator.wait_for(last, Signal.LINK, 1, timeout_s=30)
    for value in (1, 0):
        await people.order(Signal.SRAD, value, centre)
        seen = await people.sees_echo(Signal.SRAD, value)
        await people.call(f"acknowledgement_{value}", problem=not seen)
        await asyncio.sleep(_STANDS_S * value)
    await people.call("call_end")
