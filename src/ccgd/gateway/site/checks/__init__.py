"""The checks that span several keys. Each takes time in proportion to the size of the site."""

from collections.abc import Collection, Iterator

from ccgd.gateway.site.checks.addresses import check_addresses
from ccgd.gateway.site.checks.groups import check_groups, check_names
from ccgd.gateway.site.checks.iccp import check_iccp
from ccgd.gateway.site.checks.links import check_devices, check_listeners
from ccgd.gateway.site.checks.notify import check_notify
from ccgd.gateway.site.checks.own_commands import check_own_commands
from ccgd.gateway.site.checks.own_signals import check_own_signals
from ccgd.gateway.site.checks.plants import check_plants
from ccgd.gateway.site.checks.profiles import check_profiles
from ccgd.gateway.site.mistakes import Mistake
from ccgd.gateway.site.model import Site


def check_site(site: Site, lost_names: Collection[str] = ()) -> Iterator[Mistake]:
    """`lost_names` are of entries that the file has, but that were too wrong to be kept."""
    yield from check_names(site)
    yield from check_listeners(site)
    yield from check_own_signals(site)
    yield from check_profiles(site)
    yield from check_plants(site)
    yield from check_devices(site)
    yield from check_own_commands(site)
    yield from check_groups(site, lost_names)
    yield from check_addresses(site)
    yield from check_iccp(site, is_whole=not lost_names)
    yield from check_notify(site, lost_names)
