from django.contrib import admin
from django.http import HttpRequest, HttpResponse
from django.urls import URLPattern, URLResolver, path, reverse
from django.utils.translation import gettext_lazy as _


class Site(admin.AdminSite):
    """Its first page is the shop board, whose routes come ahead of these. The record lists are one step down."""

    site_header = site_title = _("Fleetcare")
    index_title = _("All records")
    login_template = "accounts/login.html"
    enable_nav_sidebar = False

    def has_permission(self, request: HttpRequest) -> bool:
        return request.user.is_active and getattr(request, "company", None) is not None

    def get_urls(self) -> list[URLPattern | URLResolver]:
        return [path("records/", self.admin_view(self.index), name="lists"), *super().get_urls()]

    def login(self, request: HttpRequest, extra_context: dict[str, object] | None = None) -> HttpResponse:
        """A clerk who asked for no page in particular lands on the board."""
        response = super().login(request, extra_context)
        if response.get("Location") == "/" and _is_clerk(request.user.pk):
            response["Location"] = reverse("admin:index")
        return response


def _is_clerk(user_id: int | None) -> bool:
    """In the company that they start in."""
    # This module is loaded before the models are.
    from maintenance.accounts.models import Membership
    from maintenance.accounts.roles import Role

    first = Membership.unscoped.filter(user_id=user_id or 0).order_by("pk").first()
    return first is not None and first.role == Role.CLERK
