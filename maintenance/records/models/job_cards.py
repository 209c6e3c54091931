"""What a job card adds to a stop: its holds, the parts that it used, and who worked on it."""

from decimal import Decimal

from django.core.validators import MinValueValidator
from django.db import models
from django.db.models import F, Q
from django.utils.translation import gettext_lazy as _

from maintenance.localization.display import moment_text
from maintenance.localization.text import tidy, unspaced
from maintenance.records.declaration import Column, Table
from maintenance.records.models.base import MONEY, OPTIONAL, Coded, Record, between
from maintenance.records.models.stops import Event
from maintenance.records.money import AmountField, times

_UNIT_PRICE = "price|unit cost|price each|قیمت واحد|قیمت|بهای واحد|فی"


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
        [
            Column(
                "reason",
                "waiting for|hold reason|delay reason|cause|type|علت|دلیل|علت انتظار|در انتظار|نوع",
                labels={
                    "parts": "part|spares|spare parts|waiting for parts|material|قطعه|قطعات|قطعه یدکی|در انتظار قطعه",
                    "people": "labour|labor|mechanic|staff|crew|تعمیرکار|نیرو|نیروی انسانی",
                    "transport": "towing|haulage|حمل|حمل و نقل|جابه‌جایی",
                    "approval": "authorisation|authorization|budget|تأیید|تایید|مجوز",
                    "other": "سایر|دیگر|متفرقه",
                },
            ),
            Column("from", "hold start|held|started|شروع انتظار|آغاز انتظار", fills="starts_at"),
            Column("to", "hold end|resumed|ended|پایان انتظار", fills="ends_at"),
        ],
        other_names="انتظارها",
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
        return f"{self.event}: {moment_text(self.starts_at)}"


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

    table = Table(
        "parts",
        [
            Column("part", "code|id|کد", fills="code"),
            Column("name", "part name|description|نام قطعه|شرح|شرح قطعه"),
            Column("unit_price", _UNIT_PRICE),
            Column(
                "lead_days", "lead time|lead time days|delivery days|مدت تأمین|مدت تامین|مدت تأمین روز|مدت تامین روز"
            ),
            Column(
                "on_shelf",
                "kept on the shelf|in stock|stock|stocked|موجودی|موجود در انبار",
                labels={"1": "yes|y|true|بله|بلی|آری|دارد|موجود", "0": "no|n|false|خیر|نه|ندارد|ناموجود"},
            ),
        ],
        other_names="قطعات|قطعه‌ها|قطعات یدکی",
        called="spare part|spare|item|قطعه|قطعه یدکی|کالا",
        clerk_may="add change",
        any_key_may_name=True,
    )

    class Meta(Coded.Meta):
        verbose_name = _("part")
        verbose_name_plural = _("parts")

    def __str__(self) -> str:
        return f"{self.code} {self.name}".strip()


class PartUse(Record):
    event = models.ForeignKey(Event, models.CASCADE, related_name="part_uses", verbose_name=_("stop"))
    part = models.ForeignKey(Part, models.PROTECT, related_name="uses", verbose_name=_("part"))
    quantity = models.FloatField(_("quantity"), default=1, validators=between(0, 1_000_000))
    unit_price = AmountField(
        _("unit price"), validators=[MinValueValidator(0)], help_text=_("Leave empty for the part's own."), **MONEY
    )

    table = Table(
        "part_uses",
        [Column("part"), Column("quantity", "qty|count|quantity used|تعداد|مقدار"), Column("unit_price", _UNIT_PRICE)],
        other_names="parts used|قطعات مصرفی|قطعه‌های مصرفی",
        identity=("event_id", "part_id"),
        repeatable=True,
        filters=("part",),
        clerk_may="add change delete",
    )

    class Meta:
        ordering = ["-id"]
        verbose_name = _("part used")
        verbose_name_plural = _("parts used")
        constraints = [models.CheckConstraint(condition=Q(quantity__gte=0), name="quantity_not_negative")]

    def __str__(self) -> str:
        return f"{self.event}: {self.part}"

    @property
    def price(self) -> Decimal | None:
        return self.part.unit_price if self.unit_price is None else self.unit_price

    @property
    def cost(self) -> Decimal | None:
        return None if self.price is None else times(self.quantity, self.price)

    def copy_price(self) -> None:
        """So that a later change of the part's price leaves this stop's cost alone."""
        self.unit_price = self.price


class Labour(Record):
    event = models.ForeignKey(Event, models.CASCADE, related_name="labour", verbose_name=_("stop"))
    mechanic = models.CharField(_("mechanic"), max_length=100)
    hours = models.FloatField(_("hours"), validators=between(0, 100_000))
    cost = AmountField(_("cost"), **MONEY)

    table = Table(
        "labour",
        [
            Column("mechanic", "mechanic name|technician|fitter|worker|name|تعمیرکار|نام تعمیرکار|مکانیک|تکنسین|نام"),
            Column("hours", "labour hours|labor hours|man hours|hours worked|hrs|نفرساعت|ساعت کار|ساعت|مدت کار"),
            Column("cost", "labour cost|labor cost|دستمزد|اجرت"),
        ],
        other_names="labor|کار تعمیرکاران|نفرساعت",
        identity=("event_id", "mechanic"),
        repeatable=True,
        filters=("mechanic",),
        clerk_may="add change delete",
    )

    class Meta:
        ordering = ["-id"]
        verbose_name = _("labour")
        verbose_name_plural = _("labour")
        constraints = [models.CheckConstraint(condition=Q(hours__gte=0), name="labour_not_negative")]

    def __str__(self) -> str:
        return f"{self.event}: {self.mechanic}"

    def identity(self) -> tuple[object, ...]:
        return self.event_id, unspaced(self.mechanic)

    def normalize(self) -> None:
        self.mechanic = tidy(self.mechanic)
