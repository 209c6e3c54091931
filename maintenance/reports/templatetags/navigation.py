"""The links in the header of every page, reports and admin alike."""

from django import template
from django.http import HttpRequest
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from maintenance.config import disk

register = template.Library()

# Label, route, and the permission that shows it.
LINKS = (
    (_("This week"), "briefing:home", "records.view_fleet"),
    (_("Shop board"), "shop:board", "records.view_event"),
    (_("Failures"), "admin:records_event_changelist", "records.view_event"),
    (_("Machines"), "admin:records_machine_changelist", "records.view_machine"),
    (_("Import and export"), "exchange:uploads", "exchange.add_upload"),
    (_("All records"), "admin:lists", "records.view_fleet"),
)


@register.simple_tag
def navigation_links(request: HttpRequest) -> list[dict[str, object]]:
    """The links that this user may follow. The current one is the longest with which the page's address begins."""
    urls = {reverse(route): label for label, route, permission in LINKS if request.user.has_perm(permission)}
    current = max(filter(request.path.startswith, urls), key=len, default=None)
    if current == reverse("shop:board") and getattr(request.resolver_match, "namespace", "") == "admin":
        current = reverse("admin:lists")
    return [{"url": url, "label": label, "current": url == current} for url, label in urls.items()]


@register.simple_tag
def disk_state() -> str:
    return disk.state()
