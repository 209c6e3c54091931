from django.db import models
from django.db.models import F, Q
from django.utils.translation import gettext_lazy as _

from maintenance.localization.display import day_text
from maintenance.localization.text import tidy
from maintenance.records.declaration import Column, Table
from maintenance.records.models.base import OPTIONAL, Record, between
from maintenance.records.models.fleets import Fleet, Workshop


class Schedule(Record):
    """The hours of a fleet or a workshop from a day on. A blank keeps what would otherwise hold."""

    fleet = models.ForeignKey(Fleet, models.PROTECT, related_name="schedules", verbose_name=_("fleet"), **OPTIONAL)
    workshop = models.ForeignKey(
        Workshop, models.PROTECT, related_name="schedules", verbose_name=_("workshop"), **OPTIONAL
    )
    starts_on = models.DateField(_("from"))
    ends_on = models.DateField(
        _("until"), help_text=_("The first day on which it no longer holds. Leave empty if it has no end."), **OPTIONAL
    )
    shifts = models.CharField(
        _("shifts"),
        max_length=200,
        blank=True,
        help_text=_("Like 06:00-14:00 15:00-19:00, or “none” for no work. Leave empty for no change."),
    )
    weekdays = models.CharField(
        _("weekdays"),
        max_length=100,
        blank=True,
        help_text=_("Like Sun-Thu, or Sat Mon Wed. Leave empty for no change."),
    )
    bays = models.PositiveSmallIntegerField(_("bays"), validators=between(0, 1000), **OPTIONAL)

    table = Table(
        "schedules",
        [Column("fleet"), Column("workshop"), Column("from", fills="starts_on"), Column("to", fills="ends_on")],
        identity=("fleet_id", "workshop_id", "starts_on"),
        period="starts_on",
    )

    class Meta:
        ordering = ["-starts_on", "id"]
        verbose_name = _("schedule")
        verbose_name_plural = _("schedules")
        constraints = [
            models.CheckConstraint(
                condition=Q(fleet__isnull=True) ^ Q(workshop__isnull=True), name="schedule_has_one_subject"
            ),
            models.CheckConstraint(condition=Q(ends_on__gt=F("starts_on")), name="schedule_ends_after_start"),
            models.UniqueConstraint(fields=["fleet", "starts_on"], name="fleet_schedule_once_a_day"),
            models.UniqueConstraint(fields=["workshop", "starts_on"], name="workshop_schedule_once_a_day"),
        ]

    def __str__(self) -> str:
        return f"{self.fleet or self.workshop} {day_text(self.starts_on)}"

    def normalize(self) -> None:
        self.shifts, self.weekdays = tidy(self.shifts), tidy(self.weekdays)
