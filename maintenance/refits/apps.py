from django.apps import AppConfig
from django.utils.module_loading import import_string
from django.utils.translation import gettext_lazy as _


class RefitsConfig(AppConfig):
    name = "maintenance.refits"
    verbose_name = _("Refits")

    def ready(self) -> None:
        from maintenance.records.doubts import about_to_save, doubts_wanted
        from maintenance.records.revisions import records_changed
        from maintenance.refits.queue import after_change

        records_changed.connect(after_change)
        about_to_save.connect(_of_typed)
        doubts_wanted.connect(_of_stored)


def _of_typed(**question: object) -> object:
    return import_string("maintenance.refits.doubts.answers.of_typed")(**question)


def _of_stored(**question: object) -> object:
    return import_string("maintenance.refits.doubts.answers.of_stored")(**question)
