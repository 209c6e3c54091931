from django.urls import re_path

from maintenance.api.views import capacity, documentation, hazards, kpis, records, reports

app_name = "api"
urlpatterns = [
    *kpis.urlpatterns,
    *reports.urlpatterns,
    *hazards.urlpatterns,
    *capacity.urlpatterns,
    *records.urlpatterns,
    *documentation.urlpatterns,
    re_path("", documentation.unknown, name="unknown"),  # Matches anything, so it stays last.
]
