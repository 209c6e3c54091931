from django.core.validators import MinValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from maintenance.localization.text import tidy
from maintenance.records.models.base import MONEY, OPTIONAL, Coded, between
from maintenance.records.models.fleets import Fleet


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
    purchase_price = models.DecimalField(_("purchase price"), validators=[MinValueValidator(0)], **MONEY)

    class Meta(Coded.Meta):
        verbose_name = _("machine")
        verbose_name_plural = _("machines")

    def normalize(self) -> None:
        super().normalize()
        self.model = tidy(self.model)


class Operator(Coded):
    name = models.CharField(_("name"), max_length=200, blank=True)
    experience_years = models.FloatField(_("years of experience"), validators=between(0, 80), **OPTIONAL)
    trained = models.BooleanField(_("trained"), **OPTIONAL)

    class Meta(Coded.Meta):
        verbose_name = _("operator")
        verbose_name_plural = _("operators")

    def __str__(self) -> str:
        return f"{self.code} {self.name}".strip()
