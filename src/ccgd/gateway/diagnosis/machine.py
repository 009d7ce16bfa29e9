"""Whether this machine's disk and limits suit the gateway."""

import os
import resource
import shutil
import statistics
import tempfile
import time
from pathlib import Path

from ccgd.adapters.access import MAX_CONNECTIONS, MAX_HANDSHAKES
from ccgd.adapters.tls import reason_of
from ccgd.errors import InputError
from ccgd.gateway.diagnosis.findings import Finding, ok, warning, wrong
from ccgd.gateway.journal.forecast import HORIZON_DAYS, LEAST_US, forecast
from ccgd.gateway.site.model import Site
from ccgd.utc import now_us
from ccgd.words import Phrase, say

LEAST_FREE_BYTES = 200e6
AMPLE_FREE_BYTES = 5e9
_LEAST_DAYS = 3
SLOW_SYNC_MS = 50
"""Past this the gateway forwards an order without waiting for its record."""
_SYNCS = 9
_MOUNTS = Path("/proc/self/mounts")
_UNFIT_FILE_SYSTEMS = {
    **dict.fromkeys(("tmpfs", "ramfs"), "doctor.in_memory"),
    **dict.fromkeys(("nfs", "nfs4", "cifs", "smb3"), "doctor.on_a_share"),
}
_OWN_DESCRIPTORS = 128
_DESCRIPTORS_A_LINK = 4
"""While a plant does not answer, several connection attempts overlap."""


def check_disk(data: Path) -> list[Finding]:
    """The data folder is not created: until it exists, the folder above it is tried."""
    folder = next(path for path in (data, *data.parents) if os.path.exists(path))
    try:
        syncs_ms = _time_syncs(folder)
        free_bytes = shutil.disk_usage(folder).free
        barred = [p.name for p in data.glob("*") if p.is_file() and not os.access(p, os.W_OK)]
    except OSError as error:
        fix = say("doctor.data_owned")
        return [
            wrong(
                say("doctor.disk"),
                say("doctor.cannot_write_in", folder=folder, cause=reason_of(error)),
                fix,
            )
        ]
    findings = [_space(folder, free_bytes), _speed(syncs_ms)]
    if barred:
        text = say("doctor.cannot_write_to", files=", ".join(sorted(barred)[:5]), folder=data)
        findings.append(wrong(say("doctor.disk"), text, say("doctor.chown")))
    if flaw := _UNFIT_FILE_SYSTEMS.get(_file_system(folder)):
        findings.append(
            wrong(say("doctor.disk"), f"{folder} {say(flaw)}", say("doctor.data_local"))
        )
    return findings


def check_days_left(site: Site) -> Finding:
    subject = say("doctor.disk")
    try:
        _, growth, days = forecast(site.data, site.history, now_us())
    except (InputError, OSError):
        growth = days = None
    if growth is None or days is None:
        fix = say("doctor.run_for", minutes=LEAST_US // 60_000_000)
        return warning(subject, say("doctor.days_unknown"), fix)
    rates = {"history": growth.history / 1e6, "journal": growth.journal / 1e6}
    left = Phrase("doctor.days_left", days=days)
    if days == HORIZON_DAYS:
        left = Phrase("doctor.years_left", years=days // 365)
    text = say("doctor.growth", left=left, kept=site.history.retention_days, **rates)
    if days >= max(site.history.warn_days, 1):
        return ok(subject, text)
    return (wrong if days < _LEAST_DAYS else warning)(subject, text, say("advice.disk_filling"))


def _time_syncs(folder: Path) -> list[float]:
    times_ms: list[float] = []
    with tempfile.TemporaryFile(dir=folder, buffering=0) as file:
        while len(times_ms) < _SYNCS and sum(times_ms) < 2000:
            began_s = time.monotonic()
            file.write(os.urandom(4096))
            os.fsync(file.fileno())
            times_ms.append((time.monotonic() - began_s) * 1000)
    return times_ms


def _space(folder: Path, free_bytes: int) -> Finding:
    text = say("doctor.free", gb=free_bytes / 1000000000.0, folder=folder)
    if free_bytes >= AMPLE_FREE_BYTES:
        return ok(say("doctor.disk"), text)
    finding = wrong if free_bytes < LEAST_FREE_BYTES else warning
    return finding(say("doctor.disk"), say("doctor.only", text=text), say("doctor.make_room"))


def _speed(syncs_ms: list[float]) -> Finding:
    usual_ms, worst_ms = statistics.median(syncs_ms), max(syncs_ms)
    text = say("doctor.sync", usual=usual_ms, worst=worst_ms)
    if worst_ms <= SLOW_SYNC_MS:
        return ok(say("doctor.disk"), text)
    fix = say("doctor.use_ssd", ms=SLOW_SYNC_MS)
    return (wrong if usual_ms > SLOW_SYNC_MS else warning)(say("doctor.disk"), text, fix)


def _file_system(folder: Path) -> str:
    try:
        mounts = [line.split() for line in _MOUNTS.read_text(errors="replace").splitlines()]
    except OSError:
        return ""
    kinds = {Path(mount[1].replace(r"\040", " ")): mount[2] for mount in mounts}
    real = folder.resolve()
    return next((kinds[path] for path in (real, *real.parents) if path in kinds), "")


def check_descriptors(site: Site) -> Finding:
    """The hard limit counts, since `ccgd run` raises the soft one to it."""
    lines = {plant.modbus.place if plant.modbus else plant.name for plant in site.plants}
    needed = _OWN_DESCRIPTORS + _DESCRIPTORS_A_LINK * len(lines)
    needed += len(site.centres) * (MAX_CONNECTIONS + MAX_HANDSHAKES)
    _, limit = resource.getrlimit(resource.RLIMIT_NOFILE)
    if limit == resource.RLIM_INFINITY:
        return ok(say("doctor.open_files"), say("doctor.no_limit"))
    text = say("doctor.descriptors", limit=limit, needed=needed)
    if limit >= needed:
        return ok(say("doctor.open_files"), text)
    fix = say("doctor.raise_nofile", needed=needed)
    return wrong(say("doctor.open_files"), text, fix)
