from django.urls import path

from maintenance.accounts import views

app_name = "accounts"
urlpatterns = [
    path("language/", views.choose_language, name="language"),
    path("setup/<str:token>/", views.first_owner, name="setup"),
]
