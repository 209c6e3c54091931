"""The secrets that let a driver report from a machine's label."""

from collections.abc import Sequence

from maintenance.accounts.locks import company_transaction
from maintenance.accounts.models import Company
from maintenance.accounts.scoping import scope
from maintenance.records.models import Machine
from maintenance.records.names import Directory, find
from maintenance.shop.machines import in_service
from maintenance.shop.models import Label


def secrets_of(machines: Sequence[Machine]) -> dict[str, str]:
    """By code. A machine gets its secret when its label is first shown."""
    codes = [machine.code for machine in machines]
    stored = Label.objects.filter(machine_code__in=codes).values_list("machine_code", "secret")
    if len(dict(stored.all())) < len(codes):
        with company_transaction():
            for code in sorted(set(codes) - dict(stored.all()).keys()):
                Label(machine_code=code).save()
    return dict(stored)


def end_labels(machine: Machine) -> None:
    """All that lead to it, under a former code too. The next one that is shown has a new secret."""
    with company_transaction():
        directory = Directory(Machine)
        for label in Label.objects.all():
            if directory.get(label.machine_code) == machine:
                label.delete()


def opened_by(secret: str) -> tuple[Company, Machine] | None:
    """Nothing for a secret that is unknown or replaced, a company that has this off, or a machine that is gone."""
    labels = Label.unscoped.filter(company__driver_reports=True).select_related("company")
    label = labels.filter(secret=secret).first() if secret.isascii() and secret.isprintable() else None
    if label is None:
        return None
    with scope(label.company):
        machine = find(Machine, label.machine_code)
        return (label.company, machine) if machine and in_service().filter(pk=machine.pk).exists() else None
