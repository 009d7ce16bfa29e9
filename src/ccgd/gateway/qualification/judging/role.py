"""P.O. 3.11 annex I §2.1: every combination of role signals, with its following signal."""

from itertools import pairwise
from typing import NamedTuple

from ccgd.gateway.events import Body, Kind, OrderRefused, RoleChanged, RoleClaimed
from ccgd.gateway.journal.events import Event, is_a
from ccgd.gateway.qualification.judging import common
from ccgd.gateway.qualification.judging.facts import Facts
from ccgd.gateway.qualification.judging.steps import Step, awaited, settled, worst_step
from ccgd.gateway.qualification.plan import Plan
from ccgd.gateway.services import role
from ccgd.gateway.site.model import Site
from ccgd.signals import Signal
from ccgd.verdict import Verdict
from ccgd.words import Phrase


class Change(NamedTuple):
    event: Event[Body]
    claimants: frozenset[str]
    """As the operator meant them, even if the gateway refused the signal."""
    following: str | None
    expected: str


def has_backup(site: Site) -> bool:
    return site.station.role is not None and len(site.centres) > 1


def changes(facts: Facts, plan: Plan) -> list[Change]:
    centres = [centre.name for centre in facts.site.centres]
    claims, following = dict(plan.opening.claims), plan.opening.following
    expected, found = following or centres[0], []
    events = facts.of_kind(Kind.ROLE_CLAIMED, Kind.ROLE_CHANGED, Kind.ORDER_REFUSED)
    for event, later in pairwise([*events, None]):
        assert event is not None
        match event.body:
            case RoleClaimed() as claimed:
                claims[claimed.centre], following = claimed.claim, claimed.following
                # The lapse that this claim brought about is recorded just after it.
                if later and is_a(later, RoleChanged) and later.body.following == following:
                    claims.pop(later.body.lapsed or "", None)
            case OrderRefused(signal=Signal.ROLE_CLAIM) as refusal:
                claims[refusal.centre] = bool(refusal.value)
            case RoleChanged(lapsed=str(lapsed)) as changed:
                claims.pop(lapsed, None)
                expected, following = role.following(centres, claims, expected), changed.following
                continue
            case _:
                continue
        expected = role.following(centres, claims, expected)
        claimants = frozenset(centre for centre in centres if claims.get(centre))
        found.append(Change(event, claimants, following, expected))
    return found


def role_steps(facts: Facts, plan: Plan) -> list[Step]:
    centres = [centre.name for centre in facts.site.centres]
    left_out = Step("roles", Phrase("step_roles"))
    if not has_backup(facts.site):
        return [left_out.skipped("one_centre")]
    if "roles" in plan.skip:
        return [left_out.skipped("roles_done_before")]
    main, backup = centres[:2]
    wanted = [
        (awaited("role_main", "role_only", centre=main), {main}),
        (awaited("role_both", main=main, backup=backup), {main, backup}),
        (awaited("role_backup", "role_only", centre=backup), {backup}),
        (awaited("role_neither"), set()),
    ]
    seen = changes(facts, plan)
    steps = []
    for step, claimants in wanted:
        tries = [_judged(step, change) for change in seen if change.claimants == claimants]
        steps.append(worst_step(tries) if tries else step)
    # The journal shows what the gateway sent. Only the operator knows what arrived.
    return [*steps, common.call(facts, plan, awaited("call_roles"), due=settled(steps))]


def _judged(step: Step, change: Change) -> Step:
    event = change.event
    if is_a(event, OrderRefused):
        detail = Phrase("role_refused", centre=event.body.centre, reason=event.body.reason)
        return step.found(Verdict.BREACH, event.time_us, detail)
    right = change.following == change.expected
    told = "role_followed" if right else "role_wrong"
    detail = Phrase(told, following=change.following, expected=change.expected)
    return step.found(Verdict.PASS if right else Verdict.BREACH, event.time_us, detail)
