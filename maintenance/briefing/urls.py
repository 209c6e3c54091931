from django.urls import path

from maintenance.briefing import views

app_name = "briefing"
urlpatterns = [
    path("", views.home, name="home"),
    path("digest/", views.choose_digest, name="digest"),
    path("doubts/confirm/", views.confirm_doubt, name="confirm"),
]
