"""Whether this machine's disk and limits suit the gateway."""

import os
import resource
import shutil
import statistics
import tempfile
import time
from pathlib import Path

from ccgd.adapters.access import MAX_CONNECTIONS, MAX_HANDSHAKES
from ccgd.adapters.tls import explain
from ccgd.gateway.diagnosis.findings import Finding, ok, warning, wrong
from ccgd.gateway.site.model import Site

LEAST_FREE_BYTES = 200e6
AMPLE_FREE_BYTES = 5e9
SLOW_SYNC_MS = 50
"""Past this the gateway forwards an order without waiting for its record."""
_SYNCS = 9
_MOUNTS = Path("/proc/self/mounts")
_UNFIT_FILE_SYSTEMS = {
    **dict.fromkeys(("tmpfs", "ramfs"), "is in memory, so a reboot loses the journal"),
    **dict.fromkeys(
        ("nfs", "nfs4", "cifs", "smb3"), "is on a network share, which SQLite cannot use"
    ),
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
        fix = "Set `data` to a folder that the gateway's user owns, on a disk with room."
        return [wrong("disk", f"cannot write in {folder}: {explain(error)}", fix)]
    findings = [_space(folder, free_bytes), _speed(syncs_ms)]
    if barred:
        text = f"cannot write to {', '.join(sorted(barred)[:5])} in {data}"
        findings.append(wrong("disk", text, "Give the folder to the gateway's user: `chown -R`."))
    if flaw := _UNFIT_FILE_SYSTEMS.get(_file_system(folder)):
        findings.append(
            wrong("disk", f"{folder} {flaw}", "Set `data` to a folder on a local disk.")
        )
    return findings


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
    text = f"{free_bytes / 1e9:.1f} GB free in {folder}"
    if free_bytes >= AMPLE_FREE_BYTES:
        return ok("disk", text)
    finding = wrong if free_bytes < LEAST_FREE_BYTES else warning
    return finding("disk", f"only {text}", "Make room, or lower `history.retention_days`.")


def _speed(syncs_ms: list[float]) -> Finding:
    usual_ms, worst_ms = statistics.median(syncs_ms), max(syncs_ms)
    text = f"a durable write takes {usual_ms:.1f} ms, and the slowest took {worst_ms:.1f} ms"
    if worst_ms <= SLOW_SYNC_MS:
        return ok("disk", text)
    fix = f"Put `data` on an SSD of its own: after {SLOW_SYNC_MS} ms an order goes on unrecorded."
    return (wrong if usual_ms > SLOW_SYNC_MS else warning)("disk", text, fix)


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
        return ok("open files", "no limit")
    text = f"the limit is {limit:,}, and this site needs up to {needed:,}"
    if limit >= needed:
        return ok("open files", text)
    fix = f"Set LimitNOFILE={needed} or more in the systemd unit, or `nofile` in limits.conf."
    return wrong("open files", text, fix)
