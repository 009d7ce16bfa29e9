"""The operator's part in the SRAD signal test."""

import asyncio

from ccgd.gateway.qualification.plan import plants_of, subject_of
from ccgd.gateway.qualification.rehearsal.cast import Cast
from ccgd.signals import Signal

_STANDS_S = 2.0


async def play_srad(cast: Cast) -> None:
    fault, last = cast.plan.fault, plants_of(subject_of(cast.site, cast.plan.subject))[-1]
    centre = cast.centres[-1] if fault == "wrong-role" else None
    await asyncio.sleep(_STANDS_S / 2)
    if fault == "lost-signal":
        cast.fleet.set_faults(last, silent=True)
        await cast.operator.wait_for(last, Signal.LINK, 0, timeout_s=30)
        cast.fleet.set_faults(last, silent=False)
        await cast.operator.wait_for(last, Signal.LINK, 1, timeout_s=30)
    for value in (1, 0):
        await cast.order(Signal.SRAD, value, centre)
        seen = await cast.sees_echo(Signal.SRAD, value)
        await cast.call(f"acknowledgement_{value}", problem=not seen)
        await asyncio.sleep(_STANDS_S * value)
    await cast.call("call_end")
