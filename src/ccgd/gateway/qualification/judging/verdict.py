"""The one way from facts to steps."""

from ccgd.gateway.qualification.judging.facts import Facts
from ccgd.gateway.qualification.judging.srad import srad_steps
from ccgd.gateway.qualification.judging.srap import srap_steps
from ccgd.gateway.qualification.judging.steps import Step, closed
from ccgd.gateway.qualification.judging.voltage import voltage_steps
from ccgd.gateway.qualification.plan import Plan
from ccgd.verdict import Verdict
from ccgd.words import Phrase

_STEPS = {"srap": srap_steps, "voltage": voltage_steps, "srad": srad_steps}


def judge(facts: Facts, plan: Plan) -> list[Step]:
    steps = _STEPS[plan.service](facts, plan)
    if facts.lacks_events:
        lost = Step("journal", Phrase("step_journal"))
        steps.insert(0, lost.found(Verdict.NOT_SHOWN, None, Phrase("events_lost")))
    return closed(steps) if facts.closed else steps
