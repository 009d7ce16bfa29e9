"""Whether something came in time, given what is known of the clocks."""

from typing import NamedTuple

from ccgd.gateway.qualification.judging.facts import Clock, Facts
from ccgd.gateway.qualification.judging.orders import Order
from ccgd.tables.times import SECOND_US
from ccgd.verdict import Verdict, against_limit
from ccgd.words import Phrase

TAG_RESOLUTION_S = 0.001


class Timing(NamedTuple):
    state: Verdict
    elapsed_s: float
    limit_s: float
    doubt: Phrase | None = None
    """Why it is not shown."""

    @property
    def margin_s(self) -> float:
        return self.limit_s - self.elapsed_s


def judge_time(
    facts: Facts,
    order: Order,
    at_us: int,
    limit_s: float,
    *,
    other_clock: Clock | None = None,
    earliest_us: int | None = None,
) -> Timing:
    """`at_us` is by the gateway's clock, unless `other_clock` is given.

    Where it is only an upper bound, `earliest_us` is the soonest that the true time can be.
    """
    clocks = [facts.clock_from(order, at_us), *([other_clock] if other_clock else [])]
    error_s = sum(clock.error_ms or 0 for clock in clocks) / 1000
    trusted = all(map(facts.trusts, clocks))
    elapsed_s = (at_us - order.origin_us) / SECOND_US
    soonest_us = at_us if earliest_us is None else earliest_us
    since_arrival_s = (soonest_us - order.owed_us) / SECOND_US

    def not_shown(why: str, **values: object) -> Timing:
        return Timing(Verdict.NOT_SHOWN, elapsed_s, limit_s, Phrase(why, **values))

    # One clock, however far off, can show that too long passed between two of its own times.
    one_clock = other_clock is None and clocks[0].source != "stepped"
    if (trusted or one_clock) and since_arrival_s - error_s > limit_s:
        return Timing(Verdict.BREACH, elapsed_s, limit_s)
    if not trusted:
        clock, most_ms = facts.worst_clock(clocks), facts.site.clock.max_error_ms
        whose = "doubt_own_clock" if clock is clocks[0] else "doubt_bastidor_clock"
        return not_shown(whose, clock=clock.text, ms=most_ms)
    if other_clock and since_arrival_s < -error_s - TAG_RESOLUTION_S:
        return not_shown("doubt_before_arrival")
    is_timed_from_arrival = order.origin_us == order.arrived_us != order.tag_us
    unread_s = order.unread_us / SECOND_US if is_timed_from_arrival else 0
    soonest_s = (soonest_us - order.origin_us) / SECOND_US
    state = against_limit(soonest_s - error_s, elapsed_s + unread_s + error_s, limit_s)
    is_stale = order.arrived_us - order.origin_us > facts.site.station.max_command_age_s * SECOND_US
    if state is Verdict.PASS or (state is Verdict.BREACH and not is_stale):
        return Timing(state, elapsed_s, limit_s)
    if elapsed_s + error_s <= limit_s:
        return not_shown("doubt_frozen", s=unread_s)
    if elapsed_s - error_s <= limit_s:
        return not_shown("doubt_margin", ms=error_s * 1000)
    return not_shown("doubt_stale_tag" if is_stale else "doubt_upper_bound")
