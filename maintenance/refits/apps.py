from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class RefitsConfig(AppConfig):
    name = "maintenance.refits"
    verbose_name = _("Refits")

    def ready(self) -> None:
        from maintenance.records.revisions import records_changed
        from maintenance.refits.queue import after_change

        records_changed.connect(after_change)
