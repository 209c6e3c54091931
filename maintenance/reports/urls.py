from django.urls import include, path

from maintenance.refits.analysis import analyses
from maintenance.reports import table_views, views
from maintenance.reports.tabs import FLEET, tab_route

_fleet = [
    path("", views.overview, name="fleet"),
    path("report/", views.printable, name="printable"),
    path("download/", views.download, name="download"),
    path("workbook/", views.workbook, name="workbook"),
    path("refit/", views.refit_now, name="refit"),
    path("refit/status/", views.refit_status, name="refit_status"),
]

app_name = "reports"
urlpatterns = [
    path("import/<int:pk>/report/", table_views.table, name="table"),
    path(FLEET, include(_fleet)),
    *(path("", include((each.urls or [tab_route(key)], key))) for key, each in analyses().items()),
]
