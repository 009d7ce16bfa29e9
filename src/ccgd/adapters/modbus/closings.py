"""Tells a device that closes its connections by habit from one that has gone."""

import math

CLOSING_S = 0.25
"""A device that closes after each reply usually does so within this time."""
FOR_A_HABIT = 3
_MOST_APART_S = 300.0


class Closings:
    """A device may close after some replies, when idle, or at a request that it dislikes."""

    def __init__(self) -> None:
        self._in_a_row = 0
        self._last_s = -math.inf
        self._habit = False
        """The last connection was answered on, and then closed by habit."""

    @property
    def may_be_habit(self) -> bool:
        """It has closed after replies, but too seldom yet to tell."""
        return 0 < self._in_a_row < FOR_A_HABIT

    def unreachable(self) -> None:
        self._in_a_row, self._habit = 0, False

    def after_replies(self, now_s: float, at_once: bool) -> bool:
        """True if it is habit. Closing `at_once` after the only reply needs no repeating."""
        lately = now_s - self._last_s < _MOST_APART_S
        self._in_a_row, self._last_s = self._in_a_row + 1 if lately else 1, now_s
        self._habit = at_once or self._in_a_row >= FOR_A_HABIT
        return self._habit

    def with_no_reply(self, idle: bool) -> bool:
        """True if it is habit. Unless nothing was wanted of it, the next connection must answer."""
        habit = self._habit
        self._habit &= idle
        return habit
