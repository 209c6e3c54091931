"""What comes in from the field. None of it is a record: no figure, export or API resource reads it."""

import secrets

from django.db import models
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from maintenance.accounts.models import Audited, Scoped
from maintenance.localization.display import moment_text
from maintenance.records.models import Event
from maintenance.records.models.base import OPTIONAL


def new_secret() -> str:
    return secrets.token_urlsafe(16)


class Label(Scoped, Audited):
    """The secret on a printed label. Like the print, it names a code, and so outlasts a rename, merge or new import."""

    machine_code = models.CharField(_("machine"), max_length=100)
    # Not editable, and so not in the audit trail.
    secret = models.CharField(max_length=32, unique=True, default=new_secret, editable=False)

    class Meta:
        ordering = ["id"]
        verbose_name = _("QR label")
        verbose_name_plural = _("QR labels")

    def __str__(self) -> str:
        return self.machine_code


class DriverReport(Scoped, Audited):
    """It waits on the board, and is deleted once it is part of a stop. Its machine is named as its label names it."""

    machine_code = models.CharField(_("machine"), max_length=100)
    at = models.DateTimeField(_("when"))
    time_unsure = models.BooleanField(default=False, editable=False)
    note = models.TextField(_("note"))
    still_runs = models.BooleanField(_("still runs"))
    meter_hours = models.FloatField(_("hour meter"), **OPTIONAL)
    odometer_km = models.FloatField(_("odometer (km)"), **OPTIONAL)
    received_at = models.DateTimeField(default=timezone.now, editable=False)
    dismissed_at = models.DateTimeField(_("dismissed at"), **OPTIONAL)

    class Meta:
        ordering = ["still_runs", "at", "id"]
        verbose_name = _("driver's report")
        verbose_name_plural = _("drivers' reports")

    def __str__(self) -> str:
        return f"{self.machine_code} {moment_text(self.at)}"


class Photo(Scoped, Audited):
    """Two JPEG files. They are in the database, so that a backup holds them as of the same moment as their stop."""

    event = models.ForeignKey(Event, models.CASCADE, related_name="photos", verbose_name=_("stop"), **OPTIONAL)
    report = models.ForeignKey(DriverReport, models.CASCADE, related_name="photos", null=True, editable=False)
    thumbnail = models.BinaryField()
    image = models.BinaryField()

    class Meta:
        ordering = ["id"]
        verbose_name = _("photo")
        verbose_name_plural = _("photos")
        constraints = [
            models.CheckConstraint(
                condition=Q(event=None, report__isnull=False) | Q(event__isnull=False, report=None),
                name="photo_of_one_thing",
            )
        ]

    def __str__(self) -> str:
        return str(self.event or self.report)


class Receipt(Scoped):
    """An entry that a phone has delivered. If the answer is lost and it comes again, nothing more is stored."""

    token = models.UUIDField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["company", "token"], name="entry_once")]
