"""Whether each certificate can be used, and for how long."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime, timedelta
from pathlib import Path

from cryptography import x509

from ccgd.adapters.settings import Tls
from ccgd.adapters.tls import client_context
from ccgd.gateway.diagnosis.findings import Finding, ok, warning, wrong
from ccgd.gateway.site.model import Site

_NOTICE = timedelta(days=30)
_SUBJECT = "certificate"


def check_certificates(site: Site, now: datetime) -> list[Finding]:
    users: defaultdict[Tls, list[str]] = defaultdict(list)
    for name, tls in _mutual(site):
        users[tls.model_copy(update={"peer_name": None})].append(name)
    findings = []
    ours: list[Path] = []
    authorities: list[Path] = []
    for tls, names in users.items():
        try:
            client_context(tls)
        except OSError as error:
            who = names[0] + (f" and {len(names) - 1} more" if names[1:] else "")
            fix = "Give PEM files that belong together and that the gateway's user can read."
            findings.append(wrong(_SUBJECT, f"{who}: {error}", fix))
        else:
            ours.append(tls.certificate)
            authorities += [tls.ca] if tls.ca != tls.certificate else []
    if site.mqtt and site.mqtt.tls and site.mqtt.tls.ca and not site.mqtt.tls.mutual:
        authorities.append(site.mqtt.tls.ca)
    findings += [check_dates(path, now, chain=True) for path in dict.fromkeys(ours)]
    return findings + [check_dates(path, now, chain=False) for path in dict.fromkeys(authorities)]


def _mutual(site: Site) -> Iterator[tuple[str, Tls]]:
    links = [(each.name, each.link.tls) for each in site.centres]
    links += [(each.name, each.link.tls) for each in site.plants]
    if site.mqtt and site.mqtt.tls:
        links.append(("MQTT", site.mqtt.tls.mutual))
    if site.console and site.console.tls:
        links.append(("the console", site.console.tls.as_link))
    return ((name, tls) for name, tls in links if tls)


def check_dates(path: Path, now: datetime, chain: bool) -> Finding:
    """Every certificate of a `chain` must be in date. A list of authorities may keep old ones."""
    try:
        certificates = x509.load_pem_x509_certificates(path.read_bytes())
    except (OSError, ValueError):
        fix = "Give a PEM file that the gateway's user can read."
        return wrong(_SUBJECT, f"cannot read a certificate from {path}", fix)
    begins = (max if chain else min)(each.not_valid_before_utc for each in certificates)
    ends = (min if chain else max)(each.not_valid_after_utc for each in certificates)
    renew = "Have it renewed, and put the new file in its place."
    if ends <= now:
        return wrong(_SUBJECT, f"{path} expired on {ends:%Y-%m-%d}", renew)
    if begins > now:
        text = f"{path} is not valid until {begins:%Y-%m-%d %H:%M} UTC"
        return wrong(
            _SUBJECT, text, "Check this machine's date, or keep the former one until then."
        )
    if ends - now < _NOTICE:
        return warning(_SUBJECT, f"{path} expires on {ends:%Y-%m-%d %H:%M} UTC", renew)
    return ok(_SUBJECT, f"{path} is valid until {ends:%Y-%m-%d}")
