"""The summary's sentences, on cases that can be worked out by hand."""

import pytest

from lora_web.reports.advice import advise
from lora_web.reports.questions import answer_for
from solver import Options, ask, load_case, solve
from solver.studies.grounds import with_grounds
from solver.studies.stock_lists import with_common_lists


def ships(systems=(1, 1), tester=3000, **settings):
    """10 failures a year for each system. A repair costs 100, a move 50 and a new unit 1,000."""
    sites = [
        {"id": name, "parent": "Depot", "systems": count, "echelon": "ship", "supply_days": 5}
        for name, count in zip("ABC", systems, strict=False)
    ]
    unit = {"id": "Unit", "failure_rate": 10, "price": 1000, "repair_cost": 100, "move_cost": 50}
    return {
        "settings": {"currency": "EUR", **settings},
        "locations": [{"id": "Depot", "echelon": "depot"}, *sites],
        "components": [unit | {"repair_days": 10, "purchase_days": 30}],
        "resources": [{"id": "Tester", "annual_cost": tester}],
        "requirements": [{"component": "Unit", "resource": "Tester"}],
    }


def one_site():
    """Instant repair: 100 + 1,200. Discard: 1,000 + 600, as a pipeline of 1 needs 3 spares for 95%."""
    unit = {"id": "Unit", "failure_rate": 1, "price": 1000, "repair_cost": 100, "repair_days": 0, "purchase_days": 365}
    return ships(tester=1200) | {"locations": [{"id": "Site", "systems": 1}], "components": [unit]}


def solved(document, analysis="lora"):
    case, options = load_case(document), Options(analysis=analysis, gap=0)
    return case, with_grounds(case, solve(case, options), options)


def advice(document, analysis="lora"):
    return advise(*solved(document, analysis))


def decisions(found):
    return [(row["name"], row["plan"], row["next_best"], row["extra"]) for row in found["decisions"]]


def test_a_central_plan():
    """At the depot 3,000 + 20 × 150; on the ships 6,000 + 20 × 100; discarding 20,000."""
    found = advice(ships())
    assert found["concept"] == ["Repair at Depot (100% of removed units): Unit."]
    assert found["purchases"] == ["Equipment for 3,000 EUR a year: Tester (1 at Depot)."]
    assert decisions(found) == [("Unit", "Repair at Depot", "Repair at ship level", "about 2,000 EUR a year more")]
    assert found["savings"] == [
        "Discarding every failed unit would cost about 14,000 EUR a year more: the plan saves about 70%.",
        "Availability is not compared.",
    ]
    assert found["risk"].startswith("Stock and availability were not calculated.")
    assert found["sisters"]["rows"] == []


def test_a_local_plan_is_set_against_central_repair():
    """On the ships 200 + 2,000; at the depot 100 + 3,000."""
    assert advice(ships(tester=100))["savings"][1] == (
        "Repairing centrally, with no repairs below Depot, would cost about 900 EUR a year more: "
        "the plan saves about 29%."
    )


def test_a_concept_that_the_rules_forbid_is_not_priced():
    rule = {"component": "Unit", "action": "discard", "allowed": False}
    assert advice(ships() | {"action_rules": [rule]})["savings"] == []
    # A's 10 units are repaired for 3,000 + 1,000, and B's are discarded for 10,000.
    rules = [rule | {"location": place} for place in ("A", "Depot")]
    assert advice(ships() | {"action_rules": rules})["savings"][0].startswith(
        "Discarding every failed unit, as far as the rules allow, would cost about 8,000 EUR a year more"
    )


def test_the_next_best_and_the_saving_count_the_spares():
    found = advice(one_site(), "joint")
    assert decisions(found) == [("Unit", "Repair at Site", "Discard", "about 300 EUR a year more")]
    assert (
        found["savings"][0]
        == "Discarding every failed unit would cost about 300 EUR a year more: the plan saves about 19%."
    )
    assert found["purchases"][1] == "No spares have to be bought."


def test_what_to_buy_leaves_out_what_is_owned():
    document = one_site() | {"resources": [{"id": "Tester", "annual_cost": 5000}]}
    found = advice(document, "joint")
    assert found["concept"] == ["Discard and buy new (100% of removed units): Unit."]
    assert found["purchases"] == ["No equipment has to be added.", "3 spares for 3,000 EUR: 3 to Site. Order 3 × Unit."]
    assert found["risk"].startswith("Unit accounts for 100% of all waiting for spares.")
    owned = advice(document | {"inventory": [{"component": "Unit", "location": "Site", "quantity": 1}]}, "joint")
    assert owned["purchases"][1] == "2 more spares for 2,000 EUR: 2 to Site. Order 2 × Unit."


