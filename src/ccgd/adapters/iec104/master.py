"""The controlling station's end of one connection to an RTU."""

import asyncio
import time
from collections.abc import Callable

from ccgd.adapters.background import Background
from ccgd.adapters.frames import FrameLog
from ccgd.adapters.iec104 import apci, asdu
from ccgd.adapters.iec104.apci import PeerError, Session
from ccgd.adapters.iec104.commands import Commands
from ccgd.adapters.iec104.connection import FRAMES_A_TURN
from ccgd.adapters.iec104.deferring import Deferring
from ccgd.adapters.iec104.link import Link
from ccgd.adapters.iec104.sector import Sector
from ccgd.adapters.iec104.settings import Iec104Plant
from ccgd.adapters.reasons import LinkClosed
from ccgd.reason import Reason

INTERROGATION_TURN_S = 1.0
"""Many RTUs take one interrogation at a time, so another common address waits this long for it."""
_LATE_S = 0.1
_COMMAND_TYPES = {bytes([each]) for each in asdu.COMMANDS}
_MEASURED_TYPES = {
    bytes([each]) for each, layout in asdu.MONITORED.items() if layout.kind not in asdu.SWITCHES
}
_COMMON_ADDRESS = slice(apci.HEAD_BYTES + 4, apci.HEAD_BYTES + 6)


class _Frames(FrameLog):
    """Gives each plant the frames of its common address, and those that name no plant."""

    def __init__(self, links: list[Link], sectors: dict[int, Sector]) -> None:
        self._links = links
        self._sectors = sectors

    def add(self, sent: bool, data: bytes) -> None:
        links = self._links
        if len(self._sectors) > 1:
            sector = self._sectors.get(int.from_bytes(data[_COMMON_ADDRESS], "little"))
            links = sector.links if sector else links
        for link in links:
            link.frames.add(sent, data)


