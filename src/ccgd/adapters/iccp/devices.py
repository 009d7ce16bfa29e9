"""Device control (block 5): a select is a read of NAME_SBO, and an operate a write of NAME."""

from collections.abc import Callable
from itertools import count
from typing import NamedTuple

from ccgd.adapters.iccp import reasons
from ccgd.adapters.iccp.association import Arrival, Association
from ccgd.adapters.iccp.data import Failure, Value
from ccgd.adapters.iccp.handler import IccpHandler
from ccgd.adapters.iccp.settings import IccpCentre
from ccgd.adapters.iccp.table import Entry
from ccgd.adapters.vocabulary import Command, PointKind, Refusal
from ccgd.reason import Reason

Done = Callable[[Failure | None], None]
_CHECK_BACK_IDS = 0x7FFF


class _Selection(NamedTuple):
    link: Association
    until_s: float


class _Reply:
    """The write's answer says that the order is accepted. Only its echo says that it arrived."""

    def __init__(self, done: Done) -> None:
        self._done = done

    def refuse(self, refusal: Refusal) -> None:
        self._done(_failure(refusal))

    def accept(self) -> None:
        self._done(None)

    def finish(self, delivered: bool) -> None:
        pass


class Devices:
    """A centre's, over all its lines."""

    def __init__(self, settings: IccpCentre, handler: IccpHandler) -> None:
        self._settings, self._handler = settings, handler
        self._selections: dict[Entry, _Selection] = {}
        self._check_back = count()

    def select(self, link: Association, device: Entry, arrived: Arrival) -> Value:
        if self._holder(device, arrived) not in (None, link):
            self._handler.refused(device.address, None, reasons.DeviceBusy(), link.peer)
            return Failure.TEMPORARILY_UNAVAILABLE
        if refusal := self._handler.reserve(device.address, arrived, link.peer):
            return _failure(refusal)
        self._selections[device] = _Selection(link, arrived.s + self._settings.select_timeout_s)
        return next(self._check_back) % _CHECK_BACK_IDS + 1

    def operate(
        self, link: Association, device: Entry, value: Value, arrived: Arrival, done: Done
    ) -> None:
        is_number = isinstance(value, int | float) and not isinstance(value, Failure)
        number = float(value) if is_number and isinstance(value, int | float) else None
        holder = self._holder(device, arrived)

        def refuse(reason: Reason, failure: Failure) -> None:
            self._handler.refused(device.address, number, reason, link.peer)
            done(failure)

        if holder is link:
            del self._selections[device]
        is_switch = device.kind is PointKind.SWITCH
        if number is None or isinstance(value, float if is_switch else bool):
            refuse(reasons.WrongTypeForDevice(device.name), Failure.TYPE_INCONSISTENT)
        elif is_switch and number not in (0, 1):
            refuse(reasons.NotOpenOrClose(), Failure.VALUE_INVALID)
        elif holder not in (None, link):
            refuse(reasons.DeviceBusy(), Failure.TEMPORARILY_UNAVAILABLE)
        elif holder is None and self._settings.require_select:
            refuse(reasons.DeviceNotSelected(), Failure.TEMPORARILY_UNAVAILABLE)
        else:
            self._handler.execute(
                Command(device.address, number, *arrived, link.peer, _Reply(done))
            )

    def release(self, link: Association) -> None:
        self._selections = {
            device: each for device, each in self._selections.items() if each.link is not link
        }

    def _holder(self, device: Entry, arrived: Arrival) -> Association | None:
        selection = self._selections.get(device)
        return selection.link if selection and arrived.s < selection.until_s else None


def _failure(refusal: Refusal) -> Failure:
    return Failure.VALUE_INVALID if refusal is Refusal.BAD_VALUE else Failure.ACCESS_DENIED
