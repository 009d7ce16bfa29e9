"""Orders as points, on a fake clock, with plants that obey at once."""

from random import Random

import pytest

from ccgd.gateway import events as ev
from ccgd.gateway.core import effects as fx
from ccgd.gateway.core import messages as m
from ccgd.gateway.core.centre_points import GRACE_S
from ccgd.gateway.core.machine import OrderCore
from ccgd.gateway.site.model import Centre, Site
from ccgd.gateway.site.points import site_points
from ccgd.reason import Verbatim
from ccgd.signals import Signal
from tests.simulation.process import Disk
from tests.support.iccp import LINK
from tests.support.rig import PROFILES

MAIN, BACKUP = "MAIN", "BACKUP"
ADDRESSES = {"claim": 1, "armed": 1010, "fast": 1011, "slow": 1013, "test": 1019, "limit": 1020}
ADDRESSES |= {"reset": 1041, "srad": 9040, "group_armed": 8010, "group_fast": 8011}
ARMED, FAST, LIMIT = Signal.SRAP_PREDISPOSITION, Signal.SRAP_FAST, Signal.P_LIMIT
STALE = "stale_off:PV"


def site(name="PV"):
    def plant(name, profile, base, services):
        link = {"host": "127.0.0.1", "port": base, "profile": profile}
        keys = {"max_power_mw": 50, "base_address": base, "services": services}
        return {"name": name, "modbus": link, **keys}

    reset = {"table": "coil", "address": 9, "type": "bool"}
    unit = {"name": "UP", "base_address": 9000, "srad": {"assigned_mw": 5}, "plants": ["LOAD"]}
    return Site.model_validate(
        {
            "name": "Test",
            "station": {"role": {"claim": 1, "following": 2}, "bastidor": True},
            "centres": [
                {"name": each, "iccp": {**LINK, "port": port}}
                for port, each in enumerate((MAIN, BACKUP), 1)
            ],
            "signals": {"reset": {"offset": 41, "kind": "switch"}},
            "profiles": {"ppc": {**PROFILES["testable"], "reset": reset}, "load": PROFILES["load"]},
            "plants": [
                plant(name, "ppc", 1000, ["srap", "limit"]),
                plant("LOAD", "load", 2000, ["srad"]),
            ],
            "groups": [
                {"name": "UF", "base_address": 8000, "services": ["srap"], "plants": [name]}
            ],
            "programming_units": [unit],
        }
    )


SITE = site()


class Gateway:
    def __init__(self):
        self.disk, self.now_s, self.held, self.writes, self.site = Disk(), 0.0, {}, [], None
        self.start()

    def start(self, gap=None):
        """After a kill, unless it is the first."""
        self.core = OrderCore(self.disk.standing(), self.site)
        self.send(m.Start(f"run{len(self.disk.events)}", "0", "folder", gap))
        self.load(SITE)
        for centre in (MAIN, BACKUP):
            self.link(centre, True)

    def load(self, site):
        self.site = site
        self.send(m.LoadSite(site, site_points(site), str(id(site)), None))

    def send(self, *messages):
        waiting = list(messages)
        while waiting:
            self.core.receive(waiting.pop(0), self.now)
            while effects := self.core.effects():
                waiting += [answer for each in effects for answer in self._perform(each)]

    def _perform(self, effect):
        match effect:
            case fx.LogFault():
                raise effect.error
            case fx.Record():
                self.disk.events.append(effect)
                yield from [m.Durable(effect.ticket)] if effect.ticket else []
            case fx.Connect():
                signals = self.core.fleet.by_link[effect.link].setup.mapped - {"p", "q", "u"}
                held = {each: self.held.get(each, 50.0 * (each is LIMIT)) for each in signals}
                yield from (
                    m.LinkChanged(effect.link, True, Verbatim("")),
                    m.Read(effect.link, held, True),
                )
            case fx.Write():
                self.held[effect.signal] = effect.value
                self.writes.append((effect.signal, effect.value))
                yield from (
                    m.Sent(effect.link, effect.signal),
                    m.Written(effect.link, effect.signal, None),
                )
            case fx.Operate():
                self.writes.append((effect.name, effect.value))
                yield from (m.OwnSent(effect.link), m.Operated(effect.link, None))

    @property
    def now(self):
        return m.Now(self.now_s, 1_780_000_000_000_000 + int(self.now_s * 1e6))

    def wait(self, seconds=GRACE_S):
        end_s = self.now_s + seconds
        while self.core.due_s <= end_s:
            self.now_s = max(self.now_s, self.core.due_s)
            self.send(m.Tick())
        self.now_s = end_s

    def link(self, centre, up):
        self.send(m.CentreLinkChanged(centre, up, Verbatim("")))

    def reconnect(self, centre=MAIN):
        self.link(centre, False)
        self.link(centre, True)

    def show(self, centre=MAIN, valid=True, tag_us=None, prefix="P", **values):
        """Returns the writes that follow."""
        before = len(self.writes)
        points = [
            m.CentrePoint(ADDRESSES[key], f"{prefix}{ADDRESSES[key]}", float(value), valid, tag_us)
            for key, value in values.items()
        ]
        self.send(m.CentreShows(centre, "reply", points, self.now, "peer"))
        return self.writes[before:]

    def hand_over(self, giver=MAIN, taker=BACKUP):
        return self.show(taker, claim=1) + self.show(giver, claim=0)

    def events(self, kind):
        return [record.body for record in self.disk.events if type(record.body) is kind]

    @property
    def alarms(self):
        return set(self.core.standing.alarms)


