"""Two tables that the product does not have. They are added to a copy of it, as anyone would add theirs."""

from django.db import models

from maintenance.records.declaration import Column, Table
from maintenance.records.models.base import MONEY, OPTIONAL, Record, between
from maintenance.records.models.fleets import Fleet, Workshop
from maintenance.records.models.stops import Event


class Inspection(Record):
    fleet = models.ForeignKey(Fleet, models.PROTECT, **OPTIONAL)
    workshop = models.ForeignKey(Workshop, models.PROTECT, **OPTIONAL)
    starts_on = models.DateField()
    result = models.CharField(max_length=10, choices={"passed": "Passed", "failed": "Failed"}, blank=True)

    table = Table(
        "inspections",
        [Column("from", fills="starts_on"), Column("result", "outcome", labels={"passed": "ok"})],
        identity=("fleet_id", "workshop_id", "starts_on"),
        period="starts_on",
        filters=("result",),
    )

    def __str__(self):
        return f"{self.fleet or self.workshop} {self.starts_on}"


class Tow(Record):
    event = models.ForeignKey(Event, models.CASCADE, related_name="tows")
    haulier = models.CharField(max_length=100)
    distance_km = models.FloatField(validators=between(0, 5000), default=1)
    cost = models.DecimalField(**MONEY)

    table = Table("tows", identity=("event_id", "haulier"), clerk_may="add change delete")

    def __str__(self):
        return f"{self.event} {self.haulier}"
