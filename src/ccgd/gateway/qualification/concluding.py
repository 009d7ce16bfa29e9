"""From a finished test's facts to its verdict and its evidence."""

from pathlib import Path

from ccgd.gateway.journal.names import LAST
from ccgd.gateway.journal.privacy import privacy_during
from ccgd.gateway.qualification.evidence.habilitation import dossier_of_test
from ccgd.gateway.qualification.evidence.issuing import issue
from ccgd.gateway.qualification.judging.facts import Facts
from ccgd.gateway.qualification.judging.verdict import judge
from ccgd.gateway.qualification.plan import Plan
from ccgd.gateway.qualification.progress import Progress
from ccgd.gateway.qualification.screen import Screen
from ccgd.verdict import Verdict
from ccgd.words import Phrase


def conclude(
    facts: Facts,
    plan: Plan,
    out: Path,
    screen: Screen,
    progress: Progress,
    attached: Path | None = None,
) -> Verdict:
    steps = judge(facts, plan)
    screen.advance(steps)
    dossier = dossier_of_test(facts, plan, steps)
    folders = [out, *filter(None, [progress.folder])]
    span, at_seq = (facts.start_us, facts.end_us), min((e.seq for e in facts.events), default=LAST)
    privacy = privacy_during([plan.subject], facts.site.data, facts.site, *span, at_seq)
    try:
        names = issue(
            dossier, facts.site, privacy.names, privacy, folders, screen.of_files, attached
        )
    finally:
        progress.write("finished", steps, findings=dossier.findings)
    told = "verdict_of_rehearsal" if plan.rehearsal else "verdict"
    screen.outcome(Phrase(told, state=dossier.verdict), dossier.findings, out, names)
    return dossier.verdict
