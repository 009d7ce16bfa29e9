"""The PPS loop and the droop law on a fake clock, against lagging plants on a grid."""

import random
from collections import deque

import pytest

from ccgd.gateway.services import voltage
from ccgd.gateway.services.pps import Member, Sharing
from ccgd.gateway.services.reactive import Provider, droop_mvar
from ccgd.gateway.site.voltage import VoltageRules

CAPACITIES = {"a": 15.0, "b": 9.0, "c": 6.0}
PROVIDER = Provider(220, 30, 30, True, VoltageRules())


class Grid:
    def __init__(self, kv_per_mvar=0.1, constant_s=4, delay_s=2, seed=1):
        self.kv_per_mvar, self.constant_s = kv_per_mvar, constant_s
        self.source_kv = 222.0
        self.limits = {name: 1.1 * capacity for name, capacity in CAPACITIES.items()}
        self.q = dict.fromkeys(CAPACITIES, 0.0)
        self.told = dict(self.q)
        self.unreachable = set()
        self._on_the_way = deque([{}] * delay_s)
        self._noise = random.Random(seed)
        self._reference = voltage.Reference(PROVIDER, False, voltage.PPS_CONSTANT_S)
        self._sharing = Sharing({n: Member(c, -c / 0.3, c / 0.3) for n, c in CAPACITIES.items()})

    @property
    def meter(self):
        total = sum(self.q.values())
        return total - 2 - 0.002 * total**2

    @property
    def u(self):
        return self.source_kv + self.kv_per_mvar * self.meter

    def run(self, seconds, **orders):
        trace = []
        for _ in range(seconds):
            meter = self.meter + self._noise.gauss(0, 0.02)
            given = {
                n: q + self._noise.gauss(0, 0.01)
                for n, q in self.q.items()
                if n not in self.unreachable
            }
            asked = self._reference.step(orders, self.u, meter, 1)
            self._on_the_way.append(self._sharing.step(asked, meter, given, 1))
            self.told |= self._on_the_way.popleft()
            for name, limit in self.limits.items():
                target = max(-limit, min(limit, self.told[name]))
                self.q[name] = voltage.lag(self.q[name], target, 1, self.constant_s)
            trace.append(self.meter)
        return trace


def assert_meets_6_2(trace, start, end):
    shares = [(value - start) / (end - start) for value in trace]
    assert next(second for second, share in enumerate(shares) if share >= 0.9) < 120
    assert all(abs(share - 1) <= 0.05 for share in shares[240:])
    assert max(shares) < 1.2


@pytest.mark.parametrize(("constant_s", "delay_s"), [(1, 0), (4, 2), (15, 4), (30, 5)])
@pytest.mark.parametrize("asked", [18, -24])
def test_mode_q_makes_up_losses_and_shares_by_capacity(constant_s, delay_s, asked):
    grid = Grid(constant_s=constant_s, delay_s=delay_s)
    assert_meets_6_2(grid.run(400, voltage_mode=2, q_setpoint=asked), -2, asked)
    assert grid.meter == pytest.approx(asked, abs=0.1)
    assert grid.q["a"] / grid.q["c"] == pytest.approx(2.5, rel=0.02)


@pytest.mark.parametrize("kv_per_mvar", [0.02, 0.1, 0.3, 0.6])
def test_mode_u_settles_on_the_droop_law_on_strong_and_weak_grids(kv_per_mvar):
    grid = Grid(kv_per_mvar)
    trace = grid.run(400, voltage_mode=1, u_setpoint=227)
    assert_meets_6_2(trace, -2, trace[-1])
    assert trace[-1] == pytest.approx(droop_mvar(PROVIDER, 227, grid.u), abs=0.15)
    grid.source_kv += 3
    after = grid.run(400, voltage_mode=1, u_setpoint=227)
    assert_meets_6_2(after, trace[-1], after[-1])


def test_the_others_make_up_for_a_saturated_plant_until_it_recovers():
    grid = Grid()
    grid.limits["a"] = 4
    assert_meets_6_2(grid.run(300, voltage_mode=2, q_setpoint=15), -2, 15)
    grid.limits["a"] = 16
    assert max(grid.run(200, voltage_mode=2, q_setpoint=15)) < 15 * 1.2
    assert grid.q["a"] / grid.q["c"] == pytest.approx(2.5, rel=0.02)


def test_the_others_make_up_for_a_plant_that_drops_out():
    grid = Grid()
    grid.run(100, voltage_mode=2, q_setpoint=15)
    grid.unreachable.add("b")
    grid.limits["b"] = 0
    assert grid.run(100, voltage_mode=2, q_setpoint=15)[-1] == pytest.approx(15, abs=0.1)


def test_an_hour_of_saturation_winds_nothing_up():
    grid = Grid()
    start = grid.run(3600, voltage_mode=2, q_setpoint=90)[-1]
    assert grid.q == pytest.approx(grid.limits)
    trace = grid.run(300, voltage_mode=2, q_setpoint=5)
    assert_meets_6_2(trace, start, 5)
    assert trace[30] == pytest.approx(5, abs=1)


def test_a_change_of_mode_makes_no_bump():
    grid = Grid(constant_s=0.01, delay_s=0)
    start = grid.run(100, voltage_mode=2, q_setpoint=15)[-1]
    assert grid.run(60, voltage_mode=1)[-1] == pytest.approx(start, abs=0.2)
    assert grid.run(1, voltage_mode=2, q_setpoint=-15)[0] > start - 3


def test_ramps_keep_to_ru_and_rq_and_start_from_the_present():
    ramps = voltage.Ramps(PROVIDER)
    assert ramps.step({"voltage_mode": 2, "q_setpoint": 20}, 222, None, 1) is None
    told = ramps.step({"voltage_mode": 2, "q_setpoint": 20}, 222, 5, 60)
    assert told == {"q_setpoint": pytest.approx(8), "voltage_mode": 2}
    start_kv = ramps.step({"voltage_mode": 1, "u_setpoint": 230}, 222, 8, 0)["u_setpoint"]
    assert droop_mvar(PROVIDER, start_kv, 222) == pytest.approx(8)
    told = ramps.step({"voltage_mode": 1, "u_setpoint": 230}, None, None, 60)
    assert told["u_setpoint"] == pytest.approx(start_kv + 0.726)


@pytest.mark.parametrize(("age_s", "expected_mvar"), [(600, 5), (1200, 20)])
def test_after_a_restart_only_an_old_order_is_taken_as_reached(age_s, expected_mvar):
    ramps, orders = voltage.Ramps(PROVIDER), {"q_setpoint": 20}
    ramps.resume(orders, age_s)
    assert ramps.step(orders, 222, 5, 0) == {"q_setpoint": expected_mvar}
