from django.db import models

from maintenance.accounts.models import Scoped, User


class Subscription(Scoped):
    """Whether one member wants the weekly mail, and the week of the last one. Managers and owners do until they say."""

    user = models.ForeignKey(User, models.CASCADE, related_name="+")
    wanted = models.BooleanField(default=True)
    sent_for_week = models.DateField(null=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["company", "user"], name="one_subscription_a_member")]
