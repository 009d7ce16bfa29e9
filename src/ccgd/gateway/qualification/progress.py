"""A test's folder under DATA/qualifications, from which the console shows it as it advances."""

import fcntl
import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from ccgd.errors import InputError
from ccgd.gateway.journal.files import replace_file
from ccgd.gateway.qualification.judging.steps import Step, current
from ccgd.gateway.qualification.plan import Plan
from ccgd.gateway.qualification.progress_file import FILE, FOLDER, VERSION
from ccgd.tables.times import iso
from ccgd.to_json import to_json
from ccgd.utc import now_us
from ccgd.verdict import worst
from ccgd.words import Phrase


class BeingGuided(InputError):
    """Another command is following this test."""


class Progress:
    def __init__(self, data: Path | None, plan: Plan) -> None:
        """Without a data folder, nothing is written."""
        self.folder = data and data / FOLDER / plan.test
        self._plan = plan

    @contextmanager
    def held(self) -> Iterator[None]:
        """Keeps out a second guide. The lock ends with the process, however that ends."""
        if self.folder is None:
            yield
            return
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
            descriptor = os.open(self.folder, os.O_RDONLY | os.O_DIRECTORY)
        except OSError as error:
            raise InputError(
                Phrase("common.cannot_write", path=self.folder, cause=error.strerror)
            ) from None
        try:
            try:
                fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                raise BeingGuided(Phrase("qualify.other_terminal", test=self._plan.test)) from None
            yield
        finally:
            os.close(descriptor)

    def write(
        self,
        state: str,
        steps: Sequence[Step],
        prompt: Phrase | None = None,
        findings: Sequence[Phrase] = (),
    ) -> None:
        """A full disk must not end a test: the journal, not this file, is its record."""
        if self.folder is None:
            return
        plan, now = self._plan, current(steps) if state == "running" else None
        verdict = worst(step.state for step in steps)
        with suppress(OSError):
            document = {
                "version": VERSION,
                "id": plan.test,
                "service": plan.service,
                "subject": plan.subject,
                "rehearsal": plan.rehearsal,
                "started": iso(plan.began_us),
                "updated": iso(now_us()),
                "state": state,
                "verdict": verdict.evidence_code if state == "finished" else None,
                "prompt": prompt and prompt.in_both(),
                "findings": [finding.in_both() for finding in findings],
                "steps": [_step(step, step is now) for step in steps],
                "files": sorted(n for n in os.listdir(self.folder) if n.startswith(plan.test)),
            }
            replace_file(self.folder / FILE, to_json(document))


def _step(step: Step, is_current: bool) -> dict[str, object]:
    return {
        "key": step.key,
        "title": step.title.in_both(),
        "state": "current" if is_current else step.state.evidence_code,
        "due": step.due,
        "time": None if step.time_us is None else iso(step.time_us),
        "detail": step.detail and step.detail.in_both(),
    }
