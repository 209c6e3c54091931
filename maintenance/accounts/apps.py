from django.apps import AppConfig
from django.db.backends.signals import connection_created
from django.utils.translation import gettext_lazy as _


class AccountsConfig(AppConfig):
    name = "maintenance.accounts"
    verbose_name = _("Company and users")

    def ready(self) -> None:
        from maintenance.accounts import turns

        connection_created.connect(turns.install)
