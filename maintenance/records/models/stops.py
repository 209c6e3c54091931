from collections.abc import Iterable, Sequence
from datetime import datetime, time, timedelta
from decimal import Decimal
from typing import Self

from django.db import models, transaction
from django.db.models import F, Q
from django.utils.translation import gettext_lazy as _

from maintenance.accounts.models.audit import Snapshot
from maintenance.accounts.scoping import current_company
from maintenance.localization.display import moment_text, moment_texts
from maintenance.localization.text import ascii_digits, tidy
from maintenance.records.declaration import Column, Table
from maintenance.records.models.base import MONEY, OPTIONAL, Coded, between
from maintenance.records.models.confirming import Confirmable
from maintenance.records.models.machines import Machine, Operator
from maintenance.records.models.meters import FLEET_IF_NEW, HAS_ODOMETER, METER_RANGE, ODOMETER_COLUMNS, ODOMETER_RANGE
from maintenance.records.money import AmountField

OPEN = Q(returned_at__isnull=True, return_unknown=False)
HAS_TEXT = Q(note__gt="") | Q(reference__gt="") | Q(failure_mode__gt="")
# Each says its unit, because a wait for parts is as often written in days.
_PARTS_WAIT = "|".join(
    form.format(name)
    for names, forms in (
        (
            "parts wait|parts waiting|waiting for parts|waited for parts|wait for parts|awaiting parts|parts delay",
            "{} h|{} hrs|{} hours|hours {}",
        ),
        ("انتظار قطعه|انتظار برای قطعه|در انتظار قطعه", "ساعت {}|ساعات {}|{} ساعت|مدت {} ساعت"),
    )
    for name in names.split("|")
    for form in forms.split("|")
)


class Subsystem(Coded):
    code = models.CharField(_("name"), max_length=100)

    table = Table(
        "subsystems",
        [Column("subsystem", fills="code")],
        other_names="سامانه‌ها|زیرسیستم‌ها",
        called="system|component|assembly|سامانه|زیرسیستم|زیرسامانه|سیستم|قسمت|بخش",
        clerk_may="add change",
        any_key_may_name=True,
    )

    class Meta(Coded.Meta):
        verbose_name = _("subsystem")
        verbose_name_plural = _("subsystems")


