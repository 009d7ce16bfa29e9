"""The runtime's parts, joined."""

import asyncio
from dataclasses import dataclass

from ccgd.gateway.runtime.centres import Centres
from ccgd.gateway.runtime.core import Core
from ccgd.gateway.runtime.desk import Desk
from ccgd.gateway.runtime.fixed import FixedSetpoints
from ccgd.gateway.runtime.fleet import Fleet
from ccgd.gateway.runtime.testing import Testing
from ccgd.utc import now_us


@dataclass(frozen=True, slots=True)
class Parts:
    core: Core
    fleet: Fleet
    desk: Desk
    testing: Testing
    fixed: FixedSetpoints
    centres: Centres
    started_us: int

    @classmethod
    def build(cls, core: Core, tasks: asyncio.TaskGroup, speed: float) -> "Parts":
        fleet = Fleet(core, tasks, speed)
        desk = Desk(core, fleet)
        testing = Testing(core, fleet, desk)
        fixed = FixedSetpoints(core, fleet, desk)
        return cls(core, fleet, desk, testing, fixed, Centres(core, desk, testing, tasks), now_us())
