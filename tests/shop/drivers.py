"""What a driver's phone does."""

from uuid import uuid4

from django.test import Client

from maintenance.shop.labels import secrets_of

PHONE = {"entered": 1_000_000, "sent": 1_000_000}


def label_of(machine):
    machine.company.driver_reports = True
    machine.company.save()
    return secrets_of([machine])[machine.code]


def scan(secret, client=None):
    return (client or Client(enforce_csrf_checks=True)).post("/driver/en/label/", {"secret": secret})


def report(secret, client=None, **typed):
    values = {"secret": secret, "token": uuid4().hex, "note": "Smoke", "still_runs": "false", **PHONE, **typed}
    return (client or Client(enforce_csrf_checks=True)).post("/driver/en/reports/", values)
