from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from maintenance.localization.display import day_text
from maintenance.records.declaration import Column, Table
from maintenance.records.models.base import OPTIONAL, Record
from maintenance.records.models.fleets import Fleet
from maintenance.records.models.machines import Machine


class Assignment(Record):
    """A machine's fleet or state from a time on. A blank keeps what held before."""

    class State(models.TextChoices):
        WORKING = "working", _("Working")
        PARKED = "parked", _("Parked")
        LENT = "lent", _("Lent")

    machine = models.ForeignKey(
        Machine, models.PROTECT, related_name="assignments", verbose_name=_("machine"), db_index=False
    )
    starts_at = models.DateTimeField(_("from"))
    fleet = models.ForeignKey(
        Fleet,
        models.PROTECT,
        related_name="assignments",
        verbose_name=_("fleet"),
        help_text=_("Leave empty for no change."),
        **OPTIONAL,
    )
    state = models.CharField(
        _("state"),
        max_length=10,
        choices=State,
        blank=True,
        help_text=_("A parked or lent machine is neither running nor down."),
    )

    table = Table(
        "assignments",
        [
            Column("machine"),
            Column("from", fills="starts_at"),
            Column("fleet"),
            Column(
                "state",
                "status|وضعیت",
                labels={
                    "working": "active|in service|فعال|در حال کار",
                    "parked": "idle|stored|laid up|خوابیده",
                    "lent": "on loan|hired out|امانی",
                },
            ),
        ],
        other_names="moves|جابه‌جایی‌ها",
        identity=("machine_id", "starts_at"),
        period="starts_at",
        filters=("state",),
        clerk_may="add change",
    )

    class Meta:
        ordering = ["-starts_at", "id"]
        verbose_name = _("assignment")
        verbose_name_plural = _("assignments")
        constraints = [models.UniqueConstraint(fields=["machine", "starts_at"], name="one_assignment_at_a_time")]

    def __str__(self) -> str:
        return f"{self.machine} {day_text(timezone.localdate(self.starts_at))}"
