"""Under /admin/, ahead of the admin's own routes, so that the board is its first page."""

from django.urls import path

from maintenance.shop.views import daily, jobs, labels, plans, stops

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
]
