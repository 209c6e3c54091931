from django.core.validators import MinValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from maintenance.accounts.models.audit import Snapshot
from maintenance.localization.calendars import GREGORIAN, JALALI, month_start
from maintenance.localization.display import day_text
from maintenance.records import revisions
from maintenance.records.declaration import Column, Table
from maintenance.records.models.base import MONEY, OPTIONAL, Coded, Record, between
from maintenance.records.money import AmountField

_WEEK = (Column("day_start"), Column("hours_per_day"), Column("days_per_week"))


class WorkingWeek(models.Model):
    day_start = models.TimeField(_("day starts at"), **OPTIONAL)
    hours_per_day = models.FloatField(_("hours a day"), validators=between(0.1, 24), **OPTIONAL)
    days_per_week = models.PositiveSmallIntegerField(
        _("days a week"),
        validators=between(1, 7),
        help_text=_("Counted from Monday, or from Saturday in the Jalali calendar."),
        **OPTIONAL,
    )
    calendar = models.CharField(
        _("calendar"),
        max_length=10,
        blank=True,
        choices=[(GREGORIAN, _("Gregorian")), (JALALI, _("Jalali"))],
        help_text=_("Its week and season are counted in this calendar. Leave empty for the company's."),
    )

    class Meta:
        abstract = True


class Workshop(Coded, WorkingWeek):
    bays = models.PositiveSmallIntegerField(
        _("bays"),
        validators=between(0, 1000),
        help_text=_("A bay is one place and the crew to work on one machine."),
        **OPTIONAL,
    )
    bay_cost_per_hour = AmountField(
        _("bay cost an hour"), validators=[MinValueValidator(0)], help_text=_("For each open hour."), **MONEY
    )
    overtime_cost_per_hour = AmountField(
        _("overtime cost an hour"),
        validators=[MinValueValidator(0)],
        help_text=_("For one bay, for each hour beyond today's. It prices longer opening hours."),
        **MONEY,
    )

    # A limited key cannot change its fleet's workshop, but must be able to send it back unchanged.
    table = Table(
        "workshops",
        [
            Column("workshop", "code|id|کد", fills="code"),
            Column("bays", "number of bays|جایگاه|جایگاه‌ها|تعداد جایگاه"),
            *_WEEK,
            Column("bay_cost_per_hour", "هزینه ساعتی جایگاه"),
        ],
        other_names="تعمیرگاه‌ها",
        called="repair shop|shop|تعمیرگاه",
        any_key_may_name=True,
    )

    class Meta(Coded.Meta):
        verbose_name = _("workshop")
        verbose_name_plural = _("workshops")


class Fleet(Coded, WorkingWeek):
    name = models.CharField(_("name"), max_length=200, blank=True)
    workshop = models.ForeignKey(
        Workshop, models.PROTECT, related_name="fleets", verbose_name=_("workshop"), **OPTIONAL
    )
    season_start = models.DateField(
        _("season starts"), help_text=_("The same day every year. Leave empty for work all year."), **OPTIONAL
    )
    season_end = models.DateField(_("season ends"), help_text=_("The last working day."), **OPTIONAL)
    machines_required = models.PositiveIntegerField(
        _("machines required"),
        validators=between(0, 100_000),
        help_text=_("How many must be up for the work to go on."),
        **OPTIONAL,
    )
    downtime_cost_per_hour = AmountField(
        _("downtime cost an hour"),
        validators=[MinValueValidator(0)],
        help_text=_("For each hour that one machine is down in working time."),
        **MONEY,
    )
    spare_machine_cost_per_year = AmountField(
        _("spare machine cost a year"),
        validators=[MinValueValidator(0)],
        help_text=_("What it would cost to own or hire one more machine."),
        **MONEY,
    )
    latitude = models.FloatField(_("latitude"), validators=between(-90, 90), **OPTIONAL)
    longitude = models.FloatField(_("longitude"), validators=between(-180, 180), **OPTIONAL)
    fetch_weather = models.BooleanField(
        _("fetch the weather every day"),
        default=False,
        help_text=_(
            "This sends the coordinates to NASA's POWER service over the internet. Its temperature, humidity and rain "
            "arrive about five days late, and never replace a value that is stored already."
        ),
    )
    revision = models.CharField(max_length=16, default=revisions.new_revision, editable=False)

    table = Table(
        "fleets",
        [
            Column("fleet", "code|id|کد", fills="code"),
            Column("name"),
            Column("workshop"),
            *_WEEK,
            Column("season_start", "شروع فصل|آغاز فصل"),
            Column("season_end", "پایان فصل"),
            Column("machines_required", "دستگاه‌های لازم|تعداد دستگاه لازم"),
            Column("downtime_cost_per_hour", "هزینه ساعتی توقف"),
            Column("latitude", "lat", tentative=True),
            Column("longitude", "lon|lng", tentative=True),
        ],
        other_names="ناوگان‌ها",
        called="ناوگان",
        filters=("workshop",),
    )

    class Meta(Coded.Meta):
        verbose_name = _("fleet")
        verbose_name_plural = _("fleets")

    def __str__(self) -> str:
        return self.name or self.code

    @property
    def counted_in(self) -> str:
        return self.calendar or self.company.calendar

    def after_change(self, before: Snapshot | None, after: Snapshot | None) -> None:
        # Leaving a workshop changes the load on the fleets that stay in it.
        left = before is not None and before.get("workshop_id") != (after or {}).get("workshop_id")
        revisions.note_change(self.company_id, {} if left else {"fleet_id": self.pk})


class PlannedHours(Record):
    fleet = models.ForeignKey(Fleet, models.PROTECT, related_name="planned_hours", verbose_name=_("fleet"))
    month = models.DateField(_("month"), help_text=_("Any day of the month."))
    hours = models.FloatField(
        _("planned hours"), validators=between(0, 1e8), help_text=_("Operating hours of all its machines together.")
    )

    table = Table("planned_hours", identity=("fleet_id", "month"), period="month")

    class Meta:
        ordering = ["fleet_id", "month"]
        verbose_name = _("planned hours")
        verbose_name_plural = _("planned hours")
        constraints = [models.UniqueConstraint(fields=["fleet", "month"], name="one_plan_a_month")]

    def __str__(self) -> str:
        return f"{self.fleet} {day_text(self.month)[:7]}"

    def normalize(self) -> None:
        if self.month is not None:
            self.month = month_start(self.month, self.company.calendar)
