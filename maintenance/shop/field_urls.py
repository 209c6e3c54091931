"""What phones keep for when they have no signal. Bookmarks and printed labels hold these addresses."""

from django.urls import path

from maintenance.shop.views import drivers, offline

app_name = "field"
urlpatterns = [
    path("field/", offline.page, name="page"),
    path("field/contact/", offline.contact, name="contact"),
    path("field/entries/", offline.receive, name="entries"),
    path("field/manifest.json", offline.manifest, name="manifest"),
    path("worker.js", offline.worker, name="worker"),
    path("driver/<slug:language>/", drivers.page, name="driver"),
    path("driver/<slug:language>/label/", drivers.label, name="label"),
    path("driver/<slug:language>/reports/", drivers.receive, name="reports"),
]
