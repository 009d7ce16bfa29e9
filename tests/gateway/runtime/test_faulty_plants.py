"""Plants that turn down, lose or ignore what they are told."""

from ccgd.adapters.vocabulary import NOT_TOPICAL
from tests.support.iec104 import ACT_CON, NEGATIVE
from tests.support.rig import ECHO, FAST, LIMIT, PREDISPOSITION, PROFILES, Q_SETPOINT
from tests.support.tools import until


async def test_a_plant_that_restarts_and_refuses_its_activation_is_not_shown_as_holding_it(rig):
    pv = await rig.plant()
    await rig.start()
    await rig.activate(pv)
    await pv.stop()
    pv.unit.forget()
    pv.unit.exceptions["coil", 1] = 4
    await pv.start()
    await rig.alarm(f"order_overdue:{pv.name}")
    await rig.main.sees(pv.base + FAST + ECHO, 1, NOT_TOPICAL)
    assert await rig.state(pv, "srap_fast") == "pending"
    await pv.stop()
    pv.unit.exceptions.clear()
    await pv.start()
    await rig.main.sees(pv.base + FAST + ECHO, 1)
    await rig.alarm(f"order_overdue:{pv.name}", stands=False)


async def test_an_activation_does_not_wait_out_an_unanswered_limit(rig):
    rig.site["profiles"]["rtu"] = {"p_limit": PROFILES["rtu"]["p_limit"]}
    pv = await rig.plant("rtu", link={"command_timeout_s": 60})
    pv.on_command = lambda item: item.value == 30 or pv.confirm(item)
    await rig.start()
    await rig.main.accepts(pv.base + LIMIT, 30.0)
    await until(lambda: pv.commands)
    await rig.activate(pv)
    assert pv.last(20) == 0


async def test_a_predisposition_is_withdrawn_only_after_its_activation_has_landed(rig):
    pv = await rig.plant("rtu")
    pv.stop()

    def needs_predisposition(item):
        if item.address == 11 and not pv.last(10):
            pv.reply(item, ACT_CON | NEGATIVE)
        else:
            pv.confirm(item)

    pv.on_command = needs_predisposition
    await rig.start()
    for offset, value in ((PREDISPOSITION, True), (FAST, True), (PREDISPOSITION, False)):
        assert await rig.main.accepts(pv.base + offset, value)
    await pv.start()
    await until(lambda: pv.last(10) == 0)
    assert [(item.address, item.value) for item in pv.commands] == [(10, 1), (11, 1), (10, 0)]


async def test_an_acknowledged_alarm_does_not_hide_a_missed_activation(rig):
    pv = await rig.plant()
    rig.site["rules"] = {"forwarding_s": 0.5}
    pv.unit.exceptions["holding", 6] = pv.unit.exceptions["coil", 1] = 4
    await rig.start()
    assert not await rig.main.order(pv.base + Q_SETPOINT, 1.0)
    name = f"order_overdue:{pv.name}"
    await rig.ask("acknowledge", by="Operador", alarms=[name])
    await rig.main.order(pv.base + PREDISPOSITION, True)
    assert not await rig.main.order(pv.base + FAST, True)
    alarm = await rig.alarm(name)
    assert alarm["acknowledged_by"] is None and "srap_fast" in alarm["message"]