class Event(Confirmable):
    """One stop of one machine: a failure, a service or another kind. It is open until the machine returns.

    Everywhere else this is a *stop*. The class keeps its released name because Django derives stored and published
    names from it: the table of each entry in the audit trail, the admin's addresses and the OpenAPI components.
    """

    class Kind(models.TextChoices):
        FAILURE = "failure", _("Failure")
        SERVICE = "service", _("Service")
        OVERHAUL = "overhaul", _("Overhaul")
        OTHER = "other", _("Other stop")

    class Severity(models.TextChoices):
        MINOR = "minor", _("Minor")
        MAJOR = "major", _("Major")

    class Place(models.TextChoices):
        BAY = "bay", _("In the workshop")
        FIELD = "field", _("In the field")
        OUTSIDE = "outside", _("Outside")

    machine = models.ForeignKey(
        Machine, models.PROTECT, related_name="events", verbose_name=_("machine"), db_index=False
    )
    kind = models.CharField(_("kind"), max_length=10, choices=Kind, default=Kind.FAILURE)
    stopped_at = models.DateTimeField(_("stopped at"))
    subsystem = models.ForeignKey(
        Subsystem, models.PROTECT, related_name="events", verbose_name=_("subsystem"), **OPTIONAL
    )
    severity = models.CharField(_("severity"), max_length=5, choices=Severity, blank=True)
    repair_started_at = models.DateTimeField(_("repair started at"), **OPTIONAL)
    returned_at = models.DateTimeField(
        _("returned at"), help_text=_("Leave empty while the machine is still down."), **OPTIONAL
    )
    repair_hours = models.FloatField(
        _("repair hours"),
        validators=between(0, 100_000),
        help_text=_("Time spent working on it, without waiting."),
        **OPTIONAL,
    )
    meter_hours = models.FloatField(_("hour meter"), validators=METER_RANGE, **OPTIONAL)
    odometer_km = models.FloatField(_("odometer (km)"), validators=ODOMETER_RANGE, **OPTIONAL)
    operator = models.ForeignKey(
        Operator, models.PROTECT, related_name="events", verbose_name=_("operator"), **OPTIONAL
    )
    # Credits and returned parts make a cost negative.
    cost = AmountField(_("cost"), **MONEY)
    reference = models.CharField(
        _("reference"), max_length=100, blank=True, help_text=_("A work order number, for example.")
    )
    note = models.TextField(_("note"), blank=True)
    plan = models.ForeignKey(
        "records.ServicePlan", models.PROTECT, related_name="events", verbose_name=_("service plan"), **OPTIONAL
    )
    place = models.CharField(_("place of repair"), max_length=10, choices=Place, default=Place.BAY, blank=True)
    urgent = models.BooleanField(_("urgent"), default=False)
    failure_mode = models.CharField(_("what was wrong"), max_length=100, blank=True)
    date_only = models.BooleanField(_("time of day unknown"), default=False)
    return_unknown = models.BooleanField(_("returned, but the time is unknown"), default=False)
    confirmed = models.BooleanField(_("confirmed as right"), default=False)
    # Tells one filled-in form from another, so that sending it twice makes one record.
    submission = models.UUIDField(null=True, editable=False)

    doubtable = ("stopped_at", "returned_at", "repair_hours", "cost", "meter_hours", "odometer_km")
    table = Table(
        "events",
        [
            Column("machine"),
            Column(
                "stopped_at",
                "stopped|stop|failure|failed|breakdown|down|stop start|downtime start|failure start|"
                "breakdown start|stoppage|stoppage start|out of service|malfunction start|خرابی|توقف|"
                "شروع توقف|شروع خرابی|وقوع خرابی|بروز خرابی|اعلام خرابی|ورود به تعمیرگاه|start|started|"
                "from|reported|event|occurred|opened|وقوع|شروع|ورود|اعلام||service|سرویس",
            ),
            Column(
                "kind",
                "type|event type|event kind|stop type|work type|maintenance type|order type|job type|نوع|"
                "نوع رویداد|نوع توقف|نوع کار|نوع عملیات|نوع تعمیر",
                labels={
                    "failure": "failures|breakdown|fault|repair|corrective|corrective maintenance|cm|emergency|"
                    "unplanned|unscheduled|خرابی|تعمیر|تعمیرات|اضطراری|اصلاحی|تعمیر اضطراری|"
                    "تعمیرات اضطراری|تعمیر اصلاحی|تعمیرات اصلاحی|نقص فنی",
                    "service": "services|servicing|preventive maintenance|preventive|preventative|pm|planned|"
                    "scheduled|inspection|periodic service|oil change|سرویس|سرویس دوره‌ای|پیشگیرانه|"
                    "نگهداری پیشگیرانه|بازدید|بازرسی|تعویض روغن",
                    "overhaul": "rebuild|تعمیر اساسی|تعمیرات اساسی|اساسی|اورهال|بازسازی",
                    "other": "other stop|waiting|standby|idle|سایر|دیگر|متفرقه|انتظار|توقف دیگر|سایر توقف‌ها",
                },
            ),
            Column("subsystem"),
            Column(
                "severity",
                "شدت|شدت خرابی",
                labels={
                    "minor": "minor repair|small|low|light|فرعی|تعمیر فرعی|جزئی|جزیی|سبک",
                    "major": "major repair|large|high|severe|critical|اصلی|تعمیر اصلی|عمده|کلی|سنگین|شدید",
                },
            ),
            Column(
                "repair_started_at",
                "repair started|repair start|work started|work start|شروع تعمیر|آغاز تعمیر|شروع تعمیرات",
            ),
            Column(
                "returned_at",
                "returned|return|back in service|returned to service|return to service|repair end|"
                "repair finished|repair completed|back to work|failure end|breakdown end|stoppage end|"
                "malfunction end|downtime end|stop end|repaired|restored|fixed|end|ended|finish|finished|"
                "completed|completion|closed|up|to|تحویل|بازگشت|پایان تعمیر|پایان تعمیرات|اتمام تعمیر|"
                "پایان توقف|رفع خرابی|رفع عیب|ترخیص|پایان خرابی|بازگشت به کار|خروج از تعمیرگاه|خروج|"
                "پایان|اتمام",
            ),
            Column(
                "repair_hours",
                "repair time|repair duration|time to repair|ttr|repair hrs|hours to repair|مدت تعمیر|"
                "ساعت تعمیر|ساعات تعمیر|زمان تعمیر|مدت تعمیرات|مدت زمان تعمیر",
            ),
            Column("meter_hours"),
            Column("operator"),
            Column("cost"),
            Column("reference"),
            Column("note"),
            Column(
                "place",
                "place of repair|repair place|repair location|repaired in|where repaired|location|"
                "محل تعمیر|مکان تعمیر|محل",
                labels={
                    "bay": "workshop|shop|in the workshop|in house|garage|تعمیرگاه|در تعمیرگاه|کارگاه|جایگاه",
                    "field": "in the field|field repair|on site|site|تعمیر در محل|در محل|مزرعه|در مزرعه|صحرایی|سیار",
                    "outside": "outside repair|contractor|external|dealer|outsourced|تعمیر نزد پیمانکار|نزد پیمانکار|"
                    "پیمانکار|بیرون|نمایندگی",
                },
                tentative=True,
            ),
            Column(
                "urgent",
                "is urgent|urgency|فوری|فوریت",
                labels={
                    "yes": "urgent|emergency|critical|high|فوری|اضطراری|بالا",
                    "no": "normal|routine|not urgent|medium|low|عادی|معمولی|متوسط|پایین",
                },
                tentative=True,
            ),
            Column("failure_mode", "what was wrong|fault found|defect|حالت خرابی|عیب|ایراد", tentative=True),
            Column("date_only"),
            Column("return_unknown"),
            Column("plan", "service plan|برنامه سرویس"),
            Column(
                "plan_fleet",
                field=models.CharField(_("fleet of the service plan"), blank=True),
                exported_from="plan__fleet__code",
            ),
            FLEET_IF_NEW,
            Column(
                "downtime_hours",
                "downtime h|downtime hrs|hours down|مدت توقف ساعت|ساعات توقف",
                field=models.FloatField(_("downtime hours"), blank=True),
            ),
            Column(
                "parts_wait_hours",
                _PARTS_WAIT,
                field=models.FloatField(_("hours waited for parts"), blank=True),
                tentative=True,
            ),
            *ODOMETER_COLUMNS,
        ],
        other_names="رویدادها|خرابی‌ها|توقف‌ها|توقفات",
        identity=("reference",),
        period="stopped_at",
        filters=("kind", "severity", "subsystem", "operator", "reference", "place"),
        flags={"open": OPEN, "urgent": Q(urgent=True)},
        clerk_may="add change delete",
    )

    class Meta:
        ordering = ["-stopped_at", "-id"]
        verbose_name = _("stop")
        verbose_name_plural = _("failures and services")
        indexes = [
            # With the last two, it alone can say which of a fleet's stops have changed.
            models.Index(fields=["machine", "stopped_at", "id", "version"], name="event_by_machine"),
            models.Index(fields=["company"], condition=HAS_TEXT, name="event_with_text"),
            models.Index(fields=["company", "stopped_at", "id"], name="event_by_time"),
            models.Index(fields=["company", "updated_at"], name="event_by_change"),
            models.Index(fields=["company", "returned_at"], name="event_by_return"),
            # The return is always empty here. With it, SQLite prefers this index to the one above.
            models.Index(fields=["company", "returned_at", "stopped_at"], condition=OPEN, name="event_still_open"),
            models.Index(
                fields=["company", "machine", "stopped_at"], condition=HAS_ODOMETER, name="event_with_odometer"
            ),
        ]
        constraints = [
            models.UniqueConstraint(fields=["company", "reference"], condition=~Q(reference=""), name="reference_once"),
            models.UniqueConstraint(
                fields=["submission"], condition=Q(submission__isnull=False), name="submission_once"
            ),
            models.CheckConstraint(condition=Q(returned_at__gte=F("stopped_at")), name="return_after_stop"),
            models.CheckConstraint(condition=Q(repair_started_at__gte=F("stopped_at")), name="repair_after_stop"),
            models.CheckConstraint(condition=Q(returned_at__gte=F("repair_started_at")), name="return_after_repair"),
            models.CheckConstraint(condition=Q(repair_hours__gte=0), name="repair_hours_not_negative"),
            models.CheckConstraint(condition=Q(meter_hours__gte=0), name="event_meter_not_negative"),
        ]

    def __str__(self) -> str:
        return f"{self.machine} {moment_text(self.stopped_at, self.date_only)}"

    @classmethod
    def trail_labels(cls, rows: Sequence[Self]) -> list[str]:
        machines = {machine_id: str(stop.machine) for machine_id, stop in {row.machine_id: row for row in rows}.items()}
        times = moment_texts((stop.stopped_at, stop.date_only) for stop in rows)
        return [f"{machines[stop.machine_id]} {time}" for stop, time in zip(rows, times, strict=True)]

    def delete(self, *args: object, **options: object) -> tuple[int, dict[str, int]]:
        with transaction.atomic():
            # One by one, because a cascade would leave no trace in the audit trail.
            for relation in self._meta.related_objects:
                if relation.on_delete is models.CASCADE:
                    for detail in getattr(self, str(relation.get_accessor_name())).all():
                        detail.delete()
            return super().delete(*args, **options)

    @property
    def is_open(self) -> bool:
        return self.returned_at is None and not self.return_unknown

    @property
    def latest_return(self) -> datetime | None:
        """A return that is only a date may lie anywhere in its day."""
        if self.returned_at is None or not self.date_only:
            return self.returned_at
        local = self.returned_at.astimezone(current_company().zone)
        return local + timedelta(days=1) if local.time() == time.min else self.returned_at

    @property
    def lines_cost(self) -> Decimal | None:
        """Of the parts and the labour that have a price."""
        costs = [use.cost for use in self.part_uses.all()] + [work.cost for work in self.labour.all()]
        known = [cost for cost in costs if cost is not None]
        return sum(known, Decimal(0)) if known else None

    @property
    def total_cost(self) -> Decimal | None:
        return self.lines_cost if self.cost is None else self.cost

    def after_change(self, before: Snapshot | None, after: Snapshot | None) -> None:
        """However a return is recorded, it ends an open hold."""
        super().after_change(before, after)
        if before and after and self.returned_at and "returned_at" not in before:
            for hold in self.holds.filter(ends_at=None):
                hold.ends_at = max(self.returned_at, hold.starts_at)
                hold.save()

    def normalize(self) -> None:
        self.place = self.place or self.Place.BAY
        if self.failure_mode:
            self.failure_mode = tidy(self.failure_mode)
        if self.reference:
            self.reference = ascii_digits(tidy(self.reference))
        if self.returned_at is not None:
            self.return_unknown = False


def prefetch_costs(stops: Iterable[Event]) -> None:
    """Fetch at once what `total_cost` reads."""
    models.prefetch_related_objects([stop for stop in stops if stop.cost is None], "part_uses__part", "labour")
