"""When an entry was made, whatever the phone's clock says. All times are milliseconds since 1970."""

from dataclasses import dataclass

_SAME = 120_000


@dataclass(frozen=True)
class PhoneClock:
    entered: int
    sent: int
    # What the phone and the server read at their last contact before the entry.
    phone_before: int | None = None
    server_before: int | None = None
    # From entry to sending, by a timer that nobody can set. It ends with the page, and may pause while a phone sleeps.
    waited: int | None = None

    def readings(self, now: int) -> list[int]:
        """The server's times at which it can have been entered: one, unless the clock was set in between.

        The clock's error is known now, and at the last contact. Where the two differ, it was set before the entry or
        after it, as phones do when they find a signal. The entry must lie between the contact and now.
        """
        times = [now - (self.sent - self.entered)]
        if self.phone_before is not None and self.server_before is not None:
            earlier = self.server_before + (self.entered - self.phone_before)
            times += [earlier] if abs(earlier - times[0]) > _SAME else []
        first, last = self.server_before or 0, now - (self.waited or 0)
        possible = [min(time, now) for time in times if first - _SAME <= time <= last + _SAME]
        timed = [time for time in possible if self.waited is not None and abs(time - last) <= _SAME]
        return timed[:1] or possible
