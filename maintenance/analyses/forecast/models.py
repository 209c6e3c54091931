from typing import Any

from django.db import models

from maintenance.accounts.models import Scoped
from maintenance.records.models import Fleet


class IssuedForecast(Scoped):
    """Twelve months' forecast as it first stood in one month. It is never changed, and goes only with its fleet."""

    fleet = models.ForeignKey(Fleet, models.CASCADE, related_name="+", db_index=False)
    first_month = models.DateField()
    as_of = models.DateTimeField()
    # Worked out later, from the records dated up to `as_of`.
    reconstructed = models.BooleanField(default=False)
    model = models.CharField(max_length=30)
    periods = models.JSONField()

    class Meta:
        db_table = "refits_issuedforecast"
        constraints = [models.UniqueConstraint(fields=["fleet", "first_month"], name="one_issued_forecast_a_month")]

    def __str__(self) -> str:
        return f"{self.fleet} {self.first_month}"

    def save(self, **options: Any) -> None:
        if not self._state.adding:
            raise ValueError("An issued forecast is never rewritten.")
        super().save(**options)
