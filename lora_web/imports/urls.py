from django.urls import include, path

from lora_web.imports import views

_namespaced = [
    path("cases/<int:case_id>/upload/", views.start, name="into_case"),
    path("uploads/<int:upload_id>/", views.preview, name="preview"),
    path("uploads/<int:upload_id>/choose/", views.choose, name="choose"),
    path("uploads/<int:upload_id>/files/", views.add_files, name="add_files"),
    path("uploads/<int:upload_id>/files/<int:file_id>/remove/", views.remove_file, name="remove_file"),
    path("uploads/<int:upload_id>/save/", views.save, name="save"),
    path("uploads/<int:upload_id>/discard/", views.discard, name="discard"),
    path("uploads/<int:upload_id>/findings.csv", views.findings, name="findings"),
    path("layouts/<int:layout_id>/", views.layout, name="layout"),
]
urlpatterns = [path("upload/", views.start, name="upload"), path("", include((_namespaced, "imports")))]
