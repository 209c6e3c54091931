from django.contrib import admin
from django.contrib.admin.options import IncorrectLookupParameters
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from maintenance.localization.calendars import active_calendar, from_parts, month_start, parts
from maintenance.localization.display import local_digits
from maintenance.localization.templatetags.days import local_time, month_name


class PeriodFilter(admin.SimpleListFilter):
    """Years, and the months of the chosen year, in the company's calendar."""

    title = _("period")
    parameter_name = "period"
    field: str

    def lookups(self, request: HttpRequest, model_admin: admin.ModelAdmin) -> list[tuple[str, str]]:
        calendar = active_calendar()
        times = model_admin.get_queryset(request).filter(**{f"{self.field}__isnull": False})
        first = times.order_by(self.field).values_list(self.field, flat=True).first() or timezone.now()
        chosen = (self.value() or "").partition("-")[0]
        choices = []
        for year in range(
            parts(timezone.localdate(), calendar)[0], parts(timezone.localdate(first), calendar)[0] - 1, -1
        ):
            choices.append((str(year), local_digits(year)))
            if str(year) == chosen:
                choices += [(f"{year}-{month}", f"{month_name(month)} {local_digits(year)}") for month in range(1, 13)]
        return choices

    def queryset(self, request: HttpRequest, queryset: QuerySet) -> QuerySet:
        if not (value := self.value()):
            return queryset
        calendar = active_calendar()
        year, _dash, month = value.partition("-")
        try:
            start = from_parts(int(year), int(month or 1), 1, calendar)
            end = month_start(start, calendar, 1 if month else 12)
        except (ValueError, OverflowError) as error:
            raise IncorrectLookupParameters(error) from error
        return queryset.filter(**{f"{self.field}__gte": local_time(start), f"{self.field}__lt": local_time(end)})


def period_filter(field: str) -> type[PeriodFilter]:
    return type("PeriodFilter", (PeriodFilter,), {"field": field})
