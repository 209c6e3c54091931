from functools import cache
from typing import Any, ClassVar, Self
from zoneinfo import ZoneInfo, available_timezones

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.dispatch import Signal
from django.utils.translation import gettext_lazy as _

from maintenance.accounts.managers import ScopedManager, Unscoped, current_company_id, scoped_company_id
from maintenance.accounts.models.audit import Audited
from maintenance.localization.calendars import GREGORIAN, JALALI
from maintenance.localization.public_holidays import is_country
from maintenance.localization.text import fold

# Sent when an owner has saved the settings, with the `company` and its copy from `before`.
past_to_keep = Signal()


@cache
def time_zones() -> list[str]:
    return sorted(available_timezones() - {"localtime", "Factory"})


def validate_time_zone(name: str) -> None:
    if name not in time_zones():
        raise ValidationError(_("“%(name)s” is not a time zone. Write it like Asia/Tehran.") % {"name": name})


def validate_country(code: str) -> None:
    if not is_country(code.upper()):
        message = _("No holidays are known for “%(code)s”. Give a country's two letters, such as IR.")
        raise ValidationError(message % {"code": code})


class Company(Audited):
    code = models.SlugField(_("code"), max_length=50, unique=True, allow_unicode=True)
    name = models.CharField(_("name"), max_length=200)
    time_zone = models.CharField(_("time zone"), max_length=64, default="UTC", validators=[validate_time_zone])
    calendar = models.CharField(
        _("calendar"),
        max_length=10,
        default=GREGORIAN,
        choices=[(GREGORIAN, _("Gregorian")), (JALALI, _("Jalali"))],
        help_text=_("Dates are shown, and months are counted, in this calendar."),
    )
    currency = models.CharField(_("currency"), max_length=20, blank=True, help_text=_("Shown beside costs."))
    holidays = models.CharField(
        _("public holidays"),
        max_length=10,
        blank=True,
        validators=[validate_country],
        help_text=_("A country's code, such as IR. No fleet or workshop then works on its public holidays."),
    )
    inflation_percent = models.FloatField(
        _("yearly inflation (%)"),
        null=True,
        blank=True,
        validators=[MinValueValidator(-50), MaxValueValidator(1000)],
        help_text=_("Brings old costs to today's money, for days that the price index does not cover."),
    )
    driver_reports = models.BooleanField(
        _("drivers report from labels"),
        default=False,
        help_text=_("Whoever scans a machine's label can report a fault, with no login. Print the labels again."),
    )
    simulated = models.BooleanField(_("simulated"), default=False, editable=False)

    class Meta:
        ordering = ["name"]
        verbose_name = _("company")
        verbose_name_plural = _("companies")

    def __str__(self) -> str:
        return self.name or self.code

    @classmethod
    def find(cls, code: str) -> "Company | None":
        """Spelled exactly so, else in any case or digits."""
        alike = (company for company in cls.objects.order_by("code") if fold(company.code) == fold(code))
        return cls.objects.filter(code=code).first() or next(alike, None)

    @property
    def company_id(self) -> int:
        return self.pk

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.time_zone)


class Scoped(models.Model):
    """A row that belongs to one company: the one in scope when it is first saved."""

    company = models.ForeignKey(Company, models.CASCADE, editable=False, related_name="+", verbose_name=_("company"))

    objects: ClassVar[ScopedManager[Self]] = ScopedManager()
    unscoped: ClassVar[models.Manager[Self]] = models.Manager()

    class Meta:
        abstract = True

    def save(self, **options: Any) -> None:
        self.join_company()
        super().save(**options)

    def join_company(self) -> None:
        if self.company_id is None:
            self.company_id = current_company_id()
        elif scoped_company_id.get() not in (None, self.company_id):
            raise Unscoped("This row belongs to a company other than the one in scope.")
