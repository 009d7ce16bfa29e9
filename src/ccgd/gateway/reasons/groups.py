"""What is said of groups and their members."""

from ccgd.reason import Reason
from ccgd.signals import Signal


class MemberLosesOrder(Reason):
    plant: str
    group: str
    signal: Signal
    value: float
    english = "{plant} loses {signal} = {value:g}, as it leaves {group}"


class SharesKept(Reason):
    group: str
    limit_mw: float
    unused_mw: float
    english = (
        "{group} leaves {unused_mw:g} MW of its limit of {limit_mw:g} MW unused, since only an"
        " order raises a member's share: ask the operator to repeat the limit"
    )


class GainsMemberInTest(Reason):
    plant: str
    english = "it gains {plant} during a test"


class GroupActivated(Reason):
    group: str
    english = "{group} is activated, and not all its members are in test mode"
