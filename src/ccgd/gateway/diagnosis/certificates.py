"""Whether each certificate can be used, and for how long."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime
from pathlib import Path

from ccgd.adapters.certificates import expiry, stale_crl, validity
from ccgd.adapters.pem import read_pem
from ccgd.adapters.settings import Tls
from ccgd.adapters.tls import client_context
from ccgd.gateway.diagnosis.findings import Finding, ok, warning, wrong
from ccgd.gateway.site.certificates import certificate_files, tls_users
from ccgd.gateway.site.model import Site

_SUBJECT = "certificate"
_RENEW = "Have it renewed, and put the new file in its place."


def check_certificates(site: Site, now: datetime) -> list[Finding]:
    users: defaultdict[Tls, list[str]] = defaultdict(list)
    for name, tls in tls_users(site):
        users[tls.model_copy(update={"peer_name": None})].append(name)
    findings = []
    for tls, names in users.items():
        try:
            client_context(tls)
        except OSError as error:
            who = names[0] + (f" and {len(names) - 1} more" if names[1:] else "")
            fix = "Give PEM files that belong together and that the gateway's user can read."
            findings.append(wrong(_SUBJECT, f"{who}: {error}", fix))
    for path, chain in certificate_files(site).items():
        findings += _check_dates(path, now, chain)
    return findings


def _check_dates(path: Path, now: datetime, chain: bool) -> Iterator[Finding]:
    try:
        pem = read_pem(path)
        (begins, ends), stale = validity(pem, now, chain), stale_crl(path, pem, now)
    except (OSError, ValueError):
        fix = "Give a PEM file that the gateway's user can read."
        yield wrong(_SUBJECT, f"cannot read a certificate from {path}", fix)
        return
    if begins > now:
        text = f"{path} is not valid until {begins:%Y-%m-%d %H:%M} UTC"
        yield wrong(_SUBJECT, text, "Check this machine's date, or keep the former one until then.")
    elif due := expiry(str(path), ends, now):
        yield (wrong if ends <= now else warning)(_SUBJECT, str(due), _RENEW)
    else:
        yield ok(_SUBJECT, f"{path} is valid until {ends:%Y-%m-%d}")
    if stale:
        yield warning(_SUBJECT, str(stale), "Put the authority's latest CRL in that file.")
