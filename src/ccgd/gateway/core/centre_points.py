"""Orders as points: which of the values that a centre shows are orders.

A command is given once, but a point goes on showing its value. So this decides when to make a
command of it, which `commands` then judges like any other.

Invariant 2: a plant is released only when the role holder's point, having shown the activation on,
goes off. That it showed it is on record, so it outlasts a reconnection and a restart.
"""

from collections import deque
from collections.abc import Mapping

from ccgd.adapters.vocabulary import PointKind
from ccgd.gateway import events as ev
from ccgd.gateway.core import messages as m
from ccgd.gateway.core.centres import Centre, Centres
from ccgd.gateway.core.codes import Code
from ccgd.gateway.core.commands import Commands
from ccgd.gateway.core.context import Context
from ccgd.gateway.core.entries import SWITCHES, StandingOrder
from ccgd.gateway.core.plant import Addressee
from ccgd.gateway.core.points import Points
from ccgd.gateway.core.shown_point import ShownPoint, may_release, rank
from ccgd.gateway.reasons import centre_points as why
from ccgd.gateway.reasons.refusals import NotPredisposed, NotRoleHolder
from ccgd.gateway.services.values import as_typed
from ccgd.reason import Reason
from ccgd.signals import ACTIVATIONS, Signal, signal_named

GRACE_S = 1.0
"""How long a value waits for the report that would make it an order, or needless, to be refused.

The role, the predisposition and the role holder's own copy of it may each come a moment later.
"""
_REFUSALS_A_TICK = 64

_Key = tuple[Addressee | None, str]


