"""Fills a report that lists its variables, up to the size that was agreed."""

from ccgd.adapters.iccp import mms
from ccgd.adapters.iccp.table import Member

_MOST_LISTED = 250


class Listing:
    """It begins with the transfer set's `special` objects, and holds no variable twice."""

    def __init__(self, pdu_size: int, special: dict[Member, bytes]) -> None:
        self._values, self._first = special, len(special)
        taken = sum(len(member.listed) + len(value) for member, value in special.items())
        self._room = pdu_size - mms.OVERHEAD - taken

    def add(self, member: Member, value: bytes) -> bool:
        self._room -= len(member.listed) + len(value)
        count = len(self._values) - self._first
        if count and (self._room < 0 or member in self._values or count >= _MOST_LISTED):
            return False
        self._values[member] = value
        return True

    def pdu(self) -> bytes:
        return mms.report(
            mms.variables(each.listed for each in self._values), self._values.values()
        )
