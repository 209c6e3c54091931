from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from maintenance.localization.text import tidy
from maintenance.records.declaration import Table
from maintenance.records.models.base import OPTIONAL, Record, between
from maintenance.records.models.fleets import Fleet
from maintenance.records.models.machines import Machine
from maintenance.records.models.stops import Subsystem


class ServicePlan(Record):
    """A service that falls due after so many operating hours or so many days, whichever comes first."""

    fleet = models.ForeignKey(Fleet, models.PROTECT, related_name="service_plans", verbose_name=_("fleet"))
    name = models.CharField(_("name"), max_length=100)
    machine = models.ForeignKey(
        Machine,
        models.PROTECT,
        related_name="service_plans",
        verbose_name=_("machine"),
        help_text=_("Leave empty for every machine in the fleet."),
        **OPTIONAL,
    )
    subsystem = models.ForeignKey(
        Subsystem, models.PROTECT, related_name="service_plans", verbose_name=_("subsystem"), **OPTIONAL
    )
    every_hours = models.FloatField(_("every so many operating hours"), validators=between(1, 1e6), **OPTIONAL)
    every_days = models.PositiveIntegerField(_("every so many days"), validators=between(1, 10_000), **OPTIONAL)
    includes = models.CharField(
        _("includes"),
        max_length=100,
        blank=True,
        help_text=_("The name of a smaller plan of this fleet, which is done whenever this one is."),
    )

    table = Table("service_plans", identity=("fleet_id", "name"))

    class Meta:
        ordering = ["name", "id"]
        verbose_name = _("service plan")
        verbose_name_plural = _("service plans")
        constraints = [
            models.UniqueConstraint(fields=["fleet", "name"], name="plan_name_once"),
            models.CheckConstraint(
                condition=Q(every_hours__isnull=False) | Q(every_days__isnull=False), name="plan_has_an_interval"
            ),
        ]

    def __str__(self) -> str:
        return self.name

    def normalize(self) -> None:
        self.name, self.includes = tidy(self.name), tidy(self.includes)
