from lora_web.runs.models import Run
from tests.solver.lru.test_fleets import two_types


def test_the_lru_analysis_alone_takes_a_system_type(api, store, finish):
    address = f"POST cases/{store(two_types()).pk}/runs/"
    assert api(address, {"analysis": "joint", "system": "short"}, 400)["errors"].keys() == {"system"}
    api(address, {"analysis": "lru", "system": "short"}, 201)
    result = finish(Run.objects.get()).data.result
    assert (result["system"], result["assets"]) == ("short", 5)
