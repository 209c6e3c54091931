from django.contrib import admin
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _


class Site(admin.AdminSite):
    site_header = site_title = _("Fleetcare")
    index_title = _("Records")
    login_template = "accounts/login.html"
    enable_nav_sidebar = False

    def has_permission(self, request: HttpRequest) -> bool:
        return request.user.is_active and getattr(request, "company", None) is not None
