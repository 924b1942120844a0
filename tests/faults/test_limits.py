import pytest

from solver.generators import Spares
from tests.faults.conftest import SET_UPS
from tests.faults.services import wait_until


@pytest.mark.parametrize("set_up", SET_UPS)
def test_a_solve_past_a_limit_fails_alone_and_a_case_too_large_never_starts(set_up, install, open_up):
    product = install(set_up)
    user = open_up(product)
    # It is let in before the limit is lowered, as the estimate would refuse it.
    hungry = user.start(Spares(components=2000, depots=5, sites=4, vary=0.3).document(), "joint")
    product.kill()
    product.environment["LORA_MEMORY_LIMIT_MB"] = "350"
    product.start()
    modest = user.start()
    large = user.add_case(Spares(components=600, depots=12, sites=12).document())
    refusal = user.request("POST", f"/api/v1/cases/{large}/runs/", json={}, headers=user.token)
    assert (refusal.status_code, "too large to solve" in refusal.json()["message"]) == (413, True)
    assert "more than the 350 MB" in user.await_end(hungry)["failure"]
    assert user.result(modest)["total_cost"] == pytest.approx(11_550)

    product.kill()
    product.environment |= {"LORA_MEMORY_LIMIT_MB": "", "LORA_TIME_LIMIT_SECONDS": "2"}
    product.start(workers=1)
    assert "longer than the 2 seconds" in user.await_end(user.start_long())["failure"]
    wait_until(lambda: not product.solving())
    assert user.request("GET", "/health/").json()["status"] == "ok"
    assert product.query(f"SELECT attempt FROM runs_run WHERE id != {hungry}") == [(1,)] * 2
    assert product.field(hungry, "attempt") <= 2
    product.kill()
