"""The certificate files that a site uses, and which of them need renewing."""

from collections.abc import Iterator
from datetime import datetime
from pathlib import Path

from cryptography import x509

from ccgd.adapters.certificates import expiry, stale_crl, validity
from ccgd.adapters.pem import read_pem
from ccgd.adapters.reasons import CertificateFileUnreadable
from ccgd.adapters.settings import Tls
from ccgd.gateway.site.model import Site
from ccgd.reason import Reason
from ccgd.words import Phrase


def tls_users(site: Site) -> Iterator[tuple[str | Phrase, Tls]]:
    """Whatever shows a certificate of ours, by name."""
    links: list[tuple[str | Phrase, Tls | None]]
    links = [(each.name, each.link.tls) for each in site.centres]
    links += [(each.name, each.link.tls) for each in site.plants]
    if site.mqtt and site.mqtt.tls:
        links.append(("MQTT", site.mqtt.tls.mutual))
    if site.cluster:
        links.append(("etcd", site.cluster.tls))
    if site.console and site.console.tls:
        links.append((Phrase("site.the_console"), site.console.tls.as_link))
    return ((name, tls) for name, tls in links if tls)


def certificate_files(site: Site) -> dict[Path, bool]:
    """Each file, and whether it is a chain of ours rather than a list of authorities."""
    links = [tls for _, tls in tls_users(site)]
    files = {tls.certificate: True for tls in links}
    authorities = [tls.ca for tls in links]
    if site.mqtt and site.mqtt.tls and site.mqtt.tls.ca:
        authorities.append(site.mqtt.tls.ca)
    return files | {path: False for path in authorities if path not in files}


def renewals_due(site: Site, peers: list[x509.Certificate], now: datetime) -> dict[str, Reason]:
    """By file or by peer. A listener goes on with what it read last, so damage must be told."""
    due: dict[str, Reason | None] = {}
    for path, chain in certificate_files(site).items():
        try:
            pem = read_pem(path)
            ends = validity(pem, now, chain)[1]
            due[str(path)] = expiry(str(path), ends, now) or stale_crl(path, pem, now)
        except (OSError, ValueError):
            due[str(path)] = CertificateFileUnreadable(str(path))
    for peer in peers:
        name = peer.subject.rfc4514_string()
        due[name] = due.get(name) or expiry(name, peer.not_valid_after_utc, now)
    return {name: reason for name, reason in due.items() if reason}
