from datetime import UTC, timedelta

from django.db import models
from django.db.models import F, Q
from django.utils.translation import gettext_lazy as _

from maintenance.accounts.scoping import current_company
from maintenance.localization.display import number_text
from maintenance.localization.text import tidy
from maintenance.records.declaration import Column, Table
from maintenance.records.models.base import OPTIONAL, Coded, Record, between
from maintenance.records.models.fleets import Fleet
from maintenance.records.models.machines import Machine
from maintenance.records.models.stops import Event


class Covariate(Coded):
    """Something that may bear on failures, such as road slope or rainfall."""

    class Kind(models.TextChoices):
        NUMBER = "number", _("Number")
        CATEGORY = "category", _("Category")

    code = models.CharField(_("name"), max_length=100)
    kind = models.CharField(_("kind"), max_length=10, choices=Kind, default=Kind.NUMBER)
    unit = models.CharField(_("unit"), max_length=30, blank=True)

    table = Table(
        "covariates",
        [
            Column("covariate", fills="code"),
            Column("kind", labels={"number": "numeric|عدد|عددی", "category": "categorical|دسته|دسته‌ای"}),
        ],
        other_names="متغیرهای کمکی",
        any_key_may_name=True,
    )

    class Meta(Coded.Meta):
        verbose_name = _("covariate")
        verbose_name_plural = _("covariates")


def _only(subject: str) -> Q:
    return Q(**{f"{each}__isnull": each != subject for each in ("machine", "fleet", "event")})


class Condition(Record):
    """A covariate's value: for a machine or a fleet over a period, or on one failure."""

    covariate = models.ForeignKey(Covariate, models.PROTECT, related_name="conditions", verbose_name=_("covariate"))
    machine = models.ForeignKey(
        Machine, models.PROTECT, related_name="conditions", verbose_name=_("machine"), **OPTIONAL
    )
    fleet = models.ForeignKey(Fleet, models.PROTECT, related_name="conditions", verbose_name=_("fleet"), **OPTIONAL)
    event = models.ForeignKey(Event, models.CASCADE, related_name="conditions", verbose_name=_("stop"), **OPTIONAL)
    starts_at = models.DateTimeField(_("from"), **OPTIONAL)
    ends_at = models.DateTimeField(_("until"), help_text=_("Leave empty for one day."), **OPTIONAL)
    number = models.FloatField(_("number"), validators=between(-1e15, 1e15), **OPTIONAL)
    category = models.CharField(_("category"), max_length=100, blank=True)

    table = Table(
        "conditions",
        [
            Column("machine"),
            Column("fleet"),
            Column("from", fills="starts_at", needed=True),
            Column("to", fills="ends_at"),
        ],
        other_names="شرایط",
        identity=("machine_id", "fleet_id", "event_id", "starts_at", "covariate_id"),
        period="starts_at",
        filters=("covariate",),
        clerk_may="add change delete",
        open_ended=True,
    )

    class Meta:
        ordering = ["-starts_at", "-id"]
        verbose_name = _("condition")
        verbose_name_plural = _("conditions")
        indexes = [models.Index(fields=["company", "starts_at", "id"], name="condition_by_time")]
        constraints = [
            models.CheckConstraint(
                condition=(_only("machine") | _only("fleet")) & Q(starts_at__isnull=False, ends_at__isnull=False)
                | _only("event") & Q(starts_at__isnull=True, ends_at__isnull=True),
                name="condition_has_one_subject",
            ),
            models.CheckConstraint(condition=Q(ends_at__gt=F("starts_at")), name="condition_in_order"),
            models.UniqueConstraint(fields=["machine", "covariate", "starts_at"], name="one_value_for_a_machine"),
            models.UniqueConstraint(fields=["fleet", "covariate", "starts_at"], name="one_value_for_a_fleet"),
            models.UniqueConstraint(fields=["event", "covariate"], name="one_value_for_an_event"),
        ]

    def __str__(self) -> str:
        return f"{self.machine or self.fleet or self.event}: {self.covariate} = {self.value}"

    @property
    def value(self) -> str:
        return self.category if self.number is None else number_text(self.number)

    def normalize(self) -> None:
        self.category = tidy(self.category)
        if self.starts_at is not None and self.ends_at is None and self.starts_at.year < 9999:
            self.ends_at = (self.starts_at.astimezone(current_company().zone) + timedelta(days=1)).astimezone(UTC)
