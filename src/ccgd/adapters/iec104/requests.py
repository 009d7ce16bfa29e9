"""What a station does with each ASDU from a centre: the checks, selects and answers. No I/O."""

import math
from collections import deque
from collections.abc import Callable, Iterator
from itertools import chain
from typing import NamedTuple

from ccgd.adapters.iec104 import asdu, elements, reasons
from ccgd.adapters.iec104.apci import PeerError
from ccgd.adapters.iec104.asdu import NEGATIVE, Head, mirror
from ccgd.adapters.iec104.outbox import Outbox
from ccgd.adapters.iec104.settings import Iec104Centre
from ccgd.adapters.iec104.timetag import read_tag, write_tag
from ccgd.adapters.vocabulary import USUAL_FORM, CentreHandler, Command, Refusal
from ccgd.reason import Reason
from ccgd.utc import now_us

MAX_INTERROGATIONS = 4
_READ, _FREEZE = 0, 1
"""Of a counter interrogation. The other two would reset the plants' own counters."""
_WHOLE_NUMBERS = ("scaled", "normalised")
_CAUSES = {
    **dict.fromkeys(asdu.COMMANDS, (asdu.ACT, asdu.DEACT)),
    asdu.C_IC_NA: (asdu.ACT, asdu.DEACT),
    asdu.C_CI_NA: (asdu.ACT,),
    asdu.C_RD_NA: (asdu.REQUESTED,),
    asdu.C_CS_NA: (asdu.ACT,),
    asdu.C_TS_NA: (asdu.ACT,),
    asdu.C_TS_TA: (asdu.ACT,),
}
"""The types that a centre may send, each with its causes."""
_REFUSAL_CAUSES = {
    Refusal.UNKNOWN_TYPE: asdu.UNKNOWN_TYPE,
    Refusal.UNKNOWN_CAUSE: asdu.UNKNOWN_CAUSE,
    Refusal.UNKNOWN_STATION: asdu.UNKNOWN_STATION,
    Refusal.UNKNOWN_ADDRESS: asdu.UNKNOWN_ADDRESS,
}


class Office(NamedTuple):
    """What all the connections of one centre share."""

    settings: Iec104Centre
    common_address: int
    handler: CentreHandler
    outbox: Outbox


class Refused(Exception):
    def __init__(self, reason: Reason, refusal: Refusal = Refusal.NOT_ALLOWED) -> None:
        super().__init__(reason)
        self.reason = reason
        self.refusal = refusal


class _Selection(NamedTuple):
    command: tuple[str, bytes]
    expires_s: float


class _Reply:
    """Mirrors one command."""

    __slots__ = ("_data", "_requests")

    def __init__(self, requests: "Requests", data: bytes) -> None:
        self._requests = requests
        self._data = data

    def refuse(self, refusal: Refusal) -> None:
        self._requests.open_commands -= 1
        self._requests.judged(_negative(self._data, refusal))

    def accept(self) -> None:
        self._requests.judged(mirror(self._data, asdu.ACT_CON))

    def finish(self, delivered: bool) -> None:
        self._requests.open_commands -= 1
        self._requests.terminate(mirror(self._data, asdu.ACT_TERM | (0 if delivered else NEGATIVE)))


