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


_VIEWER = frozenset({"refits.view_refit"})
_CLERK = _VIEWER | _names("exchange", "view add change", "upload")
_MANAGER = _CLERK | {"refits.add_refit", "accounts.view_change", "exchange.delete_upload"}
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


def grant_on_records(table: str, clerk_may: str) -> None:
    """Called at start-up for each kind of record, with what its table declares."""
    for role in Role:
        actions = {Role.VIEWER: "", Role.CLERK: clerk_may}.get(role, "add change delete")
        PERMISSIONS[role] |= _names("records", f"view {actions}", table)
