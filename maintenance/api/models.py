from django.db import models
from django.utils import timezone

from maintenance.accounts.models import ApiKey, Scoped


class IdempotentRequest(Scoped):
    """A POST that came with an Idempotency-Key, and the answer to give if it comes again."""

    api_key = models.ForeignKey(ApiKey, models.CASCADE, related_name="+", db_index=False)
    name = models.CharField(max_length=255)
    fingerprint = models.CharField(max_length=64)
    answer = models.TextField()
    created_at = models.DateTimeField(default=timezone.now)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["api_key", "name"], name="idempotency_key_once")]
        indexes = [models.Index(fields=["company", "created_at"], name="idempotent_request_by_age")]

    def __str__(self) -> str:
        return self.name