class Requests:
    """The requests of one connection."""

    def __init__(
        self,
        office: Office,
        peer: str,
        answer: Callable[[bytes], None],
        terminate: Callable[[bytes], None],
    ) -> None:
        """An ACT_TERM goes by `terminate`, since its command's connection may be gone by then."""
        self.answer = answer
        self.terminate = terminate
        self.open_commands = 0
        """Commands that still await their last reply."""
        self.unjudged = 0
        """Those that await their first."""
        self.reads: deque[Iterator[bytes]] = deque()
        self.interrogations: deque[Iterator[bytes]] = deque()
        self._office = office
        self._peer = peer
        self._selections: dict[int, _Selection] = {}
        self._interrogation_due = False

    def take(self, data: bytes, started: bool, arrived_us: int, arrived_s: float) -> bytes | None:
        """Act on an ASDU, or record its refusal and return the mirror. Raises PeerError."""
        head = asdu.read_head(data)
        address, element, value = None, b"", None
        if layout := asdu.LAYOUTS.get(head.type_id):
            address, element = asdu.read_objects(data, head, layout)[0]
            value = asdu.read_value(layout.kind, element) if layout.kind else None
        elif len(data) >= asdu.FIRST_ELEMENT:
            address = int.from_bytes(data[asdu.HEAD.size : asdu.FIRST_ELEMENT], "little")
        else:
            raise PeerError(reasons.AsduWithNoObject(head.type_id))
        try:
            self._screen(head, started, address)
            if value is not None:
                self._command(data, head, address, element, value, arrived_us, arrived_s)
            elif head.type_id == asdu.C_RD_NA:
                self._read(head, address)
            else:
                self._station_request(head, address, element)
        except Refused as refused:
            recorded = value if value is not None and math.isfinite(value) else None
            self._office.handler.refused(address, recorded, refused.reason, self._peer)
            return _negative(data, refused.refusal)
        return None

    def judged(self, reply: bytes) -> None:
        """Send an executed command's first reply."""
        self.unjudged -= 1
        self._interrogation_due = bool(self.interrogations)
        self.answer(reply)

    def may_interrogate(self) -> bool:
        """Whether a frame of interrogation data may go now.

        A command's confirmation waits for the journal, and a whole interrogation would slip past
        it meanwhile. One frame follows each confirmation, so constant orders cannot starve it.
        """
        due, self._interrogation_due = self._interrogation_due, False
        return due or not self.unjudged

    def stop(self) -> None:
        """Data transfer has stopped: selects lapse, and reports in progress end."""
        self.reads.clear()
        self.interrogations.clear()
        for address, selection in self._selections.items():
            self._selections[address] = selection._replace(expires_s=-math.inf)

    def _screen(self, head: Head, started: bool, address: int) -> None:
        if not started:
            raise Refused(reasons.SentBeforeStartdt())
        kind = asdu.COMMANDS[head.type_id].kind if head.type_id in asdu.COMMANDS else None
        forms = self._office.outbox.forms
        is_unasked = kind in _WHOLE_NUMBERS and forms.get(address, USUAL_FORM).type != kind
        if is_unasked or head.type_id not in _CAUSES:
            raise Refused(reasons.UnknownAsduType(head.type_id), Refusal.UNKNOWN_TYPE)
        if head.negative or head.cause not in _CAUSES[head.type_id]:
            unknown = reasons.NegativeCause if head.negative else reasons.UnknownCause
            raise Refused(unknown(head.cause), Refusal.UNKNOWN_CAUSE)
        if head.common_address != self._office.common_address and (
            head.common_address != asdu.BROADCAST
            or head.type_id not in (asdu.C_IC_NA, asdu.C_CI_NA, asdu.C_CS_NA)
        ):
            raise Refused(
                reasons.UnknownCommonAddress(head.common_address), Refusal.UNKNOWN_STATION
            )
        if head.test:
            raise Refused(reasons.TestBitSet())
        if head.objects != 1:
            raise Refused(reasons.SeveralObjects(head.objects))

    def _command(
        self,
        data: bytes,
        head: Head,
        address: int,
        element: bytes,
        value: float,
        arrived_us: int,
        arrived_s: float,
    ) -> None:
        settings, _, handler, outbox = self._office
        layout = asdu.COMMANDS[head.type_id]
        kind = outbox.kinds.get(address)
        if kind is None:
            raise Refused(reasons.UnknownObjectAddress(), Refusal.UNKNOWN_ADDRESS)
        form = outbox.forms.get(address, USUAL_FORM)
        if layout.kind not in elements.command_types(kind, form):
            raise Refused(reasons.TypeDoesNotFit(layout.name, kind.value), Refusal.UNKNOWN_ADDRESS)
        if head.cause == asdu.DEACT:
            if self._selections.pop(address, None) is None:
                raise Refused(reasons.NoSelectToDeactivate())
            self.answer(mirror(data, asdu.DEACT_CON))
            return
        if layout.kind == "double" and math.isnan(value):
            raise Refused(reasons.DoubleStateUndefined(element[0] & 3))
        body, select = asdu.read_command(layout, element)
        tag_us = read_tag(element, settings.time_zone, arrived_us) if layout.tagged else None
        tag_invalid = layout.tagged and tag_us is None
        reply = _Reply(self, data)
        command = Command(
            address,
            value * form.scale,
            arrived_us,
            arrived_s,
            self._peer,
            reply,
            tag_us,
            tag_invalid,
        )
        if not select:
            self._match_select(address, (layout.kind, body), arrived_s)
            self.open_commands += 1
            self.unjudged += 1
            handler.execute(command)
        elif refusal := handler.select(command):
            self.answer(_negative(data, refusal))
        else:
            expires_s = arrived_s + settings.select_timeout_s
            self._selections[address] = _Selection((layout.kind, body), expires_s)
            self.answer(mirror(data, asdu.ACT_CON))

    def _match_select(self, address: int, command: tuple[str, bytes], now_s: float) -> None:
        # A lapsed select is kept, or its late execute would pass for a direct one. It has no say
        # over any other command, which may come days later.
        selection = self._selections.pop(address, None)
        if selection and now_s <= selection.expires_s:
            if command != selection.command:
                raise Refused(reasons.ExecuteDiffersFromSelect())
        elif selection and command == selection.command:
            raise Refused(reasons.SelectExpired())
        elif self._office.settings.require_select:
            raise Refused(reasons.ExecuteWithNoSelect())

    def _read(self, head: Head, address: int) -> None:
        outbox = self._office.outbox
        if not outbox.has_value(address):
            raise Refused(reasons.ReadOfUnknownAddress(), Refusal.UNKNOWN_ADDRESS)
        self.reads.append(outbox.report(asdu.REQUESTED, head.originator, [address]))

    def _station_request(self, head: Head, address: int, element: bytes) -> None:
        """An interrogation, a clock synchronisation or a test command."""

        def reply(cause: int) -> bytes:
            # Even a broadcast is answered from our own common address.
            objects = [asdu.information_object(0, element)]
            own = self._office.common_address
            return asdu.build(head.type_id, cause, own, objects, head.originator)

        if address != 0:
            raise Refused(reasons.StationAddressNotZero(), Refusal.UNKNOWN_ADDRESS)
        if head.type_id == asdu.C_CS_NA:
            element = write_tag(now_us(), self._office.settings.time_zone)
        elif head.type_id == asdu.C_IC_NA and head.cause == asdu.DEACT:
            self.interrogations.clear()
        elif head.type_id in (asdu.C_IC_NA, asdu.C_CI_NA):
            if len(self.interrogations) >= MAX_INTERROGATIONS:
                raise Refused(reasons.TooManyInterrogations())
            report = self._points if head.type_id == asdu.C_IC_NA else self._counters
            points = report(element[0], head.originator)
            self.interrogations.append(chain(points, [reply(asdu.ACT_TERM)]))
        self.answer(reply(_confirmation(head.cause)))

    def _points(self, qualifier: int, originator: int) -> Iterator[bytes]:
        outbox, group = self._office.outbox, qualifier - asdu.STATION_INTERROGATION
        addresses = outbox.interrogated(group)
        if group and not addresses:
            raise Refused(reasons.NoInterrogationGroups(qualifier))
        return outbox.report(asdu.INTERROGATED + group, originator, addresses)

    def _counters(self, qualifier: int, originator: int) -> Iterator[bytes]:
        outbox, (action, request) = self._office.outbox, divmod(qualifier, 0x40)
        if action not in (_READ, _FREEZE):
            raise Refused(reasons.CountersNotReset())
        group = 0 if request == asdu.ALL_COUNTERS else request
        addresses = outbox.interrogated(group, counters=True)
        if not request or (group and not addresses):
            raise Refused(reasons.NoInterrogationGroups(qualifier))
        if action == _READ:
            return outbox.report(asdu.COUNTED + group, originator, addresses)
        outbox.freeze(addresses)
        return outbox.report(asdu.SPONTANEOUS, originator, addresses)


def _confirmation(cause: int) -> int:
    return asdu.DEACT_CON if cause == asdu.DEACT else asdu.ACT_CON


def _negative(data: bytes, refusal: Refusal) -> bytes:
    cause = _REFUSAL_CAUSES.get(refusal) or _confirmation(asdu.read_head(data).cause)
    return mirror(data, cause | NEGATIVE)
