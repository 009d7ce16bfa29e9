"""The alarms that there are, and how urgent each is."""

from enum import IntEnum, StrEnum, auto


class Code(StrEnum):
    PLANT_LINK = auto()
    CENTRE_LINK = auto()
    CENTRE_PORT = auto()
    CENTRE_OVERFLOW = auto()
    ROLE_HOLDER_LINK = auto()
    ROLE_MOVED = auto()
    STALE_OFF = auto()
    ORDER_OVERDUE = auto()
    ORDER_FORGOTTEN = auto()
    ORDERS_DROPPED = auto()
    ACTIVATION_REFUSED = auto()
    ACTIVATION_FLAGGED = auto()
    ACTIVATION_ORPHANED = auto()
    TIME_TAG_REFUSED = auto()
    PLANT_DIFFERS = auto()
    PLANT_IN_DOUBT = auto()
    MEASUREMENT_IMPLAUSIBLE = auto()
    SIGNAL_ALARM = auto()
    OWN_COMMAND_FAILED = auto()
    ACTIVATION = auto()
    SRAP_BREACH = auto()
    SRAP_NOT_SHOWN = auto()
    SRAD_BREACH = auto()
    SRAD_NOT_SHOWN = auto()
    SRAP_OFF_COURSE = auto()
    SRAD_OFF_COURSE = auto()
    SRAD_OVERRUN = auto()
    SRAD_SHORTFALL = auto()
    VOLTAGE_S2 = auto()
    VOLTAGE_HOLDING = auto()
    FIXED_SETPOINT_DUE = auto()
    FIXED_SETPOINT_LOST = auto()
    TEST_MODE = auto()
    TEST_MODE_EXPIRING = auto()
    TEST_MODE_FOUND = auto()
    CLOCK_UNLOCKED = auto()
    CLOCK_ERROR = auto()
    CLOCK_STEPPED = auto()
    JOURNAL_DISK = auto()
    JOURNAL_DAMAGED = auto()
    UNCLEAN_STOP = auto()
    RECORD_INCOMPLETE = auto()
    HISTORY_DISK = auto()
    DISK_FILLING = auto()
    THINNING = auto()
    GATEWAY_FROZEN = auto()
    OVERLOAD = auto()
    SITE_REFUSED = auto()
    CONSOLE = auto()
    MQTT = auto()
    MQTT_BROKER = auto()
    MQTT_SKIPPED = auto()
    NOTIFIER = auto()
    NOTIFY_TARGET = auto()
    CERTIFICATE = auto()
    INTERNAL_FAULT = auto()
    TAKEOVER = auto()
    PAIR_ETCD = auto()
    PAIR_STANDBY = auto()
    PAIR_SITES = auto()
    PAIR_UNACCOUNTED = auto()
    PAIR_SPLIT = auto()
    PAIR_HISTORY = auto()


class Priority(IntEnum):
    URGENT = 1
    WARNING = 2
    NOTICE = 3


VERDICTS = {Code.SRAP_BREACH, Code.SRAP_NOT_SHOWN, Code.SRAD_BREACH, Code.SRAD_NOT_SHOWN}
"""Of an activation."""

URGENT = {
    *VERDICTS,
    Code.ORDER_OVERDUE,
    Code.ACTIVATION_REFUSED,
    Code.ACTIVATION_ORPHANED,
    Code.STALE_OFF,
    Code.SRAP_OFF_COURSE,
    Code.SRAD_OFF_COURSE,
    Code.FIXED_SETPOINT_DUE,
    Code.FIXED_SETPOINT_LOST,
    Code.PLANT_IN_DOUBT,
    Code.CENTRE_PORT,
    Code.ROLE_HOLDER_LINK,
    Code.JOURNAL_DISK,
    Code.JOURNAL_DAMAGED,
    Code.RECORD_INCOMPLETE,
    Code.INTERNAL_FAULT,
    Code.TAKEOVER,
    Code.PAIR_ETCD,
    Code.PAIR_SPLIT,
}
"""An order is being missed, or the next one may be."""

NOTICES = {
    Code.ACTIVATION,
    Code.TEST_MODE,
    Code.ORDER_FORGOTTEN,
    Code.CLOCK_STEPPED,
    Code.SITE_REFUSED,
    Code.CONSOLE,
    Code.MQTT,
    Code.MQTT_BROKER,
}
"""No order is at risk. Any alarm that is in neither set is a warning."""

ONE_OFF = {
    *VERDICTS,
    Code.ROLE_MOVED,
    Code.ORDER_FORGOTTEN,
    Code.ORDERS_DROPPED,
    Code.OWN_COMMAND_FAILED,
    Code.ACTIVATION_REFUSED,
    Code.ACTIVATION_FLAGGED,
    Code.ACTIVATION_ORPHANED,
    Code.TIME_TAG_REFUSED,
    Code.FIXED_SETPOINT_LOST,
    Code.TEST_MODE_FOUND,
    Code.CLOCK_STEPPED,
    Code.JOURNAL_DAMAGED,
    Code.UNCLEAN_STOP,
    Code.RECORD_INCOMPLETE,
    Code.GATEWAY_FROZEN,
    Code.SITE_REFUSED,
    Code.INTERNAL_FAULT,
    Code.TAKEOVER,
    Code.PAIR_SPLIT,
    Code.MQTT_SKIPPED,
}
"""These tell of something that happened, so they stand until someone acknowledges them."""

OF_ONE_RUN = {
    Code.CENTRE_PORT,
    Code.CENTRE_OVERFLOW,
    Code.MEASUREMENT_IMPLAUSIBLE,
    Code.JOURNAL_DISK,
    Code.HISTORY_DISK,
    Code.DISK_FILLING,
    Code.THINNING,
    Code.OVERLOAD,
    Code.CONSOLE,
    Code.MQTT,
    Code.MQTT_BROKER,
    Code.NOTIFIER,
    Code.NOTIFY_TARGET,
    Code.CERTIFICATE,
    Code.PAIR_ETCD,
    Code.PAIR_STANDBY,
    Code.PAIR_SITES,
    Code.PAIR_UNACCOUNTED,
    Code.PAIR_HISTORY,
}
"""Their cause ends with the process. Any other alarm is looked at again after a start."""


def priority_of(code: str) -> Priority:
    if code in URGENT:
        return Priority.URGENT
    return Priority.NOTICE if code in NOTICES else Priority.WARNING


def stays_in_view(code: str) -> bool:
    """Whether it still needs acknowledging after it has returned to normal."""
    return code in URGENT or code == Code.ACTIVATION


def is_shelvable(code: str) -> bool:
    """A shelf would hide the next activation's."""
    return code not in VERDICTS and code != Code.ACTIVATION
