from django.urls import path

from lora_web.overview import case_files, cases, runs

urlpatterns = [
    path("", cases.case_list, name="cases"),
    path("examples/<slug:slug>/", cases.open_example, name="open-example"),
    path("template.xlsx", case_files.template, name="template"),
    path("cases/new/", cases.new_case, name="new-case"),
    path("cases/<int:case_id>/", cases.case_overview, name="case"),
    path("cases/<int:case_id>/delete/", cases.delete_case, name="delete-case"),
    path("cases/<int:case_id>/case.xlsx", case_files.case_workbook, name="case-workbook"),
    path("cases/<int:case_id>/case.json", case_files.case_file, name="case-file"),
    path("cases/<int:case_id>/warnings/", cases.case_warnings, name="case-warnings"),
    path("cases/<int:case_id>/solve/", runs.start_solve, name="start-solve"),
    path("runs/<int:run_id>/", runs.run_page, name="run"),
    path("runs/<int:run_id>/progress/", runs.progress, name="run-progress"),
    path("runs/<int:run_id>/cancel/", runs.cancel, name="cancel-run"),
    path("runs/<int:run_id>/stop/", runs.stop, name="stop-run"),
    path("runs/<int:run_id>/again/", runs.again, name="repeat-run"),
    path("runs/<int:run_id>/name/", runs.name_run, name="name-run"),
    path("runs/<int:run_id>/result.json", runs.result_file, name="result-file"),
]
