"""`ccgd audit` of a month, from the gateway's own record alone."""

import gc
from pathlib import Path
from typing import Any

from ccgd.gateway.audit import listing, sharing
from ccgd.gateway.audit.auditing import audit_month
from ccgd.gateway.audit.checking import Files
from ccgd.gateway.audit.month import Month
from ccgd.gateway.audit.overview import document_of
from ccgd.gateway.audit.writing import write_audit
from ccgd.gateway.console.jobs.documents import worded, worded_tables
from ccgd.gateway.site.model import Site
from ccgd.tables.times import iso
from ccgd.words import Language


def issue(data: Path, out: str, keys: Any, month: str, lang: Language) -> dict[str, Any]:
    """It leaves the PDF and the workbook in the folder `out`."""
    gc.set_threshold(sharing.OBJECTS_PER_COLLECTION)
    audit = audit_month(Site.model_validate(keys), Month.parse(month), Files(), None, 0, _unwatched)
    write_audit(audit, Path(out), lang, (), _unwatched)
    document = document_of(audit)
    shown = {**worded(document, lang), "tables": worded_tables(document, lang)}
    return {**listing.as_json(audit, ()), "issued": iso(audit.now_us), "worded": shown}


def _unwatched(done: int, total: int) -> None:
    pass
