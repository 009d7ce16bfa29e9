import math

import pytest

from tests.support.qualification import Script, example

# 50 MW at 220 kV: Qmax is 15 Mvar, Rq 1.5 Mvar a minute and Ru 0.726 kV a minute.
MVAR_PER_KV = 30 * 15 / 220
ASKED_MVAR = (14, 20, 0, -14, -20, -3)
FIXED = ("    base_address: 1000\n", "    base_address: 1000\n    voltage: {provision: fixed}\n")


class Provider:
    """Follows its ramped setpoint with a lag, on a stiff grid, in steps of 5 s."""

    def __init__(self, script, lag_s=10, haste=1, most_mvar=17, swing=0, drift_kv=0):
        self.script, self.lag_s, self.haste, self.most_mvar = script, lag_s, haste, most_mvar
        self.p_mw = 40
        self.swing, self.drift_kv = swing, drift_kv
        self.mode, self.reference, self.q, self.u = None, 0.0, [(0, 0.0)], [(0, 220.0)]
        script.call("call_ready")

    def follow(self, mode, mvar, hold_s=120, reference=None):
        script, before = self.script, self.q[-1][1]
        if mode == 1:
            script.order("u_setpoint", 220 + mvar / MVAR_PER_KV)
        else:
            script.order("q_setpoint", mvar)
        if mode != self.mode:
            script.order("voltage_mode", mode)
            self.mode, self.reference = mode, before if reference is None else reference
        step = self.haste * (0.726 * MVAR_PER_KV if mode == 1 else 1.5) / 12
        ramp_s = abs(mvar - self.reference) / step * 5
        for elapsed_s in range(0, round(ramp_s * self.haste + hold_s), 5):
            script.wait(5)
            self.reference += max(-step, min(step, mvar - self.reference))
            u_kv = 220 + self.drift_kv * math.sin(script.now_s / 100)
            wanted = self.reference + (220 - u_kv) * MVAR_PER_KV * (mode == 1)
            wanted += self.swing * (mvar - before) * (0 < elapsed_s - ramp_s < 40)
            wanted = max(-self.most_mvar, min(self.most_mvar, wanted))
            q = wanted + (self.q[-1][1] - wanted) * math.exp(-5 / self.lag_s)
            self.q.append((script.now_s, q))
            self.u.append((script.now_s, u_kv))
        self.measured()

    def disturb(self, u_kv, lag_s=4, hold_s=130, swing=0):
        """The grid's voltage steps to `u_kv`, and stays. Readings come every second."""
        before = self.q[-1][1]
        asked = self.reference + (220 - u_kv) * MVAR_PER_KV
        for elapsed_s in range(hold_s):
            self.script.wait()
            wanted = asked + swing * (asked - before) * (elapsed_s < 15)
            wanted = max(-self.most_mvar, min(self.most_mvar, wanted))
            q = wanted + (self.q[-1][1] - wanted) * math.exp(-bool(elapsed_s) / lag_s)
            self.q.append((self.script.now_s, q))
            self.u.append((self.script.now_s, u_kv))
        self.measured()

    def measured(self):
        for signal, points in (("q", self.q), ("u", self.u), ("p", [(0, self.p_mw)])):
            self.script.measure(signal, points)


def played(modes=(2,), asked=ASKED_MVAR, hold_s=120, site=None, skip=("mode-u",), **nature):
    script = Script("voltage", site=site, skip=skip)
    provider = Provider(script, **nature)
    for mode in modes:
        for mvar in asked:
            provider.follow(mode, mvar, hold_s)
            if (mode, mvar) == (1, 0) and not provider.drift_kv:
                provider.disturb(222)
                provider.disturb(220)
    script.call("emergency")
    script.call("call_end")
    return script


def test_a_provider_that_ramps_as_it_must_passes_though_a_phase_takes_ten_minutes():
    script = played(modes=(1, 2), skip=())
    assert script.amiss() == {}
    steps = script.steps()
    assert all(step.state == "pass" for step in steps.values())
    assert "10 % a minute, for a ramp of 10" in steps["q_ramp"].detail.say("en")
    assert "0.33 % a minute" in steps["u_ramp"].detail.say("en")


def test_a_grid_whose_voltage_wanders_is_not_held_against_mode_u():
    script = played(modes=(1,), skip=("mode-q",), hold_s=900, drift_kv=0.4, lag_s=5)
    assert script.amiss() == {"grid_step": "not_shown"}


@pytest.mark.parametrize(
    ("nature", "key", "told"),
    [
        ({"lag_s": 200, "hold_s": 600}, "q_phase_1", "response must be under 120 s"),
        ({"swing": 0.4, "hold_s": 200}, "q_phase_3", "peak must be under 120 %"),
        ({"haste": 2}, "q_ramp", "20 % a minute"),
        ({"most_mvar": 12, "hold_s": 400}, "q_phase_2", "outside the tolerance"),
    ],
)
def test_each_shortcoming_fails_its_step(nature, key, told):
    step = played(**nature).steps()[key]
    assert step.state == "breach"
    assert told in step.detail.say("en")


def test_a_bump_fails_the_transition():
    script = played(modes=(1,), skip=())
    provider = Provider(script)
    provider.mode, provider.q = 1, [(0, -3.0)]
    provider.follow(2, -10, reference=3)
    assert script.steps()["transition"].state == "breach"


def test_a_setpoint_sent_long_before_its_mode_counts_from_the_mode():
    script = Script("voltage", skip=("mode-u",))
    script.order("q_setpoint", 14)
    script.wait(1200)
    Provider(script).follow(2, 14)
    assert script.steps()["q_phase_1"].state == "pass"


