"""What each role may do, as Django permission names. Each role has all that the one below it has."""

from django.db import models
from django.utils.translation import gettext_lazy as _


class Role(models.TextChoices):
    OWNER = "owner", _("Owner")
    MANAGER = "manager", _("Manager")
    CLERK = "clerk", _("Clerk")
    VIEWER = "viewer", _("Viewer")


def _names(app: str, actions: str, tables: str) -> frozenset[str]:
    return frozenset(f"{app}.{action}_{table}" for action in actions.split() for table in tables.split())


_DAILY = "event reading condition usageestimate"
_REGISTERS = "machine operator subsystem"
_PLANNING = "workshop fleet covariate serviceplan plannedhours"

_VIEWER = _names("records", "view", f"{_DAILY} {_REGISTERS} {_PLANNING}") | {"refits.view_refit"}
_CLERK = (
    _VIEWER
    | _names("records", "add change delete", _DAILY)
    | _names("records", "add change", _REGISTERS)
    | _names("exchange", "view add change", "upload")
)
_MANAGER = (
    _CLERK
    | _names("records", "add change delete", f"{_REGISTERS} {_PLANNING}")
    | {"refits.add_refit", "accounts.view_change", "exchange.delete_upload"}
)
_OWNER = (
    _MANAGER
    | _names("accounts", "view add change", "company apikey")
    | _names("accounts", "view add change delete", "membership")
)

PERMISSIONS: dict[str, frozenset[str]] = {
    Role.OWNER: _OWNER,
    Role.MANAGER: _MANAGER,
    Role.CLERK: _CLERK,
    Role.VIEWER: _VIEWER,
}
