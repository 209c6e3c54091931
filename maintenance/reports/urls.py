from django.urls import URLPattern, URLResolver, include, path

from maintenance.reports import sections, views

_fleet: list[URLPattern | URLResolver] = [
    path("", views.overview, name="fleet"),
    path("report/", views.printable, name="printable"),
    path("download/", views.download, name="download"),
    path("workbook/", views.workbook, name="workbook"),
    path("refit/", views.refit_now, name="refit"),
    path("refit/status/", views.refit_status, name="refit_status"),
]
_fleet += [path(f"{name}/", include((section.urlpatterns, name))) for name, section in sections.installed().items()]

app_name = "reports"
urlpatterns = [path("fleets/<record_code:code>/", include(_fleet))]
