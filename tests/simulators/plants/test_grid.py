import pytest
from hypothesis import given
from hypothesis import strategies as st

from ccgd.simulators.plants.grid import Grid
from ccgd.simulators.plants.specs import GroupSpec
from tests.support.simulated import RESPONSE_S, plant_spec


def alone(seed=0, **spec):
    grid = Grid([plant_spec(**spec)], seed=seed)
    return grid, grid.plants["PV"]


def trace(grid, plant, seconds):
    values = []
    for _ in range(seconds):
        grid.advance(1)
        values.append(plant.q_mvar)
    return values


@pytest.mark.parametrize("consumes", [False, True])
@pytest.mark.parametrize("signal", ["srap_fast", "srap_medium", "srap_slow"])
def test_srap_takes_time_meets_its_deadline_and_is_released(signal, consumes):
    grid, plant = alone(consumes=consumes)
    assert (plant.p_mw < 0) == consumes
    plant.command(signal, 1)
    grid.advance(RESPONSE_S[signal] * 0.1)
    assert abs(plant.p_mw) > 20
    grid.advance(RESPONSE_S[signal] * 0.5)
    assert plant.p_mw == 0
    plant.command(signal, 0)
    grid.advance(30)
    assert abs(plant.p_mw) > 35


def test_srap_follows_its_steps_and_starts_them_afresh():
    grid, plant = alone(steps=((0, 30), (60, 10)))
    for _ in range(2):
        plant.command("srap_fast", 1)
        grid.advance(55)
        assert plant.p_mw == pytest.approx(30)
        grid.advance(10)
        assert plant.p_mw == pytest.approx(10)
        plant.command("srap_fast", 0)
        grid.advance(30)


def test_the_lowest_of_limit_and_activations_stands():
    grid, plant = alone(steps=((0, 10),))
    for signal, value, expected_mw in [
        ("p_limit", 25, 25),
        ("srap_fast", 1, 10),
        ("p_limit", 4, 4),
        ("p_limit", 25, 10),
        ("srap_fast", 0, 25),
    ]:
        plant.command(signal, value)
        grid.advance(20)
        assert plant.p_mw == pytest.approx(expected_mw)


def test_srad_sheds_the_load_in_time():
    grid, plant = alone(consumes=True)
    plant.command("srad", 1)
    grid.advance(60)
    assert plant.p_mw < -30
    grid.advance(600)
    assert plant.p_mw == pytest.approx(-2.5)


def test_test_mode_spares_production_until_it_ends():
    grid, plant = alone()
    for signal in ("test_mode", "srap_fast", "srad"):
        plant.command(signal, 1)
    grid.advance(60)
    assert plant.p_mw > 35
    plant.command("test_mode", 0)
    grid.advance(5)
    assert plant.p_mw == 0


def test_a_slow_plant_misses_the_deadline_and_a_tripped_one_gives_nothing():
    grid, plant = alone()
    plant.faults.slowness = 5
    plant.command("srap_fast", 1)
    plant.command("voltage_mode", 2)
    plant.command("q_setpoint", 5)
    grid.advance(5)
    assert plant.p_mw > 10
    assert plant.q_mvar > 0
    plant.faults.tripped = True
    grid.advance(0.1)
    assert (plant.p_mw, plant.q_mvar) == (0, 0)


@pytest.mark.parametrize("deadband_kv", [0, 0.5])
def test_mode_u_settles_on_the_droop_law_and_raises_the_voltage(deadband_kv):
    grid, plant = alone(deadband_kv=deadband_kv)
    resting_kv = plant.u_kv
    plant.command("u_setpoint", 226)
    plant.command("voltage_mode", 1)
    grid.advance(600)
    assert plant.u_kv > resting_kv + 1
    assert plant.q_mvar == pytest.approx((226 - plant.u_kv - deadband_kv) / 220 * 30 * 15, abs=0.02)


