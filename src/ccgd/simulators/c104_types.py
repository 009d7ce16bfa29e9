"""A profile's kinds of point in c104's terms. Only child processes import this."""

from collections.abc import Callable
from datetime import UTC, datetime, timedelta
from typing import Any, NamedTuple, cast
from zoneinfo import ZoneInfo

import c104

TICK_MS = 50


class Kind(NamedTuple):
    """Each pair of types is without and with a time tag."""

    monitor_types: tuple[c104.Type, c104.Type]
    command_types: tuple[c104.Type, c104.Type]
    monitor: Callable[..., c104.Information]
    command: Callable[..., c104.Information]
    from_raw: Callable[[float], Any]


_T = c104.Type
_D = c104.Double
_POSITIONS = (_D.INTERMEDIATE, _D.OFF, _D.ON, _D.INDETERMINATE)
KINDS = {
    "single": Kind(
        (_T.M_SP_NA_1, _T.M_SP_TB_1),
        (_T.C_SC_NA_1, _T.C_SC_TA_1),
        c104.SingleInfo,
        c104.SingleCmd,
        bool,
    ),
    "double": Kind(
        (_T.M_DP_NA_1, _T.M_DP_TB_1),
        (_T.C_DC_NA_1, _T.C_DC_TA_1),
        c104.DoubleInfo,
        c104.DoubleCmd,
        lambda raw: c104.Double.ON if raw else c104.Double.OFF,
    ),
    "float": Kind(
        (_T.M_ME_NC_1, _T.M_ME_TF_1),
        (_T.C_SE_NC_1, _T.C_SE_TC_1),
        c104.ShortInfo,
        c104.ShortCmd,
        float,
    ),
    "scaled": Kind(
        (_T.M_ME_NB_1, _T.M_ME_TE_1),
        (_T.C_SE_NB_1, _T.C_SE_TB_1),
        c104.ScaledInfo,
        c104.ScaledCmd,
        lambda raw: c104.Int16(max(-(2**15), min(2**15 - 1, round(raw)))),
    ),
    "normalised": Kind(
        (_T.M_ME_NA_1, _T.M_ME_TD_1),
        (_T.C_SE_NA_1, _T.C_SE_TA_1),
        c104.NormalizedInfo,
        c104.NormalizedCmd,
        lambda raw: c104.NormalizedFloat(max(-1.0, min(1 - 2**-15, float(raw)))),
    ),
    "step": Kind(
        (_T.M_ST_NA_1, _T.M_ST_TB_1),
        (_T.C_RC_NA_1, _T.C_RC_TA_1),
        c104.StepInfo,
        c104.StepCmd,
        lambda raw: c104.Int7(max(-64, min(63, round(raw)))),
    ),
}
# No command is of these kinds.
KINDS["position"] = KINDS["double"]._replace(from_raw=lambda raw: _POSITIONS[int(raw)])
KINDS["counter"] = KINDS["float"]._replace(
    monitor_types=(_T.M_IT_NA_1, _T.M_IT_TB_1),
    monitor=lambda count, recorded_at: c104.BinaryCounterInfo(
        count, c104.UInt5(0), c104.BinaryCounterQuality(), recorded_at
    ),
    from_raw=lambda raw: (round(raw) + 2**31) % 2**32 - 2**31,
)


def to_raw(value: Any) -> float:
    if isinstance(value, c104.Double):
        return float(value == c104.Double.ON)
    return float(int(cast(Any, value)) if isinstance(value, c104.Int16) else value)


def time_tag(time_us: int, zone: str) -> datetime:
    """The zone's wall time, with no tzinfo: c104 ignores it, and this process runs in UTC."""
    time = datetime.fromtimestamp(0, UTC) + timedelta(microseconds=time_us)
    return time.astimezone(ZoneInfo(zone)).replace(tzinfo=None)
