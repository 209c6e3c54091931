from django.db import models
from django.utils.translation import gettext_lazy as _

from maintenance.localization.text import fold, tidy
from maintenance.records.declaration import Table
from maintenance.records.models.base import Record


class Alias(Record):
    """Another name of a machine, subsystem or operator, such as the one it had before a rename or a merge."""

    class Kind(models.TextChoices):
        MACHINE = "machine", _("Machine")
        SUBSYSTEM = "subsystem", _("Subsystem")
        OPERATOR = "operator", _("Operator")

    kind = models.CharField(_("kind"), max_length=10, choices=Kind)
    alias = models.CharField(_("other name"), max_length=100)
    key = models.CharField(max_length=300, editable=False)
    code = models.CharField(_("code"), max_length=100)

    table = Table("aliases", identity=("kind", "key"), filters=("kind",))

    class Meta:
        ordering = ["kind", "key"]
        verbose_name = _("alias")
        verbose_name_plural = _("aliases")
        constraints = [models.UniqueConstraint(fields=["company", "kind", "key"], name="alias_once")]

    def __str__(self) -> str:
        return self.alias

    def normalize(self) -> None:
        self.alias, self.code = tidy(self.alias), tidy(self.code)
        self.key = fold(self.alias)