@pytest.fixture
def gateway():
    return Gateway()


@pytest.fixture
def activated(gateway):
    gateway.show(claim=1, armed=1, fast=1)
    gateway.writes.clear()
    return gateway


def test_points_at_rest_write_and_record_nothing(gateway):
    events = len(gateway.disk.events)
    for centre in (MAIN, BACKUP):
        gateway.show(centre, claim=0, armed=0, fast=0, srad=0, reset=0, test=0, group_fast=0)
        gateway.show(centre, valid=False, limit=0)
    gateway.wait()
    assert (gateway.writes, gateway.disk.events[events:]) == ([], [])


def test_a_value_is_one_order_through_repeats_reconnections_and_restarts(gateway):
    assert gateway.show(limit=12.699999809265137) == [(LIMIT, 12.7)]
    for interruption in (lambda: None, gateway.reconnect, gateway.start):
        interruption()
        assert not gateway.show(limit=12.699999809265137)
    (order,) = gateway.events(ev.OrderReceived)
    assert order.point == "P1020" and gateway.events(ev.OrderConfirmed)
    assert gateway.show(limit=20) == [(LIMIT, 20)]


def test_a_refused_value_is_on_record_once(gateway):
    for _ in range(3):
        assert not gateway.show(limit=-1)
    assert len(gateway.events(ev.OrderRefused)) == 1


def test_a_bad_value_neither_activates_nor_releases(gateway):
    gateway.show(armed=1, fast=0)
    assert not gateway.show(valid=False, fast=1)
    assert "activation_refused:PV" in gateway.alarms
    assert gateway.show(fast=1) == [(FAST, 1)]
    assert not gateway.show(valid=False, fast=0)
    assert gateway.show(fast=0) == [(FAST, 0)]


def test_a_value_of_the_wrong_kind_is_no_order(gateway):
    assert not gateway.show(armed=2)
    states = [m.CentrePoint(at, "P", 1.0, True, is_state=True) for at in (1020, 9040)]
    gateway.send(m.CentreShows(MAIN, "reply", states, gateway.now, "peer"))
    assert gateway.writes == [(Signal.SRAD, 1)]
    refusals = [(each.address, each.reason.code) for each in gateway.events(ev.OrderRefused)]
    assert refusals == [(1010, "wrong_kind_of_point"), (1020, "wrong_kind_of_point")]


def test_a_reload_has_what_was_refused_judged_again(gateway):
    gateway.show(limit=-1, armed=1)
    gateway.load(site("RENAMED"))
    assert not gateway.show(limit=-1, armed=1)
    assert (len(gateway.events(ev.OrderRefused)), len(gateway.events(ev.OrderReceived))) == (2, 1)


