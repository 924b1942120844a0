from django.urls import path

from lora_web.studies import questions, scenarios, spares

app_name = "studies"
urlpatterns = [
    path("plans/<int:plan_id>/questions/", questions.questions, name="questions"),
    path("plans/<int:plan_id>/questions/component/", questions.ask_why_component, name="why-component"),
    path("plans/<int:plan_id>/questions/resource/", questions.ask_why_resource, name="why-resource"),
    path("plans/<int:plan_id>/questions/sensitivity/", questions.ask_sensitivity, name="sensitivity"),
    path("plans/<int:plan_id>/questions/alternatives/", questions.ask_alternatives, name="alternatives"),
    path("plans/<int:plan_id>/questions/detail/", questions.ask_detail, name="detail"),
    path("cases/<int:case_id>/scenario/", scenarios.copy_case, name="scenario"),
    path("cases/<int:case_id>/compare/", scenarios.compare, name="compare"),
    path("runs/<int:run_id>/pins/<int:row>/", scenarios.pin, name="pin"),
    path("runs/<int:run_id>/lru-case/", scenarios.adopt_lrus, name="lru-case"),
    path("plans/<int:plan_id>/simulate/", spares.start_simulation, name="start-simulation"),
    path("plans/<int:plan_id>/margin/", spares.start_margin, name="solve-with-margin"),
    path("plans/<int:plan_id>/curve/", spares.start_curve, name="start-curve"),
]
