"""A workshop's plan is kept, so that the refits of its other fleets need not make it again."""

from django.db import models
from django.utils import timezone

from maintenance.accounts.models import Scoped
from maintenance.config import timing
from maintenance.records.models import Workshop
from maintenance.refits.fields import VerbatimJSONField


class StoredPlan(Scoped):
    workshop = models.ForeignKey(Workshop, models.CASCADE, related_name="+", db_index=False)
    fingerprint = models.CharField(max_length=64)
    as_of = models.DateTimeField()
    plan = VerbatimJSONField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["workshop", "fingerprint"], name="one_plan_a_fingerprint")]

    def __str__(self) -> str:
        return f"{self.workshop} {self.as_of}"

    @classmethod
    def current(cls, workshop_id: int) -> "StoredPlan | None":
        """One made while the PC's clock ran ahead would otherwise stay current until that day came."""
        made = cls.objects.filter(workshop_id=workshop_id, as_of__lte=timezone.now() + timing.BEHIND_AFTER)
        return made.order_by("-as_of", "-pk").first()
