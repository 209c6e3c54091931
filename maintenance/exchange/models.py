from uuid import uuid4

from django.conf import settings
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from maintenance.accounts.models import Scoped


class Upload(Scoped):
    """Files on their way into the records, and afterwards what is needed to repeat or undo that.

    The state changes in the same transaction as the records, so it is true whenever a process stops.
    """

    class State(models.TextChoices):
        DRAFT = "draft", _("Not imported yet")
        IMPORTED = "imported", _("Imported")
        UNDONE = "undone", _("Undone")

    class Step(models.TextChoices):
        CHECK = "check"
        COMMIT = "commit"
        UNDO = "undo"
        ANALYSE = "analyse"

    class Failure(models.TextChoices):
        REFUSED = (
            "refused",
            _("Nothing was imported, because the records have changed since the check. Look at it again."),
        )
        ERROR = "error", _("That failed, and no record was changed. The server's log has the cause.")
        LOST = "lost", _("The server stopped before it had finished, and no record was changed. Try again.")
        NO_FILE = (
            "no_file",
            _(
                "The worker cannot find the file. Upload it again. If that does not help, ask whoever runs Fleetcare "
                "to give the worker the web server's data folder."
            ),
        )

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

    # What a worker has been asked to do and has not finished: for whom, when, and in which language.
    step = models.CharField(max_length=10, choices=Step, blank=True)
    asked_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+", db_index=False)
    asked_at = models.DateTimeField(null=True)
    language = models.CharField(max_length=20, blank=True)
    # Long steps have a lane of their own, so that short ones do not wait for them.
    lengthy = models.BooleanField(default=False)
    attempts = models.PositiveSmallIntegerField(default=0)
    # Why the last step did not finish, until a page has said so.
    failure = models.CharField(max_length=10, choices=Failure, blank=True)

    class Meta:
        ordering = ["-id"]
        indexes = [models.Index(fields=["asked_at"], name="upload_with_a_step", condition=~models.Q(step=""))]
        verbose_name = _("import")
        verbose_name_plural = _("imports")

    def __str__(self) -> str:
        return self.name


class WeatherFetch(Scoped):
    """When a fleet's weather is next asked for, and how the last time went."""

    fleet = models.OneToOneField("records.Fleet", models.CASCADE, related_name="+")
    not_before = models.DateTimeField(default=timezone.now)
    failed = models.BooleanField(default=False)
