"""Whether etcd can serve a pair, and what it says of the two nodes."""

import asyncio
from urllib.parse import urlsplit

from ccgd.adapters.settings import is_loopback
from ccgd.errors import InputError
from ccgd.gateway.cluster import shared
from ccgd.gateway.cluster.etcd import Client, Connection, Unanswered
from ccgd.gateway.console.users import read_users
from ccgd.gateway.diagnosis.findings import Finding, ok, warning, wrong
from ccgd.gateway.runtime.node_site import digests
from ccgd.gateway.site.cluster import ClusterSettings
from ccgd.gateway.site.model import Site
from ccgd.words import say

_ETCD = "etcd"
_MEMBERS = 3
_ATTEMPTS = 3


async def check_pair(site: Site) -> list[Finding]:
    settings = site.cluster
    if settings is None:
        return []
    members = (asyncio.to_thread(_member, settings, url) for url in settings.etcd)
    findings = list(await asyncio.gather(*members))
    hosts = [urlsplit(url).hostname or "" for url in settings.etcd]
    if settings.tls is None and not all(map(is_loopback, hosts)):
        findings.append(warning(_ETCD, say("pair.doctor.no_tls"), say("pair.doctor.give_tls")))
    if len(settings.etcd) < _MEMBERS:
        text = say("pair.doctor.few_members", count=len(settings.etcd))
        findings.append(warning(_ETCD, text, say("pair.doctor.list_three")))
    findings += check_users(site)
    client = Client(settings)
    try:
        findings += await asyncio.to_thread(_lease, settings)
        view = shared.View(await client.txn({}, shared.STATE) or {})
    except Unanswered as error:
        text = say("pair.doctor.no_quorum", cause=error.why)
        return [*findings, wrong(_ETCD, text, say("pair.doctor.start_members"))]
    finally:
        client.close()
    return findings + _nodes(site, settings.node, view)


def check_users(site: Site) -> list[Finding]:
    """They are not copied, and nobody may find that out until a takeover."""
    if site.console is None:
        return []
    subject, fix = say("doctor.console"), say("pair.doctor.copy_users")
    try:
        users = read_users(site.console.users_path(site.data))
    except InputError as error:
        return [warning(subject, say("pair.doctor.users_unread", cause=error), fix)]
    if not users:
        return [warning(subject, say("pair.doctor.no_users"), fix)]
    names = tuple(user.name for _, user in sorted(users.items()))
    return [ok(subject, say("pair.doctor.users", names=names))]


def _member(settings: ClusterSettings, url: str) -> Finding:
    try:
        status = _ask(settings.model_copy(update={"etcd": (url,)}), "/v3/maintenance/status", {})
    except Unanswered as error:
        text = say("pair.doctor.member_mute", url=url, cause=error.why)
        return wrong(_ETCD, text, say("pair.doctor.check_member"))
    if errors := status.get("errors"):
        text = say("pair.doctor.member_faulty", url=url, errors=str(errors))
        return wrong(_ETCD, text, say("pair.doctor.check_member"))
    size_mb = int(str(status.get("dbSize", 0))) / 1e6
    return ok(_ETCD, say("pair.doctor.member", url=url, version=status["version"], mb=size_mb))


def _lease(settings: ClusterSettings) -> list[Finding]:
    """etcd lengthens a lease that is short for its election timeout. This one expires unused."""
    granted_s = int(str(_ask(settings, "/v3/lease/grant", {"TTL": str(settings.lease_s)})["TTL"]))
    if granted_s <= settings.lease_s:
        return []
    text = say("pair.doctor.long_lease", granted=granted_s, asked=settings.lease_s)
    return [warning(_ETCD, text, say("pair.doctor.set_timeouts"))]


def _ask(settings: ClusterSettings, path: str, request: dict[str, str]) -> dict[str, object]:
    connection = Connection(settings)
    try:
        for _ in range(_ATTEMPTS - 1):
            try:
                return connection.ask(path, request)
            except Unanswered:
                continue
        return connection.ask(path, request)
    finally:
        connection.close()


def _nodes(site: Site, node: str, view: shared.View) -> list[Finding]:
    subject, ours, findings = say("pair.doctor.pair"), digests(site), []
    if view.active:
        findings.append(ok(subject, say("pair.doctor.active", node=view.active)))
    for name, other in view.others(node).items():
        if parts := other.differs_from(ours):
            text = say("pair.other_differs", node=name, parts=parts)
            findings.append(warning(subject, text, say("advice.pair_sites")))
        elif name != view.active:
            key = "pair.other_standby" if other.in_step else "pair.other_catching_up"
            findings.append(ok(subject, say(key, node=name, version=other.release)))
    if not view.others(node):
        findings.append(warning(subject, say("pair.other_none"), say("advice.pair_standby")))
    return findings
