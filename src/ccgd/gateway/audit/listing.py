"""The audit as JSON. Its keys and codes are public, and the same in every language."""

from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

from ccgd.gateway.audit.disputes import disputes_of
from ccgd.gateway.audit.results import Audit, Audited
from ccgd.gateway.documents.check_json import json_row
from ccgd.gateway.events import Participation
from ccgd.gateway.site.model import Plant


def as_json(audit: Audit, files: Sequence[Path]) -> dict[str, Any]:
    start_us, end_us = audit.month.span
    head = {"site": audit.site.name, "month": str(audit.month), "from_us": start_us}
    return {
        **json_row(head | {"to_us": end_us, "verdict": audit.verdict}),
        "totals": json_row(audit.money._asdict()),
        "subjects": [_subject(each) for each in audit.subjects],
        "disputes": [json_row(each._asdict()) for each in disputes_of(audit)],
        "gaps": [json_row(gap._asdict()) for gap in audit.all_gaps()],
        "damage": audit.damage,
        "files": [str(file) for file in files],
    }


def _subject(subject: Audited) -> dict[str, Any]:
    plant = subject.entry if isinstance(subject.entry, Plant) else None
    differing = sum(hour.differs for hour in subject.metered)
    return {
        "name": subject.name,
        "kind": subject.kind,
        "cups": plant and plant.cups,
        "owner": plant and plant.owner,
        "verdict": subject.verdict,
        "verdicts": subject.verdicts,
        **json_row(subject.money._asdict()),
        "disqualified": subject.disqualified,
        "standing": subject.standing and json_row(asdict(subject.standing)),
        "proposed_standing": Participation.DISQUALIFIED if subject.standing_due else None,
        "declarations": [json_row(row) for row in subject.declarations],
        "meter": {"hours": len(subject.metered), "differing": differing}
        if subject.metered
        else None,
        "remarks": {topic: text.say("en") for topic, text in subject.remarks.items()},
    }
