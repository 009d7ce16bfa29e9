"""The checklist in a terminal or a log. Lines are only ever added, so it reads well in both."""

import shutil
import textwrap
from collections.abc import Sequence
from pathlib import Path

from ccgd.gateway.qualification.judging.steps import Step
from ccgd.gateway.services.availability import local
from ccgd.tables.terminal import printable
from ccgd.verdict import Verdict
from ccgd.words import Language, Phrase

_BOXES = {
    Verdict.WAITING: "[  ]",
    Verdict.PASS: "[ok]",
    Verdict.BREACH: "[XX]",
    Verdict.NOT_SHOWN: "[??]",
    Verdict.NOTHING_DUE: "[--]",
    Verdict.SKIPPED: "[--]",
}


class Screen:
    def __init__(self, language: Language, of_files: Language | None = None) -> None:
        self.language: Language = language
        self.of_files: Language = of_files or language
        self._shown: dict[str, Verdict] = {}
        self._prompt: str | None = None

    def say(self, text: Phrase | str = "", lead: str = "") -> None:
        line = printable(text if isinstance(text, str) else text.say(self.language))
        width = shutil.get_terminal_size((100, 24)).columns
        wrapper = textwrap.TextWrapper(
            width, lead, " " * len(lead), break_long_words=False, break_on_hyphens=False
        )
        print(wrapper.fill(line), flush=True)

    def warn(self, text: Phrase) -> None:
        self.say(text, "!!   ")

    def checklist(self, steps: Sequence[Step]) -> None:
        self.say()
        for step in steps:
            self._line(step)
        self.say()

    def advance(self, steps: Sequence[Step], prompt: Phrase | None = None) -> None:
        for step in steps:
            if self._shown.get(step.key, Verdict.WAITING) is not step.state:
                self._line(step)
        told = prompt.say(self.language) if prompt else None
        if told and told != self._prompt:
            self.say(told, "  -> ")
        self._prompt = told

    def outcome(
        self, verdict: Phrase, findings: Sequence[Phrase], out: Path, names: list[str]
    ) -> None:
        self.say()
        self.say(verdict.say(self.language).upper())
        for finding in findings:
            self.say(finding, "  ")
        self.say()
        self.say(Phrase("evidence_is_in"))
        for name in names:
            print(printable(f"  {out / name}"))

    def _line(self, step: Step) -> None:
        self._shown[step.key] = step.state
        time = "" if step.time_us is None else f"{local(step.time_us):%H:%M:%S %Z}"
        text = (
            Phrase("step_line", step=step.title, detail=step.detail) if step.detail else step.title
        )
        self.say(text, f"{_BOXES[step.state]} {time:13} ")
