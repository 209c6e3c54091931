from django.db import models
from django.utils.translation import gettext_lazy as _

from maintenance.localization.display import day_text
from maintenance.records.declaration import Column, Table
from maintenance.records.models.base import Record, between


class PriceIndex(Record):
    """The level of prices on a day. Only the ratios between rows matter."""

    starts_on = models.DateField(_("from"))
    index = models.FloatField(
        _("price index"),
        validators=between(1e-6, 1e12),
        help_text=_("Any series will do, such as the consumer price index. Only its rise matters."),
    )

    table = Table(
        "price_index",
        [Column("from", fills="starts_on"), Column("index", "price index|cpi|شاخص|شاخص قیمت")],
        other_names="شاخص قیمت",
        identity=("starts_on",),
        period="starts_on",
    )

    class Meta:
        ordering = ["-starts_on"]
        verbose_name = _("price index")
        verbose_name_plural = _("price index")
        constraints = [models.UniqueConstraint(fields=["company", "starts_on"], name="one_index_a_day")]

    def __str__(self) -> str:
        return day_text(self.starts_on)
