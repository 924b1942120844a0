from django.urls import path

from lora_web.plans import spares, views

# Ids are users' text, so they travel in the query string and not in the path.
urlpatterns = [
    path("", views.overview, name="plan"),
    path("components/", views.components, name="plan-components"),
    path("component/", views.component, name="plan-component"),
    path("locations/", views.locations, name="plan-locations"),
    path("location/", views.location, name="plan-location"),
    path("decisions/", views.decisions, name="plan-decisions"),
    path("resources/", views.resources, name="plan-resources"),
    path("resource/", views.resource, name="plan-resource"),
    path("stock/", spares.stock, name="plan-stock"),
    path("availability/", spares.availability, name="plan-availability"),
    path("comparison/", spares.comparison, name="plan-comparison"),
]
