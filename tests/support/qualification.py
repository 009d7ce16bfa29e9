"""Facts made up event by event, on a clock that moves only when it is told to."""

from functools import cache
from pathlib import Path

import numpy as np

from ccgd.gateway.compliance.signals import Waveform
from ccgd.gateway.events import Kind
from ccgd.gateway.journal.events import Event
from ccgd.gateway.qualification.judging.facts import Bastidor, Clock, Facts, Line
from ccgd.gateway.qualification.judging.verdict import judge
from ccgd.gateway.qualification.plan import Opening, Plan, Topic
from ccgd.gateway.site.loading import SiteText
from ccgd.words import Phrase
from tests.support.journals import NOON_US
from tests.support.sites import example_with

PLANT, MAIN, BACKUP = "PV-ALMANSA", "CECOEL", "CECORE"
GPS = Clock("gps", 1.0)


@cache
def example(*replacements):
    return SiteText(Path("site.yaml"), example_with(*replacements)).site()


def at(seconds):
    return NOON_US + round(seconds * 1e6)


class Script:
    def __init__(self, service="srap", subject=PLANT, site=None, clock=GPS, **choices):
        self.site, self.clock, self.subject = site or example(), clock, subject
        self.now_s, self.events, self.samples, self.lines = 0.0, [], {}, None
        opening = Opening(
            centres_up=(MAIN, BACKUP), plants_up=tuple(self.site.plants_by_name), following=MAIN
        )
        known = {"test": "t", "by": "Ana", "began_us": NOON_US, "opening": opening}
        self.plan = Plan(service=service, subject=subject, **(known | choices))
        self.note(Topic.BEGAN)

    def event(self, kind, plant=None, after_s=0.0, **fields):
        seq, time_us = len(self.events) + 1, at(self.now_s + after_s)
        self.events.append(Event(seq, time_us, kind, plant, *self.clock, fields))

    def wait(self, seconds=1):
        self.now_s += seconds

    def note(self, topic, **fields):
        self.event(Kind.NOTE, self.subject, topic=topic, test="t", by="Ana", **fields)

    def call(self, step, **fields):
        self.wait()
        self.note(Topic.CALL, step=step, **fields)

    def test_mode(self, on=True, plant=None, withheld=False):
        self.wait()
        kind = Kind.TEST_MODE_BEGAN if on else Kind.TEST_MODE_ENDED
        told = {"by": "Ana", "withheld": withheld, "until_us": at(7200), "reason": "ended"}
        self.event(kind, plant or self.subject, **told)

    def claim(self, centre, claim, following):
        self.wait()
        self.event(Kind.ROLE_CLAIMED, centre=centre, claim=claim, following=following)

    def order(self, signal, value, centre=MAIN, fate="confirmed", took_s=0.02, **more):
        """`more` may give `tag_s` (the tag's age), `wrote`, `written` and the `plants` reached."""
        self.wait()
        told = {"order": f"o{len(self.events)}", "centre": centre, "signal": signal, "value": value}
        if fate == "refused":
            return self.event(Kind.ORDER_REFUSED, self.subject, reason="no role", **told)
        tag = {"tag_us": at(self.now_s - more["tag_s"])} if "tag_s" in more else {}
        self.event(Kind.ORDER_RECEIVED, self.subject, **told, **tag)
        written = {"wrote": more.get("wrote", signal), "written": more.get("written", value)}
        for plant in more.get("plants", [self.subject]):
            if fate != "withheld":
                self.event(Kind.ORDER_SENT, plant, 0.001, **told, **written)
            ending = {"elapsed_ms": took_s * 1000, "reason": "no answer", "successor": "later"}
            self.event(Kind(f"order_{fate}"), plant, took_s, **told, **ending)

    def recorded(self, signal, value, after_s, clock=GPS):
        self.lines = [*(self.lines or ()), Line(at(self.now_s + after_s), signal, value, clock)]

    def measure(self, signal, points, plant=None):
        """Seconds and values, each holding until the next. None is a bad reading."""
        changes = [(at(s), np.nan if value is None else value) for s, value in points]
        self.samples[plant or self.subject, signal] = Waveform.of_changes(changes)

    def facts(self, closed=True, **more):
        end_us = max(at(self.now_s + 1), *(event.time_us for event in self.events))
        samples = {key: each.between(0, end_us) for key, each in self.samples.items()}
        bastidor = self.lines and Bastidor("recorder", self.lines, Phrase("bastidor_simulator"))
        rehearsal = self.plan.rehearsal
        return Facts(
            self.site, self.events, NOON_US, end_us, samples, closed, rehearsal, bastidor, **more
        )

    def steps(self, closed=True):
        return {step.key: step for step in judge(self.facts(closed), self.plan)}

    def amiss(self):
        steps = self.steps().values()
        return {step.key: step.state for step in steps if step.state not in ("pass", "skipped")}


def whole_srap_test(script, without=(), stays_predisposed=False, **fast_main):
    """Annex I from end to end, less the calls named."""

    def call(step):
        if step not in without:
            script.call(step)

    script.test_mode()
    call("call_ready")
    for claim in ((MAIN, 1, MAIN), (BACKUP, 1, MAIN), (MAIN, 0, BACKUP), (BACKUP, 0, BACKUP)):
        script.claim(*claim)
    call("call_roles")
    for key, value in (("predisposition", 1), ("normalisation", 0), ("predisposition_again", 1)):
        script.order("srap_predisposition", value)
        call(f"call_{key}")
    for place, centre in (("main", MAIN), ("backup", BACKUP)):
        for speed in ("fast", "medium", "slow"):
            odd = fast_main if (speed, place) == ("fast", "main") else {}
            script.order(f"srap_{speed}", 1, centre, **odd)
            script.wait(10)
            call(f"call_{speed}_{place}")
            script.order(f"srap_{speed}", 0, centre)
    if not stays_predisposed:
        script.order("srap_predisposition", 0, BACKUP)
    call("call_end")
    script.test_mode(on=False)
    return script
