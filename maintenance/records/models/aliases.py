from django.db import models
from django.dispatch import receiver
from django.utils.translation import gettext_lazy as _

from maintenance.accounts.models.audit import Snapshot
from maintenance.localization.text import fold, tidy, unspaced
from maintenance.records.declaration import Column, Table
from maintenance.records.models.base import Record, codes_changed


class Alias(Record):
    """Another name of a machine, subsystem, operator or part, such as the one it had before a rename or a merge."""

    class Kind(models.TextChoices):
        """Each value is the name of a `Coded` model, which has aliases because it is listed here."""

        MACHINE = "machine", _("Machine")
        SUBSYSTEM = "subsystem", _("Subsystem")
        OPERATOR = "operator", _("Operator")
        PART = "part", _("Part")

    kind = models.CharField(_("kind"), max_length=10, choices=Kind)
    alias = models.CharField(_("other name"), max_length=100)
    key = models.CharField(max_length=300, editable=False)
    code = models.CharField(_("code"), max_length=100)

    table = Table(
        "aliases",
        [
            Column(
                "kind",
                "type|نوع",
                labels={
                    "machine": "دستگاه",
                    "subsystem": "سامانه|زیرسیستم",
                    "operator": "اپراتور|راننده",
                    "part": "قطعه|قطعه یدکی",
                },
            ),
            Column("alias", "other name|old name|old code|نام دیگر|نام قبلی|کد قبلی"),
            Column("code", "new code|کد|کد جدید"),
        ],
        identity=("kind", "key"),
        filters=("kind",),
    )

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

    def after_change(self, before: Snapshot | None, after: Snapshot | None) -> None:
        """No fleet's figures rest on an alias."""

    @classmethod
    def kind_of(cls, model: type[Record]) -> str:
        """Empty for a model that has no aliases."""
        return str(model._meta.model_name) if model._meta.model_name in cls.Kind.values else ""


@receiver(codes_changed)
def _follow(
    sender: type[Record], company_id: int, codes: list[tuple[str | None, str | None]], **_kwargs: object
) -> None:
    """A former code becomes an alias. Aliases follow their record, go with it, and give way to a new code."""
    if not (kind := Alias.kind_of(sender)):
        return
    became = {old: new for old, new in codes if old}
    keys, holders = {fold(new) for _old, new in codes if new}, {unspaced(new): new for _old, new in codes if new}
    aliases = Alias.unscoped.filter(company_id=company_id, kind=kind)
    for alias in aliases.all():
        code = became.get(alias.code, alias.code)
        if code is None or alias.key in keys or holders.get(unspaced(alias.key), code) != code:
            alias.delete()
        elif code != alias.code:
            alias.code = code
            alias.save()
    for old, new in became.items():
        if new and fold(old) not in keys:
            aliases.update_or_create(
                company_id=company_id, kind=kind, key=fold(old), defaults={"alias": old, "code": new}
            )
