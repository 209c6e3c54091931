from django.contrib import admin
from django.urls import include, path

urlpatterns = [
    path("admin/", admin.site.urls),
    path("accounts/", include("maintenance.accounts.urls")),
    path("api/v1/", include("maintenance.api.urls")),
    path("", include("maintenance.reports.urls")),
]
