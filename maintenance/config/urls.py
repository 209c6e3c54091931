from django.contrib import admin
from django.urls import include, path

from maintenance.operations.health import health

handler500 = "maintenance.config.unsaved.server_error"
urlpatterns = [
    path("health/", health, name="health"),
    path("admin/", include("maintenance.shop.urls")),
    path("admin/", admin.site.urls),
    path("accounts/", include("maintenance.accounts.urls")),
    path("api/v1/", include("maintenance.api.urls")),
    path("", include("maintenance.shop.field_urls")),
    path("", include("maintenance.exchange.urls")),
    path("", include("maintenance.briefing.urls")),
    path("", include("maintenance.reports.urls")),
]
