from contextlib import suppress
from typing import TYPE_CHECKING

from django.apps import AppConfig
from django.contrib.auth.signals import user_logged_in
from django.db.models.signals import post_migrate
from django.utils.translation import gettext_lazy as _

from maintenance.accounts.used_ids import reserve_used_ids
from maintenance.config import patience

if TYPE_CHECKING:
    from maintenance.accounts.models import User


class AccountsConfig(AppConfig):
    name = "maintenance.accounts"
    verbose_name = _("Company and users")

    def ready(self) -> None:
        post_migrate.connect(reserve_used_ids, sender=self)
        user_logged_in.disconnect(dispatch_uid="update_last_login")
        user_logged_in.connect(_note_login, dispatch_uid="update_last_login")


def _note_login(user: "User", **_signal: object) -> None:
    """The time of the last login is not worth waiting for."""
    from django.contrib.auth.models import update_last_login

    patience.wait_up_to(0)
    with suppress(patience.Busy):
        update_last_login(type(user), user)
