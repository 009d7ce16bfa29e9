"""etcd as a node sees it across a network, and coroutines that run in virtual time."""

from itertools import count

from ccgd.gateway.cluster.ports import Delete, Get, NoAnswer, Put

LEASE_S, PATIENCE_S = 1.0, 0.4
_EXPIRY_LAG_S = 0.3


class Wait:
    """What a coroutine awaits. The first result or error counts."""

    def __init__(self):
        self.outcome, self.resume = None, None

    def __await__(self):
        if self.outcome is None:
            yield self
        result, error = self.outcome
        if error:
            raise error
        return result

    def end(self, result=None, error=None):
        if self.outcome is None:
            self.outcome = (result, error)
            if self.resume:
                self.resume()


class Task:
    def __init__(self, coroutine):
        self._coroutine, self.cancelled = coroutine, False
        self._step()

    def _step(self):
        if not self.cancelled:
            try:
                self._coroutine.send(None).resume = self._step
            except StopIteration:
                self.cancelled = True


class Etcd:
    """Linearisable while it has a quorum, and silent while it has none."""

    def __init__(self, world):
        self.has_quorum = True
        self._world, self._numbers = world, count(1)
        self.values, self._leases = {}, {}

    def set_quorum(self, has_quorum):
        """A new leader gives every lease its whole time again."""
        self._expire()
        self.has_quorum = has_quorum
        for lease in self._leases if has_quorum else ():
            self._leases[lease] = self._world.now.s + LEASE_S + 0.5

    def wipe(self):
        self.values, self._leases = {}, {}

    def renew(self, lease):
        self._expire()
        lease = lease or next(self._numbers) if lease in (None, *self._leases) else None
        if lease:
            self._leases[lease] = self._world.now.s + LEASE_S + _EXPIRY_LAG_S
        return lease

    def txn(self, expected, steps):
        self._expire()
        if any(self.values.get(key, (None,))[0] != value for key, value in expected.items()):
            return None
        if any(isinstance(s, Put) and s.lease and s.lease not in self._leases for s in steps):
            raise NoAnswer("requested lease not found")
        found = {}
        for step in steps:
            if isinstance(step, Put):
                self.values[step.key] = (step.value, step.lease)
                continue
            end = step.end or step.key + "\0"
            keys = sorted(key for key in self.values if step.key <= key < end)
            if isinstance(step, Get):
                found |= {key: self.values[key][0] for key in keys[: step.limit or None]}
            for key in keys if isinstance(step, Delete) else ():
                del self.values[key]
        return found

    def _expire(self):
        now_s = self._world.now.s
        ended = [n for n, end_s in self._leases.items() if end_s <= now_s and self.has_quorum]
        for lease in ended:
            del self._leases[lease]
            self.values = {key: it for key, it in self.values.items() if it[1] != lease}


class Line:
    """From one process to etcd. Requests and answers are lost or delayed each by themselves."""

    def __init__(self, process):
        self._process, self._node, self._world = process, process.node, process.world

    def txn(self, expected, *steps):
        return self.ask(lambda: self._world.etcd.txn(expected, steps))

    def ask(self, carry_out):
        node, wait, later = self._node, Wait(), self._process.later

        def arrive():
            if "requests" in node.cut or not self._world.etcd.has_quorum:
                return
            try:
                outcome = (carry_out(), None)
            except NoAnswer as error:
                outcome = (None, error)
            if "answers" not in node.cut:
                later(node.delay_s(), lambda: wait.end(*outcome))

        self._world.later(node.delay_s(), arrive)
        later(PATIENCE_S, lambda: wait.end(error=NoAnswer("timed out")))
        return wait
