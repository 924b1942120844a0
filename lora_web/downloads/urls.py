from django.urls import path

from lora_web.downloads import views

app_name = "downloads"
urlpatterns = [
    path("plans/<int:plan_id>/downloads/", views.choices, name="choices"),
    path("plans/<int:plan_id>/result.<slug:extension>", views.plan_file, name="plan"),
    path("plans/<int:plan_id>/tables/<slug:key>.csv", views.table_file, name="table"),
    path("plans/<int:plan_id>/tables/<slug:key>.xlsx", views.sheet_file, name="sheet"),
    path("runs/<int:run_id>/report.<slug:extension>", views.run_file, name="run"),
]
