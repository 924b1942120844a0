from django.urls import include, path

handler500 = "lora_web.server.failures.server_error"
urlpatterns = [
    path("", include("lora_web.server.urls")),
    path("", include("lora_web.accounts.urls")),
    path("", include("lora_web.access.urls")),
    path("help/", include("lora_web.manual.urls")),
    path("api/v1/", include("lora_web.api.urls")),
    path("", include("lora_web.overview.urls")),
    path("cases/<int:case_id>/", include("lora_web.editing.urls")),
    path("", include("lora_web.imports.urls")),
    path("", include("lora_web.studies.urls")),
    path("", include("lora_web.downloads.urls")),
    path("plans/<int:plan_id>/", include("lora_web.plans.urls")),
]
