from django.urls import path

from maintenance.api.views import fleets

app_name = "api"
# A code is a `path` because it may hold a slash.
urlpatterns = [
    path("fleets/", fleets.FleetList.as_view(), name="fleets"),
    path("fleets/<path:code>/kpis/", fleets.FleetKpis.as_view(), name="fleet-kpis"),
    path("fleets/<path:code>/report/", fleets.FleetReport.as_view(), name="fleet-report"),
]
