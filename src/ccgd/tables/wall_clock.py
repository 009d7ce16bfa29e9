"""From the times that a zone's clocks showed to UTC, through the changes of clock."""

from dataclasses import dataclass
from datetime import tzinfo

import numpy as np
from numpy.typing import NDArray

from ccgd.tables import times
from ccgd.tables.columns import CellError
from ccgd.tables.times import HOUR_US
from ccgd.words import phrase_of

Integers = NDArray[np.int64]

LOCAL = np.iinfo(np.int64).min
"""In place of the offset of a time that gives none."""


def runs(values: Integers) -> tuple[Integers, Integers]:
    """Where each run of equal values starts, and its length."""
    starts = np.flatnonzero(np.diff(values, prepend=values[:1] - 1))
    return starts, np.diff(starts, append=len(values))


@dataclass(frozen=True)
class WallClock:
    zone: tzinfo
    given_us: Integers
    """Each row's own offset, or LOCAL."""

    def to_utc(self, walls_us: Integers) -> Integers:
        if (self.given_us == LOCAL).all():  # The usual case, without copies of a long column.
            return walls_us - self._offsets_us(walls_us)
        local, offsets_us = np.flatnonzero(self.given_us == LOCAL), self.given_us.copy()
        try:
            offsets_us[local] = self._offsets_us(walls_us[local])
        except CellError as error:
            raise CellError(int(local[error.index]), phrase_of(error)) from error
        return walls_us - offsets_us

    def of_days(self, midnights_us: Integers) -> Integers:
        """Where offsets follow the season, a row's own may not be that of its midnight."""
        if (self.given_us == self.given_us[0]).all():
            return self.to_utc(midnights_us)
        return midnights_us - self._offsets_us(midnights_us)

    def _offsets_us(self, walls_us: Integers) -> Integers:
        starts, lengths = runs(walls_us // HOUR_US)
        hours, which = np.unique(walls_us[starts] // HOUR_US, return_inverse=True)
        pairs = [times.zone_offsets_us(hour * HOUR_US, self.zone) for hour in hours.tolist()]
        before_us, after_us = np.array(pairs, np.int64).reshape(-1, 2)[which].T
        offsets_us = np.repeat(before_us, lengths)
        for run in np.flatnonzero(before_us != after_us):
            rows = slice(int(starts[run]), int(starts[run] + lengths[run]))
            newest_first = bool(np.sign(np.diff(walls_us)).sum() < 0)
            offsets_us[rows] = times.changeover_offsets_us(
                walls_us[rows].tolist(), rows.start, newest_first, self.zone
            )
        return offsets_us
