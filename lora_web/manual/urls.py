from django.urls import path

from lora_web.manual import views

urlpatterns = [
    path("", views.page, name="help"),
    path("images/<str:image>", views.image, name="help-image"),
    path("<slug:topic>/", views.page, name="help-page"),
]