@pytest.mark.parametrize(("ramps", "after_two_minutes"), [(True, 3), (False, 12)])
def test_mode_q_ramps_unless_the_gateway_does(ramps, after_two_minutes):
    grid, plant = alone(ramps=ramps)
    plant.command("q_setpoint", 12)
    grid.advance(60)
    assert plant.q_mvar == 0
    plant.command("voltage_mode", 2)
    grid.advance(120)
    assert plant.q_mvar == pytest.approx(after_two_minutes, abs=0.1)


def test_a_plant_with_no_mode_follows_its_setpoint_up_to_saturation():
    grid, plant = alone(ramps=False, has_mode=False)
    plant.command("q_setpoint", -40)
    grid.advance(60)
    assert plant.q_mvar == pytest.approx(-18)


def test_a_change_of_mode_has_no_bump():
    grid, plant = alone()
    plant.command("q_setpoint", 9)
    plant.command("voltage_mode", 2)
    grid.advance(600)
    plant.command("voltage_mode", 1)
    assert trace(grid, plant, 60) == pytest.approx([9] * 60, abs=0.1)


@pytest.mark.parametrize("ramps", [True, False])
@pytest.mark.parametrize(("overshoot", "peak_mvar"), [(0, 8), (0.5, 12)])
def test_overshoot_passes_the_setpoint_and_comes_back(ramps, overshoot, peak_mvar):
    grid, plant = alone(ramps=ramps)
    plant.faults.overshoot = overshoot
    plant.command("voltage_mode", 2)
    plant.command("q_setpoint", 8)
    values = trace(grid, plant, 500)
    assert max(values) == pytest.approx(peak_mvar, abs=0.05)
    assert values[-1] == pytest.approx(8)


def test_a_pps_meter_reads_the_sum_less_reactive_losses():
    specs = [plant_spec(name, ramps=False, has_mode=False) for name in "ABM"]
    grid = Grid(specs, [GroupSpec("M", ("A", "B"), 220)])
    a, b, meter = grid.plants.values()
    resting_kv = b.u_kv
    a.command("q_setpoint", 15)
    grid.advance(60)
    assert meter.p_mw == a.p_mw + b.p_mw
    assert 11 < meter.q_mvar < 13
    assert a.u_kv > meter.u_kv == b.u_kv > resting_kv + 1


def test_a_seed_repeats_and_another_differs():
    def readings(seed):
        grid, plant = alone(seed)
        grid.advance(100)
        return plant.measure("p"), plant.measure("u")

    assert readings(1) == readings(1) != readings(2)


ORDERS = st.one_of(
    st.tuples(st.sampled_from([*RESPONSE_S, "test_mode"]), st.integers(0, 1)),
    st.tuples(st.just("voltage_mode"), st.integers(0, 3)),
    st.tuples(st.sampled_from(["p_limit", "u_setpoint", "q_setpoint"]), st.floats(-500, 500)),
)


@given(st.lists(st.tuples(ORDERS, st.floats(0, 20)), max_size=12), st.booleans())
def test_no_sequence_of_orders_takes_a_plant_beyond_its_ratings(orders, ramps):
    grid, plant = alone(ramps=ramps)
    for order, seconds in orders:
        plant.command(*order)
        grid.advance(seconds)
        assert 0 <= plant.p_mw <= 50
        assert abs(plant.q_mvar) <= 18
        assert 210 < plant.u_kv < 230


def test_a_minimum_lifts_a_plant_and_gives_way_to_an_activation():
    grid, plant = alone()
    plant.command("p_min", 47)
    grid.advance(10)
    assert plant.p_mw == pytest.approx(47)
    plant.command("srap_fast", 1)
    grid.advance(5)
    assert plant.p_mw == 0


def test_additional_capacity_moves_the_saturation_in_its_own_direction():
    grid, plant = alone(ramps=False)
    plant.command("voltage_mode", 2)
    plant.command("q_additional_absorption", 10)
    for asked, mvar in ((40, 18), (-40, -28)):
        plant.command("q_setpoint", asked)
        assert trace(grid, plant, 60)[-1] == pytest.approx(mvar)
