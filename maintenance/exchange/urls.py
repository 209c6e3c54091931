from django.urls import path

from maintenance.exchange.uploads import views

app_name = "exchange"
urlpatterns = [
    path("import/", views.uploads, name="uploads"),
    path("import/<int:pk>/", views.upload, name="upload"),
    path("import/<int:pk>/status/", views.status, name="status"),
    path("import/<int:pk>/problems/<int:position>/", views.faulty_rows, name="faulty_rows"),
    path("import/<int:pk>/undo/", views.undo, name="undo"),
    path("import/<int:pk>/discard/", views.discard, name="discard"),
    path("export/", views.export, name="export"),
]
