"""Lists that stay quick however long they are."""

from functools import cached_property

from django.contrib.admin.views.main import ChangeList
from django.core.paginator import Paginator
from django.db.models import QuerySet
from django.http import HttpRequest

_PAGES_AHEAD = 9


class NearPaginator(Paginator):
    """Counts only as far as a few pages beyond the one that is open."""

    def __init__(self, rows: QuerySet, per_page: int, open_page: int) -> None:
        super().__init__(rows, per_page)
        self.rows = rows
        self.counts_to = (open_page + _PAGES_AHEAD) * per_page

    @cached_property
    def ids(self) -> list[int]:
        return list(self.rows.order_by().values_list("pk", flat=True)[: self.counts_to + 1])

    @cached_property
    def count(self) -> int:
        return min(len(self.ids), self.counts_to)

    @property
    def has_more(self) -> bool:
        return len(self.ids) > self.counts_to


class NearChangeList(ChangeList):
    def get_results(self, request: HttpRequest) -> None:
        super().get_results(request)
        if not self.multi_page:
            # Finding so few may have meant reading the whole table. Once is enough.
            self.result_list = self.queryset.filter(pk__in=self.paginator.ids)