def test_an_activation_that_stood_before_the_association_follows_its_predisposition(gateway):
    assert gateway.show(fast=1, armed=1, tag_us=1) == [(ARMED, 1), (FAST, 1)]
    assert [(o.tag_us, o.flags) for o in gateway.events(ev.OrderReceived)] == [(None, ())] * 2


@pytest.mark.parametrize(("delay_s", "refusals"), [(GRACE_S / 2, 0), (60, 1)])
@pytest.mark.parametrize("predisposition", ["armed", "group_armed"])
def test_an_activation_waits_for_its_predisposition(gateway, delay_s, refusals, predisposition):
    assert not gateway.show(fast=1)
    gateway.wait(delay_s)
    assert gateway.show(**{predisposition: 1}) == [(ARMED, 1), (FAST, 1)]
    gateway.wait()
    assert len(gateway.events(ev.OrderRefused)) == refusals


def test_the_centres_clock_costs_no_release(activated):
    assert activated.show(fast=0, tag_us=activated.now.us + 188_000_000) == [(FAST, 0)]


def test_of_values_that_come_together_the_reduction_goes_first(activated):
    assert activated.show(fast=0, slow=1)[0] == (Signal.SRAP_SLOW, 1)


@pytest.mark.parametrize("interruption", [Gateway.reconnect, Gateway.start])
@pytest.mark.parametrize("key", ["fast", "group_fast", "srad"])
def test_on_then_off_releases_across_an_interruption(gateway, interruption, key):
    signal = Signal.SRAD if key == "srad" else FAST
    assert gateway.show(armed=1, **{key: 1})[-1] == (signal, 1)
    interruption(gateway)
    assert gateway.show(armed=1, **{key: 0}) == [(signal, 0)]


def test_a_new_role_holders_stale_off_releases_nobody(activated):
    activated.show(BACKUP, armed=0, fast=0)
    assert not activated.hand_over()
    assert STALE in activated.alarms
    activated.start()
    assert STALE in activated.alarms
    assert not activated.show(BACKUP, armed=0, fast=0) + activated.show(MAIN, fast=0)
    assert not activated.show(BACKUP, fast=1) and STALE not in activated.alarms
    assert activated.show(BACKUP, fast=0) == [(FAST, 0), (ARMED, 0)]


def test_a_backup_that_showed_the_activation_may_release_it(activated):
    activated.show(BACKUP, armed=1, fast=1)
    assert not activated.hand_over()
    activated.start()
    assert activated.show(BACKUP, armed=1, fast=0) == [(FAST, 0)]
    assert len(activated.events(ev.ActivationShown)) == 1


@pytest.mark.parametrize("while_away", [False, True])
def test_an_off_from_before_the_role_is_stale(activated, while_away):
    activated.show(BACKUP, armed=1, fast=1)
    activated.show(MAIN, claim=0)
    activated.reconnect(BACKUP) if while_away else activated.show(BACKUP, fast=0)
    assert not activated.show(BACKUP, claim=1, armed=1, fast=0)
    assert STALE in activated.alarms
    activated.hand_over(BACKUP, MAIN)
    assert STALE not in activated.alarms


def test_another_point_or_a_restored_record_shows_no_release(activated):
    assert not activated.show(fast=0, prefix="OTHER")
    activated.show(fast=1)
    activated.start(ev.Gap.RESTORED)
    assert not activated.show(fast=0) and STALE in activated.alarms
    activated.show(fast=1)
    assert activated.show(fast=0) == [(FAST, 0)]


def test_a_rename_keeps_the_right_to_release(activated):
    activated.load(site("RENAMED"))
    assert activated.show(fast=0) == [(FAST, 0)]


def test_a_release_that_a_stop_refused_is_obeyed_after_the_start(activated):
    activated.send(m.Stop())
    assert not activated.show(fast=0)
    activated.start()
    assert activated.show(fast=0) == [(FAST, 0)]


