"""Whether each ICCP centre is associated, and serves the points that carry its orders."""

import asyncio
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from ccgd.adapters.frames import FrameLog
from ccgd.adapters.iccp.endpoint import Endpoint
from ccgd.adapters.iccp.handler import IdleHandler
from ccgd.adapters.iccp.reasons import AssociatedWithoutTable, NoAssociation
from ccgd.adapters.iccp.settings import IccpCentre, Line
from ccgd.gateway.diagnosis.findings import Finding, ok, warning, wrong
from ccgd.gateway.diagnosis.iec104_call import CONNECT_S
from ccgd.gateway.site.model import Site
from ccgd.reason import Reason, Recorded
from ccgd.words import phrase_of, say

State = dict[str, Any]


async def check_iccp(site: Site, status: State | None) -> list[Finding]:
    """With no gateway's `status`, the lines that it would call are called from here."""
    if status is not None:
        centres = (centre for centre in status["centres"] if "iccp" in centre)
        return [finding for centre in centres for finding in as_seen(centre)]
    if site.cluster:  # The centre might drop the other node for this call.
        return []
    links = [(centre.name, centre.iccp) for centre in site.centres if centre.iccp]
    return list(
        await asyncio.gather(*(_call(n, link, to) for n, link in links for to in link.call))
    )


def as_seen(centre: State) -> Iterator[Finding]:
    subject, lines = f"ICCP {centre['name']}", centre["iccp"]["lines"]
    if not lines:
        text = say("iccp.not_associated", cause=phrase_of(centre["detail"]))
        yield wrong(subject, text, say("iccp.check_link"))
    for line in lines:
        detail = Recorded(line["detail"], line["cause"])
        if not line["up"]:
            yield (warning if centre["up"] else wrong)(subject, say(detail), say("iccp.check_link"))
            continue
        text = say("iccp.line_up", detail=detail, count=line["transfer_sets"])
        yield _associated(subject, text, detail)
        if lacking := line.get("lacking"):
            present, first = line["subscribed"] + line["polled"], tuple(line["first_lacking"][:5])
            text = say("iccp.lacking", count=lacking, total=lacking + present, first=first)
            yield (warning if present else wrong)(subject, text, say("iccp.hand_over"))
        if polled := line.get("polled"):
            yield warning(subject, say("iccp.polled", count=polled), say("iccp.ask_for_sets"))
        if count := line.get("disbelieved"):
            text = say("iccp.disbelieved", count=count, peer=line["peer"])
            yield warning(subject, text, say("iccp.ask_about_line"))


def _associated(subject: str, text: str, detail: Reason) -> Finding:
    if detail.code == AssociatedWithoutTable("").code:
        return warning(subject, text, say("iccp.require_table"))
    return ok(subject, text)


class _Outcome(IdleHandler):
    def __init__(self) -> None:
        self.first: asyncio.Future[tuple[bool, Reason]] = asyncio.Future()

    def link_changed(self, up: bool, detail: Reason) -> None:
        if not self.first.done():
            self.first.set_result((up, detail))


async def _call(name: str, link: IccpCentre, line: Line) -> Finding:
    """Its table is empty, so it subscribes to nothing and can take no order."""
    outcome, subject = _Outcome(), f"ICCP {name}"
    settings = link.model_copy(update={"call": (line,), "timeout_s": CONNECT_S})
    calling = asyncio.create_task(Endpoint(settings, outcome, FrameLog()).serve(listening=False))
    detail: Reason
    up, detail = False, NoAssociation(CONNECT_S)
    try:
        with suppress(TimeoutError):
            up, detail = await asyncio.wait_for(outcome.first, 3 * CONNECT_S)
    finally:
        calling.cancel()
        await asyncio.wait([calling])
    if up:
        return _associated(subject, say(detail), detail)
    return wrong(subject, say(detail), say("iccp.check_link"))