class Master(Deferring):
    """`in_use` from STARTDT con until it closes."""

    def __init__(
        self,
        settings: Iec104Plant,
        links: list[Link],
        detail: Reason,
        background: Background,
        lost: Callable[["Master"], None],
    ) -> None:
        """`links` is the outstation's own list, and `detail` what they say on coming up."""
        self._sectors: dict[int, Sector] = {}
        session = Session(settings, time.monotonic(), settings.silence_s)
        peer = f"{settings.host}:{settings.port}"
        super().__init__(session, _Frames(links, self._sectors), background, peer)
        self.greeted = asyncio.Event()
        self.started_s = 0.0
        self._lost = lost
        self.why_unstarted: Reason | None = None
        self._commands = Commands(self)
        self._settings = settings
        self._links = links
        self._detail = detail
        self._abandoned = False
        self._overtaken: list[tuple[bytes, int]] = []
        self._interrogations: dict[Sector, None] = {}
        """The sectors that wait to be interrogated, in order."""
        self._asked: Sector | None = None
        self._turn_timer: asyncio.TimerHandle | None = None

    @property
    def awaits_answer(self) -> bool:
        return not self.in_use or self._commands.under_way or self._is_asking

    @property
    def _is_asking(self) -> bool:
        return self._asked is not None and self._asked.asking

    def join(self, link: Link) -> None:
        self._sector_of(link).join([link])

    def leave(self, link: Link) -> None:
        if sector := self._sectors.get(link.settings.common_address):
            sector.leave(link)
            if not sector.links:
                sector.close()
                self._interrogations.pop(self._sectors.pop(sector.common_address), None)
            self._commands.fail_all(LinkClosed(), link)
            self.pump()

    def abandon(self) -> None:
        """Close by our own choice, which says nothing about the plants."""
        self._abandoned = True
        self.close(LinkClosed())

    def on_function(self, function: int) -> None:
        if function == apci.STARTDT_CON and not self.in_use:
            self.in_use, self.started_s = True, time.monotonic()
            self.greeted.set()
            joining: dict[Sector, list[Link]] = {}
            for link in self._links:
                joining.setdefault(self._sector_of(link), []).append(link)
            for sector, links in joining.items():
                sector.join(links)

    def on_asdu(self, data: bytes) -> None:
        """In a burst of orders or an overload, a confirmation overtakes earlier measurements."""
        if data[:1] not in _COMMAND_TYPES:
            if data[:1] in _MEASURED_TYPES and self._may_be_overtaken():
                if not self._overtaken:
                    self._background.at(self.arrived_s, self._take_overtaken)
                self._overtaken.append((data, self.arrived_us))
                return
            self._take_overtaken()
        self._take_safely(data, self.arrived_us)

    def _may_be_overtaken(self) -> bool:
        if self._overtaken:
            is_left = len(self._overtaken) < FRAMES_A_TURN
        else:
            is_late = self._commands.under_way and time.monotonic() - self.arrived_s > _LATE_S
            is_left = is_late or self._background.is_held
        if not is_left:
            return False
        return not (self._is_asking or any(link.echoes.exist for link in self._links))

    def take_waiting(self) -> bool:
        was_waiting = super().take_waiting()
        self._take_overtaken()
        return was_waiting

    def _take_overtaken(self) -> None:
        while self._overtaken:
            self._take_safely(*self._overtaken.pop(0))

    def _take_safely(self, data: bytes, arrived_us: int) -> None:
        try:
            self._take(data, arrived_us)
        except PeerError as error:
            # The frame around it was sound, so the points in other frames are too.
            for link in self._links[:1]:
                link.warn(f"skipped {error}")

    def on_closed(self, reason: Reason, at_fault: bool) -> None:
        if not self.in_use:
            self.why_unstarted = reason
            self.greeted.set()
            return
        try:
            if not self._abandoned:
                self._take_overtaken()
        finally:
            self._end(reason)

    def _end(self, reason: Reason) -> None:
        self.in_use = False
        if self._turn_timer is not None:
            self._turn_timer.cancel()
        for sector in self._sectors.values():
            sector.close()
        if not self._abandoned:
            self._lost(self)
            for link in list(self._links):
                link.went_down(reason)
        self._commands.fail_all(reason)

    def pump(self) -> None:
        self._commands.pump()
        # Half the window stays free for commands.
        if self._interrogations and self.room > self._settings.k // 2:
            self._interrogate_next()

    def _sector_of(self, link: Link) -> Sector:
        address = link.settings.common_address
        if address not in self._sectors:
            self._sectors[address] = Sector(
                address, self._commands, self._detail, self._enqueue, self._offer, self.take_waiting
            )
        return self._sectors[address]

    def _enqueue(self, sector: Sector) -> None:
        self._interrogations[sector] = None
        self.pump()

    def _offer(self, data: bytes) -> bool:
        if is_free := self.room > self._settings.k // 2 and not self._commands.urgent:
            self.send(data)
        return is_free

    def _interrogate_next(self) -> None:
        if self._asked is not None and self._asked.asking:
            return
        self._asked = sector = next(iter(self._interrogations))
        del self._interrogations[sector]
        if self._turn_timer is not None:
            self._turn_timer.cancel()
        self._turn_timer = self._loop.call_later(INTERROGATION_TURN_S, self._end_turn)
        request = [asdu.information_object(0, bytes([asdu.STATION_INTERROGATION]))]
        self.send(asdu.build(asdu.C_IC_NA, asdu.ACT, sector.common_address, request))
        self.session.excuse(time.monotonic() + sector.timeout_s)
        if self._commands.urgent:
            self.session.doubt_excuse()
        sector.asked()

    def _end_turn(self) -> None:
        self._asked = None
        self.pump()

    def _take(self, data: bytes, arrived_us: int) -> None:
        head = asdu.read_head(data)
        layout = asdu.LAYOUTS.get(head.type_id)
        if layout is None or head.test or not self.in_use:
            return
        if (head.type_id, head.common_address) == (asdu.M_EI_NA, asdu.BROADCAST):
            for each in list(self._sectors.values()):
                each.restarted()
        elif sector := self._sectors.get(head.common_address):
            if head.type_id == asdu.C_IC_NA:
                self._take_answer(sector, head)
            else:
                sector.take(head, layout, data, arrived_us)

    def _take_answer(self, sector: Sector, head: asdu.Head) -> None:
        others = [each for each in self._sectors.values() if each is not sector]
        sector.take_answer(head, busy=any(each.asking for each in others))
        if not any(each.unanswered for each in self._sectors.values()):
            self.session.end_excuse(self.arrived_s)
        has_second_path = len(self._settings.paths) > 1
        if has_second_path and sector.refusal and all(each.refusal for each in others):
            self.close(sector.refusal)  # The standby of a pair of RTUs: try the other address.
