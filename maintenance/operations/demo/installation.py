"""Makes the demo's database ready, without losing what someone entered in it."""

from dataclasses import dataclass

from django.conf import settings
from django.core.management import CommandError, call_command
from django.db import transaction
from django.db.models import Max
from django.utils.crypto import get_random_string
from django.utils.translation import gettext as _

from maintenance.accounts.models import ApiKey, Change, Company, Membership, User
from maintenance.accounts.roles import Role
from maintenance.accounts.scoping import scope
from maintenance.analyses.forecast.issuing import issue_past
from maintenance.operations.demo import company as simulated
from maintenance.operations.demo.setting import SETTINGS, Setting
from maintenance.records.models import Fleet
from maintenance.refits.running import refit_now

_KEY_NAME = "Printed by the demo"
_SCORED_MONTHS = 12
_UNMISTAKABLE = "abcdefghjkmnpqrstuvwxyz23456789"


@dataclass(frozen=True)
class Access:
    passwords: dict[str, str]
    api_key: str
    kept: bool


def install(*, reset: bool = False, language: str = "en") -> Access:
    """Simulate afresh, so that the dates end today, unless the last demo was edited. The logins are always new."""
    if Company.objects.filter(simulated=False).exists():
        raise CommandError(
            _("%(folder)s holds real records, so the demo will not use it. Set FLEETCARE_DATA to another folder.")
            % {"folder": settings.DATA_FOLDER}
        )
    as_built = settings.DATA_FOLDER / "last_simulated_change"
    company = Company.objects.first()
    if reset or (as_built.exists() and as_built.read_text() == _last_change()):
        company = None
    kept, setting = company is not None, SETTINGS[language]
    with transaction.atomic():
        if company is None:
            call_command("flush", interactive=False, verbosity=0)
            company = simulated.build(setting)
        with scope(company):
            access = Access({role: _renew_login(role, setting) for role in Role.values}, _renew_key(setting), kept)
    as_built.write_text("" if kept else _last_change())
    with scope(company):
        for fleet in Fleet.objects.all():
            if not kept:
                issue_past(fleet, _SCORED_MONTHS)
            refit_now(fleet)
    return access


def _last_change() -> str:
    return str(Change.unscoped.aggregate(last=Max("pk"))["last"])


def _renew_login(role: str, setting: Setting) -> str:
    password = get_random_string(14, _UNMISTAKABLE)
    user, _created = User.objects.get_or_create(username=role, defaults={"language": setting.language})
    user.set_password(password)
    user.save()
    Membership.objects.update_or_create(user=user, defaults={"role": role})
    return password


def _renew_key(setting: Setting) -> str:
    names = [each.name(_KEY_NAME) for each in SETTINGS.values()]
    for key in ApiKey.objects.filter(name__in=names, revoked=False):
        key.revoked = True
        key.save()
    return ApiKey(name=setting.name(_KEY_NAME)).issue()
