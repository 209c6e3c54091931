"""What a table's declaration gives its admin pages. An admin class that states one of these options keeps its own."""

from django.contrib.admin import ModelAdmin
from django.contrib.admin.utils import flatten_fieldsets
from django.db import models

from maintenance.accounts.admin.filters import period_filter
from maintenance.records.admin.filters import FleetFilter, days_filter
from maintenance.records.declaration import Table

_MOST_COLUMNS = 6


def options_for(stated: ModelAdmin, table: Table) -> dict[str, object]:
    # Whether the time of day is known follows from what is typed.
    entered = [name for name in table.fields if name != "date_only"]
    (title, first), *others = groups = stated.fieldsets or [(None, {"fields": []})]
    # A field that no group of the form names joins the first.
    joined = [*first["fields"], *(name for name in entered if name not in flatten_fieldsets(groups))]
    defaults = _defaults(table, entered)
    unstated = {name: each for name, each in defaults.items() if getattr(stated, name) is getattr(ModelAdmin, name)}
    return unstated | {"fieldsets": [(title, {**first, "fields": joined}), *others]}


def _defaults(table: Table, entered: list[str]) -> dict[str, object]:
    shown = [name for name in entered if not isinstance(table.fields[name], models.TextField)]
    texts = [name for name in shown if isinstance(field := table.fields[name], models.CharField) and not field.choices]
    filters: list[object] = [*((path, FleetFilter) for path in table.paths_to("fleet")[:1]), *table.filters]
    if isinstance(table.fields.get(table.period), models.DateTimeField):
        filters += [period_filter(table.period), days_filter(table.period)]
    return {
        "list_display": shown[:_MOST_COLUMNS],
        "list_select_related": [*table.references, *table.in_label],
        "list_filter": filters,
        "search_fields": [
            *("key" if name == "code" and table.is_coded else name for name in texts),
            *(f"{path}__key" for path in table.paths_to("machine")),
        ],
        # What clerks add to grows too long for a plain list.
        "autocomplete_fields": [name for name, other in table.references.items() if "add" in other.clerk_may],
    }
