"""What is said when the record cannot be trusted, and when a site would lose part of it."""

from ccgd.reason import Reason
from ccgd.signals import Signal

_READ_FIRST = "Each plant is read before anything raises it"
_ASK_AGAIN = "ask the operator to repeat its role and its standing orders"


class UncleanStop(Reason):
    english = f"the last run did not end in good order. {_READ_FIRST}"


class LastEventsUnwritten(Reason):
    english = (
        "the last run ended while the journal could not be written, so its last orders are not on"
        f" record. {_READ_FIRST}; {_ASK_AGAIN}"
    )


class JournalSetAside(Reason):
    reason: Reason
    kept_as: str
    english = (
        "the journal was damaged ({reason}) and is kept as {kept_as}. The role, predispositions,"
        " activations, limits and setpoints could not be restored, and plants are left as they are:"
        " ask the operator to send them again"
    )


class FolderEmpty(Reason):
    english = (
        "the data folder has no journal, and this site may have run before. "
        f"{_READ_FIRST}; unless the site is new, {_ASK_AGAIN}"
    )


class FolderRestored(Reason):
    english = (
        "the data folder is a copy, so later orders may be missing. An order in it is kept only"
        f" where the plant is found to hold it; {_ASK_AGAIN}"
    )


# Doubts about one plant


class FoundActivated(Reason):
    signal: Signal
    english = "{signal} is on at the plant with no order on record, so it counts as activated"


class FoundReduced(Reason):
    limit_mw: float
    english = "its limit reads {limit_mw:g} MW with no order on record, so it counts as activated"


class MayBeReduced(Reason):
    english = "its limit cannot be read and it shows no power, so it counts as activated"


class OrderUnverified(Reason):
    signal: Signal
    value: float
    english = "{signal} = {value:g} is on an old record, and the plant is not seen to hold it"


class Doubts(Reason):
    doubts: tuple[Reason, ...]
    english = "{doubts}. Ask the operator, then use `ccgd resolve`"

    def __str__(self) -> str:
        return self.english.format(doubts="; ".join(map(str, self.doubts)))


class EndedByOrder(Reason):
    english = "an order came"


class EndedByReading(Reason):
    english = "its limit could be read"


class TestUncertain(Reason):
    english = "the record cannot show that the test still runs"


class EndedByPower(Reason):
    english = "the plant shows power"


# Changes of the site


class ActivationStands(Reason):
    owner: str
    signal: Signal
    reason: Reason
    english = "{owner} has {signal} standing, and in the new site {reason}"


class LosesMember(Reason):
    plant: str
    english = "it loses {plant}"


class CarriedOtherwise(Reason):
    english = "it would be ended through another register or point than the one that holds it"


class AddressChangesHands(Reason):
    address: int
    other: str
    english = "its address {address} belongs to another installation, {other}"


class TargetRises(Reason):
    english = "its SRAP target is higher"


class TestModeChanges(Reason):
    english = "its profile carries test mode or activations otherwise"


class Orphaned(Reason):
    signal: Signal
    reason: Reason
    english = "{signal} stands, but {reason}"


class NeedsRestart(Reason):
    key: str
    english = "a change of `{key}` needs a restart"


class OldSiteRuns(Reason):
    reason: Reason
    english = "the old site still runs: {reason}"


class OrderDropped(Reason):
    owner: str
    signal: Signal
    value: float
    reason: Reason
    english = "{owner} loses {signal} = {value:g}: {reason}"


class AddressesReassigned(Reason):
    former: str
    plant: str
    english = (
        "{plant} takes the addresses that {former} had, and not its orders: ask the operator to"
        " repeat them"
    )


class RoleHolderRemoved(Reason):
    centre: str
    english = "{centre} loses the role, as it leaves the site"


class FixedSetpointDropped(Reason):
    owner: str
    setpoint: float
    english = "{owner} loses its waiting fixed setpoint of {setpoint:g}, as it leaves the site"


class Losses(Reason):
    first: tuple[Reason, ...]
    more: int

    def __str__(self) -> str:
        rest = [f"and {self.more} more"] if self.more else []
        return "; ".join([*map(str, self.first), *rest])


class DiskFilling(Reason):
    days: int
    free_gb: float
    english = "at its present growth the disk has {days} days left, with {free_gb:g} GB free"
