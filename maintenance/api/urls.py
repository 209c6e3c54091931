from django.urls import include, path, re_path

from maintenance.api.views import documentation, kpis, records, reports
from maintenance.refits.analysis import analyses

app_name = "api"
urlpatterns = [
    *kpis.urlpatterns,
    *reports.urlpatterns,
    *(path("", include(each.api_urls)) for each in analyses().values() if each.api_urls),
    *records.urlpatterns,
    *documentation.urlpatterns,
    re_path("", documentation.unknown, name="unknown"),  # Matches anything, so it stays last.
]