def test_nearly_full_equipment_is_the_main_risk():
    document = one_site()
    document["resources"][0]["capacity_hours"] = 100
    document["requirements"][0]["hours"] = 95
    assert advice(document, "joint")["risk"].startswith("Tester at Site is busy for 95% of its hours.")


def test_a_result_without_grounds_says_only_what_it_knows():
    case, result = solved(one_site(), "joint")
    del result["grounds"], result["purchases"]
    found = advise(case, result)
    assert found["decisions"] == []
    assert found["savings"][0].startswith("Choosing the repairs first and the spares afterwards, as is usual, would")
    assert "about 300 EUR a year more" in found["savings"][0]
    as_it_is = advice(one_site(), "evaluate")
    assert (as_it_is["heading"], as_it_is["decisions"], as_it_is["savings"]) == ("What this concept does", [], [])


def test_a_stopped_run_gets_no_grounds():
    case = load_case(ships())
    assert "grounds" not in with_grounds(case, solve(case, Options(analysis="lora")), Options(), lambda: True)


def test_a_component_has_one_rule_and_its_exceptions():
    """C's 100 failures pay 5,000 for their moves, and 3,000 for a tester of its own."""
    case, result = solved(ships(systems=(1, 1, 10)))
    result["simplicity"] = {
        "margin": 0.01,
        "cheapest_cost": result["total_cost"] - 100,
        "exceptions": [{"component": "Unit", "saving": 2000.0}],
        "stocked_against_workload": [],
    }
    found = advise(case, result)["sisters"]
    assert [(row["rule"], row["exceptions"], row["saving"]) for row in found["rows"]] == [
        ("At ship level: send up.", "At C: repair.", "about 2,000 EUR a year")
    ]
    assert found["sentences"][1] == (
        "To be simpler, this plan gives up 100 EUR a year against the cheapest one found: "
        "0.53%, where the case allows 1%."
    )


def test_a_cheaper_route_is_called_the_price_of_simplicity():
    """All at the depot: 3,100 + 120 × 150. A tester for C would save 5,000 − 3,100."""
    document = ships(systems=(1, 1, 10), tester=3100)
    case = load_case(document)
    document["settings"]["uniform_echelons"] = True
    result = solved(document)[1]

    def finding(cheapest):
        result["simplicity"] = {"margin": 0.1, "cheapest_cost": cheapest}
        return answer_for("why_component", case, ask(case, result, "why_component", component="Unit")).finding

    assert "repair at C saves 1,900 EUR a year" in finding(19200)
    assert "That is the price of simplicity, not a flaw: the plan gave up 1,900 EUR a year" in finding(19200)
    assert "Part of that may be the price of simplicity" in finding(21000)
    assert "simplicity" not in finding(21100)


def test_a_common_list_gives_the_quiet_sister_the_spares_of_the_busy_one():
    """Pipelines of 1 and 0.01 need 3 spares and none; a list needs 3 more, at 200 a year."""
    document = one_site() | {"resources": [{"id": "Tester", "annual_cost": 50000}]}
    document["locations"] = [
        {"id": "Depot", "can_stock": False},
        *({"id": name, "parent": "Depot", "systems": 1, "supply_days": 0} for name in "AB"),
    ]
    document["demand"] = [{"component": "Unit", "location": "B", "failures": 0.01}]
    case, result = solved(document, "joint")
    found = ask(case, result, "common_stock")
    assert found["extra"] == pytest.approx(600)
    assert answer_for("common_stock", case, found).headline.startswith("A common stock list costs 600 EUR a year more")
    assert ask(*solved(document), "common_stock")["verdict"] == "no_target"
    assert ask(*solved(with_common_lists(case), "joint"), "common_stock")["verdict"] == "nothing_to_share"


def test_the_concept_ties_with_the_count_of_components_with_discards():
    document = ships()
    document["components"][0]["unsuccessful"] = 0.1
    assert advice(document)["concept"][-1] == "Discard and buy new only after a failed repair: 1 component."
    document["components"].append({"id": "Seal", "failure_rate": 10, "price": 5})
    expected = "Discard and buy new (50% of removed units): Seal. And 1 more after a failed repair."
    assert advice(document)["concept"][-1] == expected
