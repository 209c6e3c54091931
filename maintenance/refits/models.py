from datetime import timedelta

from django.db import models
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from maintenance.accounts.models import Scoped
from maintenance.records.models import Fleet
from maintenance.refits.fields import VerbatimJSONField

# The shape of `Refit.result`. Raise it when pages could no longer read the old shape: such results are then not shown.
FORMAT_VERSION = 1


class Refit(Scoped):
    """One working-out of a fleet's report. The row is the truth; a broker's message only wakes a worker."""

    class State(models.TextChoices):
        QUEUED = "queued", _("Queued")
        RUNNING = "running", _("Running")
        FINISHED = "finished", _("Finished")
        FAILED = "failed", _("Failed")

    class Reason(models.TextChoices):
        CHANGE = "change", _("Records changed")
        SCHEDULE = "schedule", _("Scheduled")
        REQUEST = "request", _("Requested")

    class Failure(models.TextChoices):
        ERROR = "error", _("The refit ended with an error. The server's log has the details.")
        TIME_LIMIT = "time_limit", _("The refit took too long and was stopped.")
        LOST = "lost", _("The program that was running the refit stopped before it finished.")

    fleet = models.ForeignKey(Fleet, models.CASCADE, related_name="+", db_index=False, verbose_name=_("fleet"))
    state = models.CharField(_("state"), max_length=10, choices=State, default=State.QUEUED)
    reason = models.CharField(_("reason"), max_length=10, choices=Reason, default=Reason.REQUEST)
    # Run even if nothing has changed.
    force = models.BooleanField(default=False)
    not_before = models.DateTimeField(default=timezone.now)

    attempts = models.PositiveSmallIntegerField(_("attempts"), default=0)
    claim = models.UUIDField(null=True)
    lease_until = models.DateTimeField(null=True)
    failure = models.CharField(_("what went wrong"), max_length=10, choices=Failure, blank=True)

    as_of = models.DateTimeField(_("records up to"), null=True)
    # Made for a day in the past, so never the fleet's current report.
    backdated = models.BooleanField(default=False)
    fingerprint = models.CharField(max_length=64, blank=True)
    format_version = models.PositiveSmallIntegerField(default=FORMAT_VERSION)
    result = VerbatimJSONField(default=dict)

    queued_at = models.DateTimeField(_("queued at"), default=timezone.now)
    started_at = models.DateTimeField(_("started at"), null=True)
    finished_at = models.DateTimeField(_("finished at"), null=True)
    # When the records were last found to give this same result.
    checked_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["-id"]
        verbose_name = _("refit")
        verbose_name_plural = _("refits")
        constraints = [
            models.UniqueConstraint(fields=["fleet"], condition=Q(state="queued"), name="one_queued_refit_a_fleet"),
            models.UniqueConstraint(fields=["fleet"], condition=Q(state="running"), name="one_running_refit_a_fleet"),
        ]
        indexes = [
            models.Index(fields=["fleet", "state", "as_of"], name="refit_by_fleet"),
            models.Index(fields=["state", "not_before"], name="refit_by_state"),
        ]

    def __str__(self) -> str:
        return f"{self.fleet} #{self.pk}"

    @property
    def age(self) -> timedelta | None:
        return timezone.now() - self.finished_at if self.finished_at else None

    @property
    def duration(self) -> timedelta | None:
        return self.finished_at - self.started_at if self.finished_at and self.started_at else None
