from typing import ClassVar, Self

from maintenance.records.models.base import Record


class Confirmable(Record):
    """A record whose values can be doubted. Its confirmation lasts until one of those that it had is changed."""

    confirmed: bool
    doubtable: ClassVar[tuple[str, ...]]
    _just_confirmed = False

    class Meta:
        abstract = True

    def confirm(self) -> None:
        """For the values as they now stand."""
        self.confirmed = self._just_confirmed = True

    def before_write(self, stored: Self | None) -> None:
        if stored is not None and stored.confirmed and not self._just_confirmed:
            self.confirmed &= all(getattr(stored, name) in (None, getattr(self, name)) for name in self.doubtable)
        self._just_confirmed = False
        super().before_write(stored)
