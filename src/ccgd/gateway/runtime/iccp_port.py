"""What an ICCP link needs and says, besides what every centre's port does."""

import asyncio
from collections.abc import Callable

from ccgd.adapters.iccp.association import Arrival
from ccgd.adapters.iccp.handler import Shown
from ccgd.adapters.iccp.table import Entry
from ccgd.adapters.vocabulary import UNUSABLE, Refusal
from ccgd.gateway.core import messages as m
from ccgd.gateway.services.values import as_typed
from ccgd.gateway.site.iccp import bilateral_table
from ccgd.gateway.site.model import Site
from ccgd.gateway.site.points import site_points
from ccgd.reason import Reason

Misfit = Callable[[int, float], Reason | None]


class _NoReply:
    """A point has no way back but its echo."""

    def refuse(self, refusal: Refusal) -> None:
        pass

    def accept(self) -> None:
        pass

    def finish(self, delivered: bool) -> None:
        pass


async def bilateral_tables(site: Site) -> dict[str, list[Entry]]:
    """By centre. A large site has so many names that orders must not wait for them."""
    links = {centre.name: centre.iccp for centre in site.centres if centre.iccp}

    def tables() -> dict[str, list[Entry]]:
        points = site_points(site)
        return {name: bilateral_table(link, points) for name, link in links.items()}

    return await asyncio.to_thread(tables) if links else {}


def centre_shows(
    centre: str, points: list[Shown], arrived: Arrival, peer: str, misfit: Misfit
) -> m.CentreShows:
    shown = []
    for address, name, (value, quality, tag_us, is_state) in points:
        is_valid = not quality & UNUSABLE
        why = misfit(address, as_typed(value)) if is_valid else None
        shown.append(m.CentrePoint(address, name, value, is_valid, tag_us, why, is_state))
    return m.CentreShows(centre, _NoReply(), shown, m.Now(arrived.s, arrived.us), peer)