def test_setpoints_may_come_in_stages():
    assert played(asked=(5, 10, 14, 20, 8, 0, -7, -14, -20, -3)).amiss() == {}


def test_phases_that_were_cut_short_or_never_sent_are_not_shown():
    assert played(asked=(14, 0, -14, -3)).amiss() == dict.fromkeys(
        ("q_phase_2", "q_phase_5", "declared_capacity"), "not_shown"
    )
    assert set(played(hold_s=20).amiss().values()) == {"not_shown"}


def test_without_readings_nothing_passes():
    script = played()
    script.samples.clear()
    assert {f"q_phase_{number}" for number in range(1, 7)} <= script.amiss().keys()


def test_fixed_setpoints_take_three_phases_in_one_mode():
    script = played(asked=(14, 0, -14), site=example(FIXED), skip=())
    assert script.amiss() == {}
    assert [key for key in script.steps() if "phase" in key] == ["phase_1", "phase_3", "phase_4"]


def test_a_setpoint_that_is_not_forwarded_fails():
    script = played()
    script.order("q_setpoint", -3, fate="overdue")
    assert script.amiss() == {"forwarding": "breach"}


def test_setpoints_that_replace_one_another_do_not_restart_the_time_to_forward():
    script = played()
    for _ in range(7):
        script.order("q_setpoint", -3, fate="replaced")
    script.order("q_setpoint", -3)
    assert script.amiss() == {"forwarding": "breach"}


def steady_in_mode_u(site=None, **choices):
    provider = Provider(Script("voltage", site=site, **choices))
    provider.follow(1, 0)
    return provider


def with_voltage(keys):
    return example((FIXED[0], f"{FIXED[0]}    voltage: {{{keys}}}\n"))


@pytest.mark.parametrize(
    ("u_kv", "answer", "state", "told"),
    [
        (223, {}, "pass", "Response 10 s, settling 9 s"),
        (217, {"lag_s": 8}, "pass", "Response 19 s"),
        (217, {"lag_s": 9}, "breach", "response must be under 20 s"),
        (223, {"lag_s": 35, "hold_s": 200}, "breach", "Settling must be under 60 s"),
        (223, {"swing": 0.4}, "breach", "peak must be under 120 %"),
        (223, {"lag_s": 1e6}, "breach", "never gave 90 %"),
        (223, {"hold_s": 30}, "not_shown", "not been seen steady"),
        (220.5, {}, "not_shown", "No step came"),
        (230, {}, "not_shown", "No step came"),
    ],
)
def test_the_answer_to_a_step_of_the_grids_voltage(u_kv, answer, state, told):
    provider = steady_in_mode_u()
    provider.disturb(u_kv, **answer)
    step = provider.script.steps()["grid_step"]
    assert step.state == state
    assert told in step.detail.say("en")


def test_a_q_that_is_read_just_before_the_step_of_u_spoils_no_phase():
    provider = steady_in_mode_u()
    for u_kv in (223, 230):
        provider.q.append((provider.script.now_s + 0.999, provider.q[-1][1] - 3))
        provider.disturb(u_kv, hold_s=90)
    assert provider.script.steps()["grid_step"].state == "pass"


def test_a_plants_own_grid_code_sets_its_time():
    provider = steady_in_mode_u(with_voltage("grid_response_s: 5"))
    provider.disturb(223)
    assert provider.script.steps()["grid_step"].state == "breach"


def test_a_step_is_timed_only_to_within_a_poll():
    provider = steady_in_mode_u(with_voltage("grid_response_s: 10.2"))
    provider.disturb(223)
    step = provider.script.steps()["grid_step"]
    assert (step.state, "poll_s" in step.detail.say("en")) == ("not_shown", True)


def test_a_plants_own_jump_is_no_step_of_the_grid():
    provider = steady_in_mode_u()
    provider.q.append((provider.script.now_s + 1, 12))
    provider.u.append((provider.script.now_s + 1, 222))
    provider.script.wait(200)
    provider.measured()
    assert provider.script.steps()["grid_step"].state == "not_shown"


@pytest.mark.parametrize(
    ("u_kv", "most_mvar", "called", "state"),
    [
        (236, 15, False, "pass"),
        (204, 15, False, "pass"),
        (236, 10, True, "breach"),
        (234, 15, False, "not_shown"),
        (234, 10, True, "pass"),
    ],
)
def test_beyond_ua_or_ub_the_measurements_outrank_the_call(u_kv, most_mvar, called, state):
    provider = steady_in_mode_u()
    provider.most_mvar = most_mvar
    provider.disturb(u_kv)
    if called:
        provider.script.call("emergency")
    assert provider.script.steps()["emergency"].state == state


@pytest.mark.parametrize(
    ("declared_mvar", "state"), [(17.7, "pass"), (18, "breach"), (14, "breach"), (25, "not_shown")]
)
def test_the_declared_capacity_must_be_given_and_cover_the_obligatory(declared_mvar, state):
    site = with_voltage(f"declared_absorption_mvar: {declared_mvar}")
    assert played(site=site).steps()["declared_capacity"].state == state


def test_a_provider_that_is_not_producing_neither_passes_nor_fails():
    provider = Provider(Script("voltage", site=with_voltage("rd_413: false")), most_mvar=0)
    provider.p_mw = -1
    provider.follow(2, 14, hold_s=500)
    step = provider.script.steps()["q_phase_1"]
    assert (step.state, "primary resource" in step.detail.say("en")) == ("not_shown", True)


def test_a_test_of_the_first_version_keeps_the_steps_that_it_had():
    assert "emergency" not in Script("voltage", version=1).steps()
