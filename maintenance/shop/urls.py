"""Under /admin/, ahead of the admin's own routes, so that the board is its first page."""

from django.urls import path

from maintenance.shop.views import daily, jobs, labels, photos, plans, reports, stops

app_name = "shop"
urlpatterns = [
    path("", stops.board, name="board"),
    path("shop/move/", stops.move, name="move"),
    path("shop/breakdown/", stops.record_failure, name="breakdown"),
    path("shop/codes/<slug:table>/", stops.codes, name="codes"),
    path("shop/orders/<int:pk>/", jobs.work_order, name="work_order"),
    path("shop/orders/<int:pk>/fill-in/", jobs.fill_in, name="job"),
    path("shop/meters/", daily.meters, name="meters"),
    path("shop/weather/", daily.weather, name="weather"),
    path("shop/services/", plans.services, name="services"),
    path("shop/labels/", labels.labels, name="labels"),
    path("shop/labels/replace/", labels.replace, name="replace_label"),
    path("shop/reports/<int:pk>/take/", reports.take, name="take_report"),
    path("shop/reports/<int:pk>/add/", reports.add, name="add_report"),
    path("shop/reports/<int:pk>/dismiss/", reports.dismiss, name="dismiss_report"),
    path("shop/reports/<int:pk>/recall/", reports.recall, name="recall_report"),
    path("shop/orders/<int:pk>/photos/", photos.add, name="add_photo"),
    path("shop/photos/<int:pk>.jpg", photos.picture, {"size": "image"}, name="photo"),
    path("shop/photos/<int:pk>-small.jpg", photos.picture, {"size": "thumbnail"}, name="thumbnail"),
    path("shop/photos/<int:pk>/delete/", photos.remove, name="delete_photo"),
]
