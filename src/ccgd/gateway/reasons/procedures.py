"""Why a minimum limit is not in force at its plant."""

from ccgd.reason import Reason


class NegativeAmount(Reason):
    english = "it cannot be negative"


class MinimumGivesWay(Reason):
    allowed_mw: float
    english = "a reduction or a limit comes first, and keeps the minimum at {allowed_mw:g} MW"


class MinimumOverPlantLimit(Reason):
    limit_mw: float
    english = "the plant has a limit of {limit_mw:g} MW, lower than any in force"


class BehindLimit(Reason):
    english = "it would raise the plant's minimum while a limit or a release is unconfirmed"
