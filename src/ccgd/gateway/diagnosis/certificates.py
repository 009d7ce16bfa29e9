"""Whether each certificate can be used, and for how long."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime
from pathlib import Path

from ccgd.adapters.certificates import expiry, stale_crl, validity
from ccgd.adapters.pem import read_pem
from ccgd.adapters.settings import Tls
from ccgd.adapters.tls import client_context, reason_of
from ccgd.gateway.diagnosis.findings import Finding, ok, warning, wrong
from ccgd.gateway.site.certificates import certificate_files, tls_users
from ccgd.gateway.site.model import Site
from ccgd.words import say

_SUBJECT = "doctor.certificate"
_RENEW = "doctor.renew"


def check_certificates(site: Site, now: datetime) -> list[Finding]:
    users: defaultdict[Tls, list[str]] = defaultdict(list)
    for name, tls in tls_users(site):
        users[tls.model_copy(update={"peer_name": None})].append(
            name if isinstance(name, str) else say(name)
        )
    findings = []
    for tls, names in users.items():
        try:
            client_context(tls)
        except OSError as error:
            who = names[0] + (say("doctor.and_more", count=len(names) - 1) if names[1:] else "")
            fix = say("doctor.pem_pair")
            findings.append(wrong(say(_SUBJECT), f"{who}: {say(reason_of(error))}", fix))
    for path, chain in certificate_files(site).items():
        findings += _check_dates(path, now, chain)
    return findings


def _check_dates(path: Path, now: datetime, chain: bool) -> Iterator[Finding]:
    try:
        pem = read_pem(path)
        (begins, ends), stale = validity(pem, now, chain), stale_crl(path, pem, now)
    except (OSError, ValueError):
        fix = say("doctor.pem_readable")
        yield wrong(say(_SUBJECT), say("doctor.pem_unreadable", path=path), fix)
        return
    if begins > now:
        text = say("doctor.not_yet_valid", path=path, begins=f"{begins:%Y-%m-%d %H:%M}")
        yield wrong(say(_SUBJECT), text, say("doctor.check_date"))
    elif due := expiry(str(path), ends, now):
        yield (wrong if ends <= now else warning)(say(_SUBJECT), say(due), say(_RENEW))
    else:
        yield ok(say(_SUBJECT), say("doctor.valid_until", path=path, ends=f"{ends:%Y-%m-%d}"))
    if stale:
        yield warning(say(_SUBJECT), say(stale), say("doctor.new_crl"))
