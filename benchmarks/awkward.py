"""The simulated plants of `make chaos`, each with a habit of real devices."""

from typing import Any

from ccgd.adapters.habits import Habits
from ccgd.signals import Signal
from ccgd.simulators.plants.specs import Arrival
from tests.support.tools import HOST, free_port

FULL_MW = 50.0
RESOLUTION_MW = 0.05
_INVERTER = {"models": [103, 123], "window_s": 300, "ramp_s": 600, "revert_s": 5}
_CONVERTER = {"converter_timeout_s": 0.5}
_ON_ONE_PORT = "converter"

# Name: profile, keys of the link, habits.
KINDS: dict[str, tuple[str, dict[str, Any], dict[str, Any]]] = {
    "deaf": ("huawei-smartlogger", {}, {"modbus": {"deaf_s": 1}}),
    "closing": ("sunspec", {}, {"modbus": {"closes": True, "sunspec": {"changing_scale": True}}}),
    "busy": ("ppc", {}, {"modbus": {"busy_every": 3}}),
    "slow": ("ppc", {}, {"modbus": {"reply_s": 0.2}}),
    "pieces": ("ppc", {"framing": "rtu"}, {"modbus": {"in_pieces": True}}),
    "other-id": ("logger", {}, {"modbus": {"reply_unit_id": 0}}),
    "function-6": ("logger", {}, {"modbus": {"only_function": 6}}),
    "malformed": ("sungrow-logger", {}, {"modbus": {"unreadable": ["q"], "exception_length": 2}}),
    "write-only": ("sma-data-manager", {}, {"modbus": {"no_value": ["p_limit"]}}),
    "timers": ("sunspec", {}, {"modbus": {"sunspec": _INVERTER}}),
    "edge": ("sunspec", {"enable_edge": True}, {"modbus": {"enable_edge": True}}),
    "mute-q": ("ppc", {}, {"ignores": ["q", "q_setpoint"]}),
    "clamping": ("ppc", {}, {"clamps": {"p_limit": [5, FULL_MW]}}),
    "rounding": ("logger", {}, {"rounds": {"p_limit": 0.02}}),
    **{f"{_ON_ONE_PORT}-{n}": ("ppc", {"unit_id": n}, {"modbus": _CONVERTER}) for n in (1, 2, 3)},
    "numbering": ("rtu", {}, {"iec104": {"numbers_from_1": True, "buffered_events": 20}}),
    "one-master": ("rtu", {}, {"iec104": {"one_master": True, "endless_interrogation": True}}),
}


class AwkwardPlant:
    def __init__(self, kind: str, base: int, port: int) -> None:
        self.profile, link, habits = KINDS[kind]
        self.name, self.base = kind.upper(), base
        self.habits = Habits(**habits)
        self.has_switches = self.profile in ("ppc", "rtu")
        self.held: dict[str, float] = {}
        link = {"host": HOST, "port": port, "profile": self.profile, **link}
        self.entry = {
            "name": self.name,
            "base_address": base,
            "max_power_mw": FULL_MW,
            "nominal_kv": 220,
            "services": ["srap", "limit"],
            **({"iec104": link} if self.profile == "rtu" else {"modbus": {"poll_s": 0.5, **link}}),
            "simulated": habits,
        }

    def takes(self, arrival: Arrival) -> bool:
        """Whether it is a release. An enable's edge lifts the limit for a moment by its nature."""
        self.held[arrival.signal] = arrival.value
        carrier = Signal.SRAP_FAST if self.has_switches else Signal.P_LIMIT
        if arrival.signal != carrier or self.habits.modbus.enable_edge:
            return False
        return not arrival.value if self.has_switches else arrival.value > RESOLUTION_MW

    def holds(self, fast: float | None, limit_mw: float | None) -> bool:
        if self.has_switches:
            switches = self.held.get(Signal.SRAP_PREDISPOSITION), self.held.get(Signal.SRAP_FAST, 0)
            if switches != (1, fast or 0):
                return False
        owed_mw = 0 if fast and not self.has_switches else limit_mw or FULL_MW
        held_mw = self.held.get(Signal.P_LIMIT, FULL_MW)
        return abs(held_mw - self.habits.held(Signal.P_LIMIT, owed_mw)) <= RESOLUTION_MW


def awkward_plants(first_base: int) -> list[AwkwardPlant]:
    shared = free_port()
    return [
        AwkwardPlant(kind, first_base + 100 * n, shared if _ON_ONE_PORT in kind else free_port())
        for n, kind in enumerate(KINDS)
    ]
