"""Why an order is refused, or is obeyed with a flag."""

from ccgd.reason import Reason
from ccgd.signals import Signal


class NotRoleHolder(Reason):
    centre: str
    following: str | None
    english = "{centre} does not hold the role; {following} does"


class NotPredisposed(Reason):
    english = "the plant is not predisposed"


class OfSelect(Reason):
    reason: Reason
    english = "select: {reason}"


class Stopping(Reason):
    english = "the gateway is stopping"


# Time tags


class TagInvalid(Reason):
    english = "its time tag is invalid"


class TagOld(Reason):
    off_s: float
    limit_s: float
    english = "its time tag is {off_s:.1f} s old, and the limit is {limit_s:g} s"


class TagAhead(Reason):
    off_s: float
    limit_s: float
    english = "its time tag is {off_s:.1f} s ahead, and the limit is {limit_s:g} s"


# Values


class NotFinite(Reason):
    english = "the value is not a finite number"


class NegativeLimit(Reason):
    english = "a power limit cannot be negative"


class NoSuchConsigna(Reason):
    english = "the consigna must be 0 or 1"


class NoSuchMode(Reason):
    english = "the mode must be 0 (off), 1 (U) or 2 (Q)"


class OutOfRange(Reason):
    value: float
    low: float
    high: float
    unit: str
    english = "{value:g} is outside {low:g} to {high:g} {unit}"


# What the site offers


class NotInSite(Reason):
    english = "it is not in the site"


class TakesNoSuchOrder(Reason):
    signal: Signal
    english = "it takes no {signal}"


class LacksService(Reason):
    signal: Signal
    english = "it has no service that takes {signal}"


class FollowsPps(Reason):
    pps: str
    english = "it follows the PPS {pps}"


class ProfileCannotCarry(Reason):
    profile: str
    signal: Signal
    english = "its profile {profile} has no way to carry out {signal}"


# Flags


class PredispositionUnknown(Reason):
    english = "its predisposition was lost with part of the record"


class RoleUnknown(Reason):
    english = "the role was lost with part of the record"


class SecondOfTheDay(Reason):
    english = "it is the second activation of the day"
