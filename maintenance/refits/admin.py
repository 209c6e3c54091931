from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from maintenance.accounts.admin.base import CompanyAdmin
from maintenance.localization.display import local_digits
from maintenance.refits.models import Refit


@admin.register(Refit)
class RefitAdmin(CompanyAdmin):
    """The recent refits, read-only."""

    list_display = ["fleet", "state", "reason", "queued_at", "as_of", "seconds", "attempts", "failure"]
    list_display_links = None
    list_filter = ["state", "fleet"]
    fields = ["fleet", "state", "reason", "queued_at", "started_at", "finished_at", "as_of", "attempts", "failure"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Refit]:
        return super().get_queryset(request).select_related("fleet").defer("result")

    @admin.display(description=_("seconds taken"))
    def seconds(self, refit: Refit) -> str | None:
        return None if refit.duration is None else local_digits(f"{refit.duration.total_seconds():.1f}")

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_delete_permission(self, request: HttpRequest, obj: Refit | None = None) -> bool:
        """Only with their fleet: Django asks this of each row that a deletion would take along."""
        match = request.resolver_match
        return obj is not None and match is not None and (match.url_name or "").startswith("records_fleet_")
