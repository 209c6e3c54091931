from django.db import models
from django.db.models import F, Q
from django.utils.translation import gettext_lazy as _

from maintenance.localization.display import day_text, moment_text
from maintenance.records.declaration import Column, Table
from maintenance.records.models.base import OPTIONAL, Record, between
from maintenance.records.models.confirming import Confirmable
from maintenance.records.models.machines import Machine

METER_RANGE = between(0, 10_000_000)
ODOMETER_RANGE = between(0, 1e10)
KM_PER_MILE = 1.609344
HAS_ODOMETER = Q(odometer_km__isnull=False)
# In a log, the fleet of a machine that is new.
FLEET_IF_NEW = Column("fleet", field=models.CharField(_("fleet"), blank=True))

ODOMETER_COLUMNS = (
    Column(
        "odometer_km",
        "odometer|odometer reading|odo|odo km|km|kms|kilometers|kilometres|km reading|mileage km|"
        "کیلومترشمار|کیلومتر|کارکرد کیلومتر|کیلومتر کارکرد",
        tentative=True,
    ),
    Column(
        "odometer_miles",
        "odometer mi|odometer reading miles|odo miles|miles|mileage|mileage mi|mileage miles|مایل",
        field=models.FloatField(_("odometer in miles"), blank=True),
        tentative=True,
    ),
)


class Reading(Confirmable):
    machine = models.ForeignKey(
        Machine, models.PROTECT, related_name="readings", verbose_name=_("machine"), db_index=False
    )
    at = models.DateTimeField(_("read at"))
    meter_hours = models.FloatField(_("hour meter"), validators=METER_RANGE, **OPTIONAL)
    odometer_km = models.FloatField(_("odometer (km)"), validators=ODOMETER_RANGE, **OPTIONAL)
    meter_replaced = models.BooleanField(
        _("meter replaced"), default=False, help_text=_("This is the new meter's first reading.")
    )
    date_only = models.BooleanField(_("time of day unknown"), default=False)
    confirmed = models.BooleanField(_("confirmed as right"), default=False)

    doubtable = ("at", "meter_hours", "odometer_km")
    table = Table(
        "readings",
        [
            Column("machine"),
            Column("at", "read|reading|قرائت|ثبت|"),
            Column("meter_hours", "reading|hours|operating hours"),
            Column("meter_replaced", "replaced|new meter|تعویض ساعت‌شمار|ساعت‌شمار نو"),
            Column("date_only"),
            FLEET_IF_NEW,
            *ODOMETER_COLUMNS,
        ],
        other_names="meter readings|قرائت‌ها|ساعت‌شمار",
        identity=("machine_id", "meter_replaced", "at"),
        period="at",
        clerk_may="add change delete",
    )

    class Meta:
        ordering = ["-at", "-id"]
        verbose_name = _("meter reading")
        verbose_name_plural = _("meter readings")
        indexes = [
            models.Index(fields=["company", "at", "id"], name="reading_by_time"),
            models.Index(fields=["company", "updated_at"], name="reading_by_change"),
            models.Index(fields=["company", "machine", "at"], condition=HAS_ODOMETER, name="reading_with_odometer"),
        ]
        constraints = [
            models.UniqueConstraint(fields=["machine", "at", "meter_replaced"], name="one_reading_at_a_time"),
            models.CheckConstraint(condition=Q(meter_hours__gte=0), name="reading_not_negative"),
            models.CheckConstraint(condition=Q(meter_hours__isnull=False) | HAS_ODOMETER, name="reading_has_a_value"),
        ]

    def __str__(self) -> str:
        return f"{self.machine} {moment_text(self.at, self.date_only)}"


class UsageEstimate(Record):
    """Stands in for a broken meter over a period."""

    class Method(models.TextChoices):
        SCHEDULE = "schedule", _("Hours a day, days a week and working months")
        OIL_CHANGES = "oil_changes", _("Oil changes and the hours between them")

    machine = models.ForeignKey(Machine, models.PROTECT, related_name="usage_estimates", verbose_name=_("machine"))
    starts_on = models.DateField(_("first day"))
    ends_on = models.DateField(_("last day"), help_text=_("Leave empty while the meter is still broken."), **OPTIONAL)
    method = models.CharField(_("method"), max_length=12, choices=Method, default=Method.SCHEDULE)
    hours_per_day = models.FloatField(_("hours a day"), validators=between(0.1, 24), **OPTIONAL)
    days_per_week = models.FloatField(_("days a week"), validators=between(0.1, 7), **OPTIONAL)
    months_per_year = models.FloatField(_("working months a year"), validators=between(0.1, 12), **OPTIONAL)
    oil_changes = models.FloatField(_("oil changes in the period"), validators=between(0.1, 10_000), **OPTIONAL)
    change_interval_hours = models.FloatField(_("hours between oil changes"), validators=between(1, 10_000), **OPTIONAL)

    table = Table(
        "usage_estimates", identity=("machine_id", "starts_on"), period="starts_on", clerk_may="add change delete"
    )

    class Meta:
        ordering = ["-starts_on", "-id"]
        verbose_name = _("usage estimate")
        verbose_name_plural = _("usage estimates")
        constraints = [
            models.UniqueConstraint(fields=["machine", "starts_on"], name="one_estimate_from_a_day"),
            models.CheckConstraint(condition=Q(ends_on__gte=F("starts_on")), name="estimate_in_order"),
        ]

    def __str__(self) -> str:
        return f"{self.machine} {day_text(self.starts_on)}"
