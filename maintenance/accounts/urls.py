from django.urls import path

from maintenance.accounts import passwords, views

app_name = "accounts"
urlpatterns = [
    path("language/", views.choose_language, name="language"),
    path("setup/<str:token>/", views.first_owner, name="setup"),
    path("password/<str:uidb64>/<str:token>/", passwords.NewPassword.as_view(), name="new_password"),
]
