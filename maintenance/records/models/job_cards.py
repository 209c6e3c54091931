"""What a job card adds to a stop: its holds, the parts that it used, and who worked on it."""

from django.core.validators import MinValueValidator
from django.db import models
from django.db.models import F, Q
from django.utils.translation import gettext_lazy as _

from maintenance.localization.text import tidy
from maintenance.records.declaration import Column, Table
from maintenance.records.models.base import MONEY, OPTIONAL, Coded, Record, between
from maintenance.records.models.stops import Event
from maintenance.records.money import AmountField


class Hold(Record):
    """A stretch of a stop in which the job waited for something other than a bay."""

    class Reason(models.TextChoices):
        PARTS = "parts", _("Parts")
        PEOPLE = "people", _("People")
        TRANSPORT = "transport", _("Transport")
        APPROVAL = "approval", _("Approval")
        OTHER = "other", _("Other")

    event = models.ForeignKey(Event, models.CASCADE, related_name="holds", verbose_name=_("stop"), db_index=False)
    reason = models.CharField(_("waiting for"), max_length=10, choices=Reason)
    starts_at = models.DateTimeField(_("from"))
    ends_at = models.DateTimeField(_("until"), help_text=_("Leave empty while it still waits."), **OPTIONAL)

    table = Table(
        "holds",
        [Column("reason"), Column("from", fills="starts_at"), Column("to", fills="ends_at")],
        identity=("event_id", "starts_at"),
        period="starts_at",
        filters=("reason",),
        clerk_may="add change delete",
    )

    class Meta:
        ordering = ["-starts_at", "-id"]
        verbose_name = _("hold")
        verbose_name_plural = _("holds")
        constraints = [
            models.UniqueConstraint(fields=["event", "starts_at"], name="one_hold_at_a_time"),
            models.CheckConstraint(condition=Q(ends_at__gte=F("starts_at")), name="hold_in_order"),
        ]

    def __str__(self) -> str:
        return f"{self.event}: {self.get_reason_display()}"


class Part(Coded):
    name = models.CharField(_("name"), max_length=200, blank=True)
    unit_price = AmountField(_("unit price"), validators=[MinValueValidator(0)], **MONEY)
    lead_days = models.FloatField(
        _("lead time in days"), validators=between(0, 2000), help_text=_("From ordering one to having it."), **OPTIONAL
    )
    on_shelf = models.PositiveIntegerField(
        _("kept on the shelf"),
        validators=between(0, 1_000_000),
        help_text=_("How many you normally keep. Using one does not change this number."),
        **OPTIONAL,
    )

    table = Table("parts", [Column("part", "code|id|کد", fills="code")], clerk_may="add change", any_key_may_name=True)

    class Meta(Coded.Meta):
        verbose_name = _("part")
        verbose_name_plural = _("parts")

    def __str__(self) -> str:
        return f"{self.code} {self.name}".strip()


class PartUse(Record):
    event = models.ForeignKey(Event, models.CASCADE, related_name="part_uses", verbose_name=_("stop"), db_index=False)
    part = models.ForeignKey(Part, models.PROTECT, related_name="uses", verbose_name=_("part"))
    quantity = models.FloatField(_("quantity"), default=1, validators=between(0, 1_000_000))
    unit_price = AmountField(
        _("unit price"), validators=[MinValueValidator(0)], help_text=_("Leave empty for the part's own."), **MONEY
    )

    table = Table("part_uses", identity=("event_id", "part_id"), filters=("part",), clerk_may="add change delete")

    class Meta:
        ordering = ["-id"]
        verbose_name = _("part used")
        verbose_name_plural = _("parts used")
        constraints = [models.UniqueConstraint(fields=["event", "part"], name="part_once_a_stop")]

    def __str__(self) -> str:
        return f"{self.event}: {self.part}"


class Labour(Record):
    event = models.ForeignKey(Event, models.CASCADE, related_name="labour", verbose_name=_("stop"), db_index=False)
    mechanic = models.CharField(_("mechanic"), max_length=100)
    hours = models.FloatField(_("hours"), validators=between(0, 100_000))
    cost = AmountField(_("cost"), **MONEY)

    table = Table("labour", identity=("event_id", "mechanic"), filters=("mechanic",), clerk_may="add change delete")

    class Meta:
        ordering = ["-id"]
        verbose_name = _("labour")
        verbose_name_plural = _("labour")
        constraints = [models.UniqueConstraint(fields=["event", "mechanic"], name="mechanic_once_a_stop")]

    def __str__(self) -> str:
        return f"{self.event}: {self.mechanic}"

    def normalize(self) -> None:
        self.mechanic = tidy(self.mechanic)
