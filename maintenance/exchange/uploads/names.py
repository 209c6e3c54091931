"""What pages call the tables and their fields."""

from django.utils.text import capfirst
from django.utils.translation import gettext as _

from maintenance.exchange.mapping import CLOCK, field_names
from maintenance.exchange.tables import TABLES, Table
from maintenance.exchange.undated.shapes import SHAPES


def table_label(name: str) -> str:
    return str(capfirst(TABLES[name].model._meta.verbose_name_plural))


def shape_choices() -> list[tuple[str, str]]:
    return [(name, _("No dates: %(shape)s") % {"shape": shape.label}) for name, shape in SHAPES.items()]


def field_labels(table: Table) -> dict[str, str]:
    labels = {}
    for name in field_names(table):
        column = table.columns[name.removesuffix(CLOCK) if name not in table.columns else name]
        label = str(column.field.verbose_name)
        if name != column.name:
            label = _("%(field)s: time of day") % {"field": label}
        labels[name] = str(capfirst(label))
    return labels
