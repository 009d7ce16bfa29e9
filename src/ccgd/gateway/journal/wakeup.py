"""One thread wakes another."""

import os
import select
import weakref


class Wakeup:
    """Unlike a queue or an event, it lets go of the GIL as it wakes the other thread.

    That thread can then run at once, where it would otherwise wake only to wait for the GIL.
    """

    def __init__(self) -> None:
        self.is_set = False
        self._counter, self._poll = os.eventfd(0), select.epoll()
        weakref.finalize(self, os.close, self._counter).atexit = False
        self._poll.register(self._counter, select.EPOLLIN | select.EPOLLET)

    def set(self) -> None:
        if not self.is_set:
            self.is_set = True
            os.eventfd_write(self._counter, 1)

    def wait(self, timeout_s: float) -> bool:
        """Whether it was set. It is then clear again."""
        if not self._poll.poll(timeout_s, 1):
            return False
        self.is_set = False
        return True