def test_a_centre_without_the_role_is_refused_unless_it_only_copies_the_holder(gateway):
    gateway.show(BACKUP, armed=1, fast=1)
    gateway.show(MAIN, claim=1, armed=1, fast=1)
    gateway.wait()
    assert not gateway.events(ev.OrderRefused)
    assert not gateway.show(BACKUP, slow=1)
    gateway.wait()
    assert [each.reason.code for each in gateway.events(ev.OrderRefused)] == ["not_role_holder"]
    assert gateway.hand_over() == [(Signal.SRAP_SLOW, 1)]


def test_a_backup_takes_the_role_of_a_centre_that_is_gone_with_its_first_change(gateway):
    gateway.show(MAIN, claim=1)
    gateway.show(BACKUP, claim=1, armed=1, fast=0)
    gateway.link(MAIN, False)
    assert gateway.show(BACKUP, fast=1) == [(ARMED, 1), (FAST, 1)]


def test_an_own_command_goes_once_and_only_as_its_point_changes(gateway):
    assert not gateway.show(reset=1)
    assert gateway.show(reset=0) + gateway.show(reset=1) == [("reset", 0), ("reset", 1)]
    gateway.reconnect()
    assert not gateway.show(reset=0)
    assert [each.reason.code for each in gateway.events(ev.OwnRefused)] == ["changed_unseen"]
    gateway.start()
    assert not gateway.show(reset=1) + gateway.show(BACKUP, reset=1) + gateway.hand_over()


def test_a_point_at_rest_ends_no_test_begun_here_and_an_old_one_begins_none(gateway):
    assert not gateway.show(test=1)
    gateway.send(m.BeginTest("PV", "Shift", 5, "person"))
    gateway.reconnect()
    gateway.start()
    assert not gateway.show(test=0)
    assert gateway.held[Signal.TEST_MODE] == 1


@pytest.mark.parametrize("seed", range(15))
def test_whatever_happens_a_plant_follows_the_holders_on_and_only_its_own_off(seed):
    random, gateway = Random(seed), Gateway()
    points = {centre: {"claim": 0, "armed": 0, "fast": 0} for centre in (MAIN, BACKUP)}
    seen = {MAIN: {}, BACKUP: {}}
    """What the gateway has been shown as valid on the present link."""
    releaser = None
    for _ in range(80):
        centre, key = random.choice([MAIN, BACKUP]), random.choice([*points[MAIN], "fast"])
        was_on, choice = gateway.held.get(FAST), random.random()
        if choice < 0.03:
            gateway.start()
            seen = {MAIN: {}, BACKUP: {}}
        elif choice < 0.13:
            gateway.link(centre, False)
            seen[centre] = {}
        elif choice < 0.2:
            gateway.wait(random.choice([0.5, 11]))
        else:
            points[centre][key] ^= 1
            if seen[centre] and choice < 0.3:
                gateway.show(centre, valid=False, **{key: points[centre][key]})
                seen[centre][key] = None
            elif seen[centre]:
                gateway.show(centre, **{key: points[centre][key]})
                seen[centre][key] = points[centre][key]
            elif choice < 0.7:
                gateway.link(centre, True)
                gateway.show(centre, **points[centre])
                seen[centre] = dict(points[centre])
        holder, is_on = gateway.core.standing.following, gateway.held.get(FAST)
        shows = seen[holder]
        if was_on and not is_on:
            assert shows["fast"] == 0 and releaser == holder
        if shows.get("fast") and shows["armed"]:
            assert is_on
        if is_on and shows.get("fast") == 0:
            assert STALE in gateway.alarms and releaser != holder
        releaser = holder if is_on and (shows.get("fast") or releaser == holder) else None


def test_a_modbus_centre_that_connects_for_each_request_stays_up_on_record():
    gateway = Gateway()
    centres = (Centre(name=MAIN, modbus={"port": 1}), SITE.centres[1])
    gateway.load(SITE.model_copy(update={"centres": centres}))
    for _ in range(100):
        gateway.link(MAIN, True)
        gateway.link(MAIN, False)
        left_us = gateway.now.us
        gateway.wait(4)
    gateway.wait(7)
    links = [each.body for each in gateway.disk.events if isinstance(each.body, ev.CentreLink)]
    assert [(each.up, each.since_us) for each in links if each.centre == MAIN][-2:] == [
        (True, None),
        (False, left_us),
    ]
    assert len(links) < 6
