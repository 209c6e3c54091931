"""When the bays of many simulated shops come free."""

import numpy as np

from analytics.exposure.arrays import Floats, Integers

# A job that ends at closing time must end that evening, whatever the rounding.
EARLY_HOURS = 1e-6


class Bays:
    """For each lane, the latest ends of jobs, in rising order (Kiefer and Wolfowitz).

    With c bays, one is free once the c-th latest job has ended. So the number of bays may differ from lane to lane and
    from time to time.
    """

    def __init__(self, most: int, lanes: int) -> None:
        self._ends = np.zeros((most + 2, lanes))
        self._ends[most] = np.inf  # And the row below it stays 0, for lanes in which nobody waits.
        self._lower, self._upper, self._pushed = self._ends[:most], self._ends[1 : most + 1], np.empty((most, lanes))
        self._flat = self._ends.ravel()

    def places(self, bays: Integers) -> Integers:
        """For `free_at`, given each lane's bays. More than the most means as many as are wanted."""
        most, lanes = self._pushed.shape
        return np.where(bays <= most, most - bays, most + 1) * lanes + np.arange(lanes)

    def free_at(self, places: Integers) -> Floats:
        return self._flat[places]

    def take(self, until: Floats) -> None:
        """Drops the earliest end and sorts this one in. An end of -1 leaves all as it was."""
        np.maximum(self._lower, until, out=self._pushed)
        np.minimum(self._pushed, self._upper, out=self._pushed)
        self._lower[...] = self._pushed

    def take_in_turn(self, places: Integers, starts: Floats, hours: Floats, until: Floats) -> None:
        """Jobs by row, each ready at its start, which is put off until a bay is free.

        One that would not start before `until`, or whose hours are minus infinity, takes no bay.
        """
        never = starts == np.inf
        hours, starts[never] = np.where(never, -np.inf, hours), 0
        month_may_end = (until < np.inf).any()
        for start, length in zip(starts, hours, strict=True):
            end = np.maximum(start, self._flat[places], out=start) + length
            self.take(np.where(start < until, end, -1) if month_may_end else end)
        starts[never] = np.inf
