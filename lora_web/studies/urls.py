from django.urls import path

from lora_web.studies import questions, scenarios, spares
from lora_web.studies.forms import route_of
from solver.facade.questions import QUESTIONS

app_name = "studies"
urlpatterns = [
    path("plans/<int:plan_id>/questions/", questions.questions, name="questions"),
    *(
        path(
            f"plans/<int:plan_id>/questions/{name.removeprefix('why_')}/",
            questions.ask,
            {"definition": each},
            route_of(each),
        )
        for name, each in QUESTIONS.items()
    ),
    path("cases/<int:case_id>/scenario/", scenarios.copy_case, name="scenario"),
    path("cases/<int:case_id>/changes/", scenarios.changes, name="changes"),
    path("cases/<int:case_id>/compare/", scenarios.compare, name="compare"),
    path("runs/<int:run_id>/pins/<int:row>/", scenarios.pin, name="pin"),
    path("runs/<int:run_id>/lru-case/", scenarios.adopt_lrus, name="lru-case"),
    path("plans/<int:plan_id>/simulate/", spares.start_simulation, name="start-simulation"),
    path("plans/<int:plan_id>/margin/", spares.start_margin, name="solve-with-margin"),
    path("plans/<int:plan_id>/today/", spares.start_today, name="start-today"),
    path("plans/<int:plan_id>/curve/", spares.start_curve, name="start-curve"),
]
