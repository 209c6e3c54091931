"""Records for tests, made in the company in scope."""

from datetime import UTC, datetime

from maintenance.accounts.models import Membership, User
from maintenance.records import writing
from maintenance.records.models import Event, Fleet, Machine, Reading

PASSWORD = "a long test password"


def at(text):
    return datetime.fromisoformat(text).replace(tzinfo=UTC)


def make_user(company, role, username=None):
    user = User.objects.create_user(username or f"{company.code}-{role}", PASSWORD)
    Membership.unscoped.bulk_create([Membership(company=company, user=user, role=role)])
    return user


def make_fleet(code="main", **fields):
    return Fleet.objects.filter(code=code).first() or Fleet.objects.create(code=code, **fields)


def make_machine(code="T-1", fleet=None, **fields):
    return Machine.objects.create(code=code, fleet=fleet or make_fleet(), **fields)


def make_event(machine, stopped, returned=None, **fields):
    return Event.objects.create(
        machine=machine, stopped_at=at(stopped), returned_at=returned and at(returned), **fields
    )


def make_reading(machine, when, meter_hours, **fields):
    return Reading.objects.create(machine=machine, at=at(when), meter_hours=meter_hours, **fields)


def rename(record, code):
    record.code = code
    writing.save(record)
