from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class RecordsConfig(AppConfig):
    name = "maintenance.records"
    verbose_name = _("Records")

    def ready(self) -> None:
        from maintenance.accounts.models.companies import past_to_keep
        from maintenance.accounts.roles import grant_on_records
        from maintenance.records import odometers
        from maintenance.records.doubts import about_to_save
        from maintenance.records.keeping_the_past import keep_the_past
        from maintenance.records.models import RECORDS

        past_to_keep.connect(keep_the_past)
        about_to_save.connect(odometers.doubts)
        for model in RECORDS:
            grant_on_records(str(model._meta.model_name), model.table.clerk_may)
