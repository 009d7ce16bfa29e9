"""The alarms that there are."""

from enum import StrEnum, auto


class Code(StrEnum):
    PLANT_LINK = auto()
    CENTRE_LINK = auto()
    CENTRE_PORT = auto()
    CENTRE_OVERFLOW = auto()
    ROLE_MOVED = auto()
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
    GATEWAY_FROZEN = auto()
    SITE_REFUSED = auto()
    CONSOLE = auto()
    MQTT = auto()
    MQTT_BROKER = auto()
    CERTIFICATE = auto()
    INTERNAL_FAULT = auto()


ONE_OFF = {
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
}
"""These tell of something that happened, so they stand until someone acknowledges them."""

OF_ONE_RUN = {
    Code.CENTRE_PORT,
    Code.CENTRE_OVERFLOW,
    Code.MEASUREMENT_IMPLAUSIBLE,
    Code.JOURNAL_DISK,
    Code.HISTORY_DISK,
    Code.CONSOLE,
    Code.MQTT,
    Code.MQTT_BROKER,
    Code.CERTIFICATE,
}
"""Their cause ends with the process. Any other alarm is looked at again after a start."""
