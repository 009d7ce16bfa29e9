"""The signals that the gateway knows. Each value is the signal's name in sites and on record."""

from enum import StrEnum


class Signal(StrEnum):
    P = "p"
    Q = "q"
    U = "u"
    LINK = "link"
    SRAP_PREDISPOSITION = "srap_predisposition"
    SRAP_FAST = "srap_fast"
    SRAP_MEDIUM = "srap_medium"
    SRAP_SLOW = "srap_slow"
    TEST_MODE = "test_mode"
    P_LIMIT = "p_limit"
    P_LIMIT_MOTIVE = "p_limit_motive"
    P_MIN = "p_min"
    VOLTAGE_MODE = "voltage_mode"
    U_SETPOINT = "u_setpoint"
    Q_SETPOINT = "q_setpoint"
    Q_ADDITIONAL_GENERATION = "q_additional_generation"
    Q_ADDITIONAL_ABSORPTION = "q_additional_absorption"
    SRAD = "srad"
    ROLE_CLAIM = "role_claim"
    ROLE_FOLLOWING = "role_following"
    HEARTBEAT = "heartbeat"
    """A value that the plant keeps changing."""
    WATCHDOG = "watchdog"
    """A value that the gateway keeps changing."""

    def __repr__(self) -> str:
        """As in the site, also inside a list in the log."""
        return repr(self.value)


MEASUREMENTS = (Signal.P, Signal.Q, Signal.U)
SRAP_ACTIVATIONS = (Signal.SRAP_FAST, Signal.SRAP_MEDIUM, Signal.SRAP_SLOW)
ACTIVATIONS = (*SRAP_ACTIVATIONS, Signal.SRAD)
GROUP_ORDERS = (
    Signal.SRAP_PREDISPOSITION,
    *SRAP_ACTIVATIONS,
    Signal.P_LIMIT,
    Signal.P_LIMIT_MOTIVE,
)
VOLTAGE_ORDERS = (Signal.VOLTAGE_MODE, Signal.U_SETPOINT, Signal.Q_SETPOINT)
CAPACITIES = (Signal.Q_ADDITIONAL_GENERATION, Signal.Q_ADDITIONAL_ABSORPTION)
POWER_LIMITS = (Signal.P_LIMIT, Signal.P_MIN)
POWER_COMMANDS = (Signal.SRAP_PREDISPOSITION, *ACTIVATIONS, *POWER_LIMITS, Signal.TEST_MODE)
"""The commands that decide how much a plant may produce or consume."""
PLANT_COMMANDS = (*POWER_COMMANDS[:-1], *VOLTAGE_ORDERS, *CAPACITIES, Signal.TEST_MODE)

_BY_NAME = {signal.value: signal for signal in Signal}


def signal_named(name: str) -> Signal | None:
    return _BY_NAME.get(name)


def is_own(name: str) -> bool:
    """Whether it is one of a site's own signals, which may have any other name."""
    return name not in _BY_NAME
