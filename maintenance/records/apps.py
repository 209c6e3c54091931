from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class RecordsConfig(AppConfig):
    name = "maintenance.records"
    verbose_name = _("Records")

    def ready(self) -> None:
        from maintenance.accounts.roles import grant_on_records
        from maintenance.records.models import RECORDS

        for model in RECORDS:
            grant_on_records(str(model._meta.model_name), model.table.clerk_may)
