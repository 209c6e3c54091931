from uuid import uuid4

from django.conf import settings
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from maintenance.accounts.models import Scoped


class Upload(Scoped):
    """Files on their way into the records, and afterwards what is needed to repeat or undo that.

    The state changes in the same transaction as the records, so it is true whenever the server stops.
    """

    class State(models.TextChoices):
        DRAFT = "draft", _("Not imported yet")
        IMPORTED = "imported", _("Imported")
        UNDONE = "undone", _("Undone")

    name = models.CharField(max_length=255)
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    created_at = models.DateTimeField(default=timezone.now)
    # Names its folder. An id could come round again after a restore.
    token = models.UUIDField(default=uuid4, unique=True)
    state = models.CharField(max_length=10, choices=State, default=State.DRAFT)
    # The fields of `Options`. None until somebody answers: a draft then starts from the last import of its layout.
    options = models.JSONField(null=True)
    layout = models.CharField(max_length=32, blank=True)
    imported_at = models.DateTimeField(null=True)
    batch = models.UUIDField(null=True)
    summary = models.JSONField(default=dict)
    undoing = models.JSONField(default=dict)

    class Meta:
        ordering = ["-id"]
        verbose_name = _("import")
        verbose_name_plural = _("imports")

    def __str__(self) -> str:
        return self.name
