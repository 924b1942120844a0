from django.urls import path

from lora_web.plans import spares, views
from lora_web.reports.tables import STORED

# Ids are users' text, so they travel in the query string and not in the path.
urlpatterns = [
    path("", views.overview, name="plan"),
    *(
        path(f"{table.page.slug}/", views.table_page, {"table": table}, name=f"plan-{table.page.slug}")
        for table in STORED
        if table.page
    ),
    path("component/", views.component, name="plan-component"),
    path("location/", views.location, name="plan-location"),
    path("resource/", views.resource, name="plan-resource"),
    path("availability/", spares.availability, name="plan-availability"),
    path("comparison/", spares.comparison, name="plan-comparison"),
]
