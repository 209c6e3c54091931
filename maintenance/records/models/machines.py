from datetime import date

from django.core.validators import MinValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from maintenance.localization.text import tidy
from maintenance.records.declaration import Column, Table
from maintenance.records.models.base import MONEY, OPTIONAL, Coded, between
from maintenance.records.models.fleets import Fleet
from maintenance.records.money import AmountField


class Machine(Coded):
    class Strategy(models.TextChoices):
        CORRECTIVE = "corrective", _("Corrective")
        PREVENTIVE = "preventive", _("Preventive")

    fleet = models.ForeignKey(Fleet, models.PROTECT, related_name="machines", verbose_name=_("fleet"))
    model = models.CharField(_("machine model"), max_length=100, blank=True)
    strategy = models.CharField(_("strategy"), max_length=10, choices=Strategy, blank=True)
    observed_from = models.DateTimeField(
        _("observed from"), help_text=_("Its records are complete from this time on."), **OPTIONAL
    )
    retired_on = models.DateField(
        _("retired on"), help_text=_("Its last day in the fleet. Its history is kept."), **OPTIONAL
    )
    purchase_price = AmountField(_("purchase price"), validators=[MinValueValidator(0)], **MONEY)
    purchased_on = models.DateField(
        _("purchased on"), help_text=_("Needed to bring its price to today's money."), **OPTIONAL
    )
    serial = models.CharField(_("serial number"), max_length=100, blank=True)

    table = Table(
        "machines",
        [
            Column("machine", "code|id|کد", fills="code"),
            Column("fleet", needed=False),
            Column("model", "machine model|make and model|مدل|مدل دستگاه"),
            Column(
                "strategy",
                "maintenance strategy|راهبرد|استراتژی",
                labels={
                    "corrective": "cm|reactive|run to failure|اصلاحی|اضطراری",
                    "preventive": "pm|preventative|پیشگیرانه",
                },
            ),
            Column("observed_from", "in service from|شروع ثبت|شروع مشاهده"),
            Column("retired_on", "retired|retirement date|تاریخ اسقاط|تاریخ خروج"),
            Column("purchase_price", "price|قیمت خرید|قیمت"),
            Column("purchased_on", "purchased|purchase date|bought|تاریخ خرید"),
            Column("serial", "serial number|serial no|vin|chassis|شماره سریال|شماره شاسی"),
        ],
        other_names="دستگاه‌ها|ماشین‌ها|ماشین‌آلات",
        called="equipment|asset|vehicle|unit|tractor|truck|harvester|combine|fleet no|fleet number|plant no|"
        "equip|excavator|loader|دستگاه|ماشین|تجهیز|خودرو|تراکتور|کامیون|کمباین|دروگر|لودر|بیل مکانیکی|"
        "ماشین‌آلات|تجهیزات|پلاک",
        filters=("model", "strategy", "serial"),
        flags={"retired": models.Q(retired_on__isnull=False)},
        clerk_may="add change",
    )

    class Meta(Coded.Meta):
        verbose_name = _("machine")
        verbose_name_plural = _("machines")

    def normalize(self) -> None:
        super().normalize()
        self.model, self.serial = tidy(self.model), tidy(self.serial)


class Operator(Coded):
    name = models.CharField(_("name"), max_length=200, blank=True)
    experience_years = models.FloatField(_("years of experience"), validators=between(0, 80), **OPTIONAL)
    trained = models.BooleanField(_("trained"), **OPTIONAL)
    left_on = models.DateField(_("left on"), help_text=_("Their last day. Their history is kept."), **OPTIONAL)

    table = Table(
        "operators",
        [
            Column("operator", "code|id|کد|کد پرسنلی", fills="code"),
            Column("name"),
            Column("experience_years", "experience|years of experience|سابقه|سابقه کار"),
            Column("trained", "آموزش‌دیده"),
            Column("left_on", "left|leaving date|last day|تاریخ ترک کار|پایان همکاری"),
        ],
        other_names="اپراتورها|رانندگان|راننده‌ها",
        called="driver|اپراتور|راننده",
        clerk_may="add change",
    )

    class Meta(Coded.Meta):
        verbose_name = _("operator")
        verbose_name_plural = _("operators")

    def __str__(self) -> str:
        return f"{self.code} {self.name}".strip()

    @staticmethod
    def employed_on(day: date) -> models.Q:
        return models.Q(left_on=None) | models.Q(left_on__gte=day)
