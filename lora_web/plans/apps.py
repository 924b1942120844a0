from django.apps import AppConfig

from lora_web.runs.signals import run_finished


class PlansConfig(AppConfig):
    name = "lora_web.plans"

    def ready(self) -> None:
        from lora_web.plans.indexing import store_plans

        run_finished.connect(store_plans)