class CentrePoints:
    def __init__(
        self,
        context: Context,
        points: Points,
        centres: Centres,
        commands: Commands,
        owners: Mapping[str, Addressee],
    ) -> None:
        self._context, self._points, self._centres = context, points, centres
        self._commands, self._owners = commands, owners
        self._known: dict[Centre, dict[_Key, ShownPoint]] = {}
        self._holder: Centre | None = None
        self._waiting: dict[ShownPoint, None] = {}
        """Activations that lack a predisposition, and withdrawals of one that lack a release."""
        self._graces: deque[tuple[float, ShownPoint, m.CentrePoint]] = deque()
        self._grace = context.timer(self._refuse_overdue)
        centres.role_moved = self.review

    def take(self, report: m.CentreShows) -> None:
        centre, news = self._centres.by_name[report.centre], dict[ShownPoint, bool]()
        for shown in report.points:
            if (point := self._point(centre, shown, report)) is not None:
                fits = not shown.is_valid or self._fits(point, shown)
                self._update(point, shown if fits else shown._replace(is_valid=False), report, news)
                if not fits and self._holds_role(centre):
                    self._refuse(point, why.WrongKindOfPoint(shown.name))
        for point in [point for point in news if point.owner is None]:
            self._claim(point, report.arrived, news.pop(point))
        if any(news.values()):
            self._centres.take_over(centre.name)
        self._judge_all(news, report.arrived)

    def link_lost(self, name: str) -> None:
        centre = self._centres.by_name[name]
        for point in self._known.get(centre, {}).values() if centre.up else ():
            point.is_valid = point.is_linked = False

    def follow_site(self) -> None:
        """The links now show every point again, to be judged by the new site."""
        centres = self._centres.by_name.values()
        self._known = {
            centre: {
                key: point for key, point in known.items() if self._key(point.shown.address) == key
            }
            for centre, known in self._known.items()
            if centre in centres and self._gives_points(centre)
        }
        for known in self._known.values():
            for point in known.values():
                point.is_valid = False
        self._waiting.clear()
        self.review()

    def review(self) -> None:
        """After anything but a report may have changed the role, or what stands."""
        self._judge_all({}, self._context.now)
        alarms = self._context.standing.alarms.values()
        for name in [alarm.subject for alarm in alarms if alarm.code == Code.STALE_OFF]:
            if name and name in self._owners:
                self._review_alarm(self._owners[name])

    # What the centres show

    def _key(self, address: int) -> _Key | None:
        key = self._points.keys.get(address) or self._points.own_commands.get(address)
        return key and (key[0] if isinstance(key[0], Addressee) else None, key[1])

    def _point(
        self, centre: Centre, shown: m.CentrePoint, report: m.CentreShows
    ) -> ShownPoint | None:
        if (key := self._key(shown.address)) is None:
            return None
        known = self._known.setdefault(centre, {})
        if key not in known or known[key].shown.name != shown.name:
            known[key] = ShownPoint(centre, *key, shown, report)
        return known[key]

    def _fits(self, point: ShownPoint, shown: m.CentrePoint) -> bool:
        """Invariant 7: a state's "off" is no limit of 0 MW, and a switch has no third position."""
        if self._points.kinds[shown.address] is PointKind.SWITCH:
            return shown.value in (0, 1)
        return not shown.is_state or point.signal == Signal.SRAD

    def _update(
        self,
        point: ShownPoint,
        shown: m.CentrePoint,
        report: m.CentreShows,
        news: dict[ShownPoint, bool],
    ) -> None:
        """Adds it to `news` unless it is bad or a repeat, with whether it was seen to change."""
        value, last = as_typed(shown.value), as_typed(point.shown.value)
        differs = value != (last if point.value is None else point.value)
        was_valid, was_linked = point.is_valid, point.is_linked
        if was_valid and shown.is_valid and not differs:
            return
        point.shown, point.report = shown, report
        point.is_valid, point.is_linked = shown.is_valid, True
        if not shown.is_valid:
            is_grave = point.signal in (*ACTIVATIONS, Signal.ROLE_CLAIM) and value == 1
            if is_grave and differs and value != last and was_linked:
                self._refuse(point, why.BadQuality())
            return
        point.value, news[point] = value, differs and was_linked
        if point.is_momentary and differs and not was_linked and self._holds_role(point.centre):
            self._refuse(point, why.ChangedUnseen())

    def _is_known(self, point: ShownPoint) -> bool:
        return self._known.get(point.centre, {}).get((point.owner, point.signal)) is point

    def _gives_points(self, centre: Centre) -> bool:
        links = (each.iccp for each in self._context.site.centres if each.name == centre.name)
        return any(link and link.orders == "points" for link in links)

    def _holds_role(self, centre: Centre) -> bool:
        return centre.name == self._context.standing.following

    def _standing(self, point: ShownPoint) -> StandingOrder | None:
        signal = signal_named(point.signal)
        return (
            self._context.standing.order(point.owner.name, signal)
            if point.owner and signal
            else None
        )

    # Which of them are orders

    def _claim(self, point: ShownPoint, arrived: m.Now, changed: bool) -> None:
        standing, claims = self._context.standing, bool(point.value)
        is_news = claims != standing.claims.get(point.centre.name, False)
        if is_news or (claims and standing.role_unknown):
            self._commands.take(self._command(point, arrived, changed))

    def _judge_all(self, news: dict[ShownPoint, bool], arrived: m.Now) -> None:
        holder = self._centres.by_name.get(self._context.standing.following or "")
        if holder is not self._holder:
            self._holder = holder
            shown = self._known.get(holder, {}).values() if holder else ()
            news = {point: False for point in shown if point.is_valid and point.owner} | news
        for point in sorted(news, key=rank):
            self._judge(point, arrived, news[point])
            if point.signal in SWITCHES and self._waiting:
                self._context.review_later(self._retry)
        for owner in {point.owner for point in news if point.signal in ACTIVATIONS}:
            assert owner is not None
            self._review_alarm(owner)

    def _judge(self, point: ShownPoint, arrived: m.Now, changed: bool) -> None:
        self._waiting.pop(point, None)
        holds_role, order = self._holds_role(point.centre), self._standing(point)
        if not self._is_order(point, changed):
            if holds_role and point.activates and order and order.point != point.shown.name:
                assert point.owner is not None
                shown = ev.ActivationShown(
                    point.centre.name, Signal(point.signal), point.shown.name
                )
                self._context.record(shown, point.owner.name)
        elif holds_role and point.releases and not may_release(point, order):
            return
        elif holds_role and not changed and self._withdraws_too_soon(point):
            self._waiting[point] = None
        else:
            self._give(point, self._command(point, arrived, changed), changed)

    def _is_order(self, point: ShownPoint, changed: bool) -> bool:
        """Whether it differs from what stands."""
        order = self._standing(point)
        if point.is_momentary:
            return changed
        if order is None:
            return bool(point.value) or point.signal not in (*SWITCHES, Signal.TEST_MODE)
        if point.signal == Signal.TEST_MODE and order.centre == ev.LOCAL and not changed:
            return False
        # Invariant 3: what an incomplete record holds is written nowhere until it is given again.
        is_doubted = order.old and not point.releases
        return order.value != point.value or is_doubted

    def _withdraws_too_soon(self, point: ShownPoint) -> bool:
        """A stale predisposition is left alone while a stale "off" would be."""
        if point.signal != Signal.SRAP_PREDISPOSITION or point.value or point.owner is None:
            return False
        owners = {each for plant in point.owner.members for each in (plant, *plant.groups)}
        values = (self._context.standing.values(owner.name) for owner in owners)
        return any(each.get(signal) for each in values for signal in ACTIVATIONS)

    def _give(self, point: ShownPoint, command: m.Command, changed: bool) -> None:
        reason = self._commands.objection_to(command)
        if not isinstance(reason, NotRoleHolder | NotPredisposed):
            self._commands.take(command)
            return
        if isinstance(reason, NotPredisposed):
            self._waiting[point] = None
        if changed or point.activates:
            self._graces.append((self._context.now.s + GRACE_S, point, point.shown))
            self._grace.set_by(self._graces[0][0])

    def _retry(self) -> None:
        for point in sorted(self._waiting, key=rank):
            command = self._command(point, self._context.now, changed=False)
            if not (point.is_valid and self._holds_role(point.centre)):
                del self._waiting[point]
            elif not isinstance(self._commands.objection_to(command), NotPredisposed):
                self._judge(point, self._context.now, changed=False)

    def _refuse_overdue(self) -> None:
        graces, now = self._graces, self._context.now
        for _ in range(_REFUSALS_A_TICK):
            if not graces or graces[0][0] > now.s:
                break
            _, point, shown = graces.popleft()
            if point.shown is shown and self._is_known(point) and not self._is_needless(point):
                reason = self._commands.objection_to(self._command(point, now, changed=False))
                if reason is not None:
                    self._refuse(point, reason)
        if graces:
            self._grace.set(graces[0][0])

    def _is_needless(self, point: ShownPoint) -> bool:
        """It stands already, or is only another centre's copy of what the role holder shows."""
        known = self._known.get(self._holder, {}) if self._holder else {}
        original = known.get((point.owner, point.signal), point)
        is_copy = original is not point and original.is_valid and original.value == point.value
        return is_copy or not self._is_order(point, changed=True)

    def _command(self, point: ShownPoint, arrived: m.Now, changed: bool) -> m.Command:
        """A time tag says when the point last changed, so only a change is timed from it."""
        shown, report = point.shown, point.report
        return m.Command(
            *(point.centre.name, report.reply, shown.address, shown.value, arrived, report.peer),
            tag_us=shown.tag_us if changed and signal_named(point.signal) else None,
            misfit=shown.misfit,
            point=shown.name,
        )

    def _refuse(self, point: ShownPoint, reason: Reason) -> None:
        command = self._command(point, self._context.now, changed=False)
        self._commands.refused(command, as_typed(command.value), reason)

    # The alarm

    def _review_alarm(self, owner: Addressee) -> None:
        """While the role holder has yet to show its points, it stays as it is."""
        holder, standing = self._holder, self._context.standing
        known = self._known.get(holder, {}) if holder else {}
        message = None
        for signal in ACTIVATIONS:
            order, point = standing.order(owner.name, signal), known.get((owner, signal))
            if holder is None or order is None or not order.value:
                continue
            if point is None or point.value is None:
                if self._gives_points(holder):
                    return
            elif point.releases and not may_release(point, order):
                message = why.StaleOff(holder.name, signal)
                break
        self._context.alarms.set(Code.STALE_OFF, owner.name, message)
