"""These addresses are promised: add to them, but never change one."""

from django.urls import path

from lora_web.api import cases, description, result_tables, runs, scenarios, shares, studies, tables, uploads

app_name = "api"
urlpatterns = [
    path("", description.reference, name="docs"),
    path("openapi.json", description.openapi, name="openapi"),
    path("cases/", cases.Cases.as_view(), name="cases"),
    path("cases/<int:case_id>/", cases.OneCase.as_view(), name="case"),
    path("cases/<int:case_id>/document/", cases.CaseDocument.as_view(), name="document"),
    path("cases/<int:case_id>/problems/", cases.CaseProblems.as_view(), name="problems"),
    path("cases/<int:case_id>/export.xlsx", cases.CaseExport.as_view(), name="case-export"),
    path("cases/<int:case_id>/settings/", tables.CaseSettings.as_view(), name="settings"),
    path("cases/<int:case_id>/tables/<slug:table>/", tables.Rows.as_view(), name="rows"),
    path("cases/<int:case_id>/tables/<slug:table>/<int:row_id>/", tables.OneRow.as_view(), name="row"),
    path("upload/", uploads.NewUpload.as_view(), name="upload"),
    path("cases/<int:case_id>/upload/", uploads.CaseUpload.as_view(), name="case-upload"),
    path("cases/<int:case_id>/runs/", runs.CaseRuns.as_view(), name="runs"),
    path("runs/<int:run_id>/", runs.OneRun.as_view(), name="run"),
    path("runs/<int:run_id>/cancel/", runs.Cancel.as_view(), name="cancel"),
    path("runs/<int:run_id>/stop/", runs.Stop.as_view(), name="stop"),
    path("runs/<int:run_id>/result/", runs.RunResult.as_view(), name="result"),
    path("runs/<int:run_id>/tables/", result_tables.ResultTables.as_view(), name="result-tables"),
    path("runs/<int:run_id>/tables/<slug:table>/", result_tables.ResultRows.as_view(), name="result-rows"),
    path("runs/<int:run_id>/export.<slug:extension>", runs.RunExport.as_view(), name="export"),
    path("runs/<int:run_id>/studies/", studies.Studies.as_view(), name="studies"),
    path("cases/<int:case_id>/shares/", shares.Shares.as_view(), name="shares"),
    path("cases/<int:case_id>/shares/<str:username>/", shares.OneShare.as_view(), name="share"),
    path("cases/<int:case_id>/scenarios/", scenarios.Scenarios.as_view(), name="scenarios"),
    path("cases/<int:case_id>/changes/", scenarios.Changes.as_view(), name="changes"),
    path("runs/<int:run_id>/again/", runs.Again.as_view(), name="again"),
    path("<path:rest>", description.unknown, name="unknown"),
]
