from django.apps import AppConfig
from django.db.models.signals import post_migrate
from django.utils.translation import gettext_lazy as _

from maintenance.accounts.used_ids import reserve_used_ids


class AccountsConfig(AppConfig):
    name = "maintenance.accounts"
    verbose_name = _("Company and users")

    def ready(self) -> None:
        post_migrate.connect(reserve_used_ids, sender=self)
