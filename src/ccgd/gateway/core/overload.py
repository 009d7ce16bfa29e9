"""An alarm while there is more telemetry than the machine can take."""

import math

from ccgd.gateway.core.codes import Code
from ccgd.gateway.core.context import Context
from ccgd.gateway.core.messages import Lag
from ccgd.gateway.reasons.alarms import RtuFloods, TelemetryLate

_LATE_S = 0.25
STEADY_S = 5.0
"""Catching up after a burst of orders is no overload, nor is one quiet moment its end."""


class Overload:
    def __init__(self, context: Context) -> None:
        self._context = context
        self._is_late, self._since_s = False, math.inf

    def note(self, lag: Lag) -> None:
        context, is_late = self._context, lag.late_s > _LATE_S
        context.lag_s = lag.late_s + _LATE_S if is_late else 0.0
        flood = RtuFloods(lag.flooding) if lag.flooding else None
        cause = TelemetryLate(lag.late_s) if is_late else flood
        if (cause is not None) != self._is_late:
            self._is_late, self._since_s = not self._is_late, context.now.s
        elif context.now.s - self._since_s >= STEADY_S:
            context.alarms.set(Code.OVERLOAD, None, cause)
