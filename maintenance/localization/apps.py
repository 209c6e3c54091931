from django.apps import AppConfig

from maintenance.localization import sentences


class LocalizationConfig(AppConfig):
    name = "maintenance.localization"

    def ready(self) -> None:
        sentences.install()
