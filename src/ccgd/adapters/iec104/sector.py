"""One common address on one connection: its interrogation, and whether its plants are up."""

import time
from collections.abc import Callable

from ccgd.adapters.iec104 import asdu, reasons
from ccgd.adapters.iec104.asdu import Head, Layout
from ccgd.adapters.iec104.commands import Commands
from ccgd.adapters.iec104.link import Link
from ccgd.adapters.iec104.timers import Timers
from ccgd.reason import Reason

ASK_AGAIN_S = 2.0
"""After a refused interrogation, as from a plant that is still starting."""
REFUSAL_WAIT_S = 1.0
"""An RTU that has not refused its first interrogation by now is slow, and may be given orders."""
QUIET_S = 2.0
"""An interrogation whose data has paused for this long is over, though no ACT_TERM came."""
REFRESH_S = 0.3
"""How long an extra interrogation waits, for other causes of one to pass."""


class Sector:
    def __init__(
        self,
        common_address: int,
        commands: Commands,
        detail: Reason,
        enqueue: Callable[["Sector"], None],
        offer: Callable[[bytes], bool],
        take_waiting: Callable[[], bool],
    ) -> None:
        """`enqueue` has the interrogation sent in its turn, and then calls `asked`.

        `offer` sends an ASDU if no command needs the connection, and says whether it did.
        """
        self.common_address = common_address
        self.commands = commands
        self.links: list[Link] = []
        self.refusal: Reason | None = None
        self.asking = False
        self.unanswered = False
        self._detail = detail
        self._enqueue, self._offer = enqueue, offer
        self.take_waiting = take_waiting
        self._timers, self._silence = Timers(), Timers(take_waiting)
        self._readers: dict[int, list[Link]] = {}
        self._up = False
        self._asked_for: list[Link] = []
        """The links that get the whole of the running interrogation."""
        self._ask_again = False
        self._ends_by_s = 0.0
        self._restarted = False
        self._answered_last = False
        """One refusal after an answer may be an RTU that is busy, and is not yet a link down."""

    @property
    def timeout_s(self) -> float:
        return max(link.settings.interrogation_timeout_s for link in self.links)

    def join(self, links: list[Link]) -> None:
        self.links += links
        for link in links:
            link.sector = self
            for address in link.monitor.addresses:
                self._readers.setdefault(address, []).append(link)
        if not self._interrogates:
            self._come_up()
            self._silence.set("end", QUIET_S, self._survey_all)
        elif self.refusal:
            self._refused(self.refusal)
        elif self._up:
            self._come_up()
        else:
            self._timers.keep("up", REFUSAL_WAIT_S, self._come_up)
        self.interrogate()

    def leave(self, link: Link) -> None:
        link.sector = None
        for links in (self.links, self._asked_for, *self._readers.values()):
            if link in links:
                links.remove(link)

    def close(self) -> None:
        self.asking = False
        self._timers.clear()
        self._silence.clear()
        for link in self.links:
            link.sector = None

    def interrogate(self) -> None:
        if self.asking:
            self._ask_again = True
        elif self._interrogates:
            self._enqueue(self)

    def refresh(self) -> None:
        """Interrogate soon, since a value is in doubt."""
        self._timers.keep("refresh", REFRESH_S, self.interrogate)

    def asked(self) -> None:
        self.asking = self.unanswered = True
        self._asked_for = list(self.links)
        self._ends_by_s = time.monotonic() + self.timeout_s
        self._silence.set("end", self.timeout_s, self._end)
        period_s = min(link.settings.interrogation_s for link in self.links)
        self._timers.set("next", period_s, self.interrogate)

    def take_answer(self, head: Head, busy: bool) -> None:
        """A mirror of the interrogation. The RTU is `busy` if it is answering another sector's."""
        self.unanswered = False
        refused = head.cause >= asdu.UNKNOWN_TYPE or (head.negative and head.cause == asdu.ACT_CON)
        busy, self._answered_last = busy or self._answered_last, not refused
        if not refused:
            self._come_up()
            if head.cause == asdu.ACT_TERM:
                self._end()
            return
        self.asking = self._ask_again = False
        self._silence.cancel("end")
        if head.cause == asdu.UNKNOWN_STATION:
            self._refused(reasons.CommonAddressDenied(self.common_address))
        elif busy and head.cause == asdu.ACT_CON:
            self._timers.set("next", ASK_AGAIN_S, self.interrogate)
        else:
            self._refused(reasons.InterrogationRefused(asdu.cause_name(head.cause)))

    def take(self, head: Head, layout: Layout, data: bytes, arrived_us: int) -> None:
        objects = asdu.read_objects(data, head, layout)
        if head.type_id in asdu.COMMANDS:
            if head.cause == asdu.UNKNOWN_STATION and self._interrogates:
                self._refused(reasons.CommonAddressDenied(self.common_address))
            for address, element in objects:
                self.commands.take(head, address, element)
        elif head.type_id in asdu.MONITORED and not head.negative:
            interrogated = head.cause == asdu.INTERROGATED
            if not self._up and (interrogated or not self.refusal):
                self._come_up()
            if interrogated and self.asking:
                self.unanswered = False
                left_s = self._ends_by_s - time.monotonic()
                self._silence.set("end", min(QUIET_S, left_s), self._end)
            for address, element in objects if self._up else ():
                for link in self._readers.get(address, ()):
                    link.monitor.take(layout, address, element, arrived_us, interrogated)
        elif head.type_id == asdu.M_EI_NA:
            self.restarted()

    def restarted(self) -> None:
        self._restarted = True
        if not self.refusal:
            self._come_up()
        if not self._interrogates:
            self._silence.set("end", QUIET_S, self._survey_all)
        elif self.asking:
            # The restart may have lost the running interrogation, or come in the middle of it.
            self._asked_for = []
            self._silence.set("end", REFUSAL_WAIT_S, self._end)
        self.interrogate()

    @property
    def _interrogates(self) -> bool:
        return any(link.settings.interrogate for link in self.links)

    def _come_up(self) -> None:
        self._up, self.refusal = True, None
        self._timers.cancel("up")
        restarted, self._restarted = self._restarted, False
        for link in list(self.links):
            link.came_up(self._detail)
            if restarted:
                link.restarted()

    def _refused(self, refusal: Reason) -> None:
        self._up, self.refusal = False, refusal
        self._asked_for = []
        self._timers.cancel("up")
        self._timers.set("next", ASK_AGAIN_S, self.interrogate)
        for link in list(self.links):
            link.went_down(refusal)

    def _survey_all(self) -> None:
        self._asked_for = list(self.links)
        self._end()

    def _end(self) -> None:
        self.asking = self.unanswered = False
        self._silence.cancel("end")
        links, self._asked_for = self._asked_for, []
        for link in links if self._up else ():
            link.interrogated()
        if any(link.monitor.has_counters for link in links):
            self._ask_for_counters()
        if self._ask_again:
            self._ask_again = False
            self.interrogate()

    def _ask_for_counters(self) -> None:
        """A general interrogation leaves them out. They are only read: never frozen or reset."""
        links = [link for link in self.links if link.monitor.has_counters]
        if not (links and self._up):
            return
        request = [asdu.information_object(0, bytes([asdu.ALL_COUNTERS]))]
        is_sent = self._offer(asdu.build(asdu.C_CI_NA, asdu.ACT, self.common_address, request))
        period_s = min(link.settings.counter_interrogation_s for link in links)
        self._timers.set("counters", period_s if is_sent else REFRESH_S, self._ask_for_counters)
