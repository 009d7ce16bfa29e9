"""A limit that reads back right is not delivered while a timer of the device would undo it."""

import pytest

from tests.support.rig import LIMIT, Rig
from tests.support.simulated import awkward_plant
from tests.support.tools import until


@pytest.mark.parametrize("fixed", [False, True])
async def test_a_revert_time_that_cannot_be_cleared_is_alarmed(tmp_path, fixed):
    habits = {"modbus": {"sunspec": {"revert_s": 60, "fixed_timers": fixed}}}
    async with (
        awkward_plant("sunspec", {"read_back_s": 0.05}, habits) as (site, fleet),
        Rig(tmp_path) as rig,
    ):
        entry = site.plants[0].model_dump(mode="json", exclude_defaults=True)
        rig.site |= {"plants": [entry | {"services": ["limit"]}], "rules": {"forwarding_s": 1}}
        await rig.start()
        assert await rig.main.order(1000 + LIMIT, 10.0) is not fixed
        await until(lambda: any(line.value == pytest.approx(10) for line in fleet.recorder))
        assert ("order_overdue:PV" in await rig.alarms()) is fixed
        assert ("confirmed" in await rig.story("p_limit", 10)) is not fixed
