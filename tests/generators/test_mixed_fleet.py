from collections import Counter

import pytest

import solver
from solver.generators import MixedFleet
from solver.generators.recipe import OptionError


def made(**options):
    return solver.load_case(MixedFleet(**options).document())


def test_a_third_of_2000_positions_are_common_on_30_locations():
    case = made(components=2000, common=1 / 3, depots=5, sites=4, right_sites=6)
    sizes = Counter(map(len, case.parts.positions))
    assert (len(case.product), len(case.network), len(case.fleet)) == (2000, 30, 48)
    assert set(sizes) == {1, 2, 3, 4} and 2000 - sizes[1] == pytest.approx(667, abs=1)
    assert {each.kind for each in case.warnings} <= {"Children fail more than their parent"}


def test_the_shares_of_the_lrus_are_as_asked():
    lrus = made(components=100, indentures=1, redundant=0.2, non_essential=0.1, type_specific=0.6).tables["components"]
    assert Counter(row.get("system") for row in lrus) == {None: 40, "T1": 30, "T2": 30}
    assert Counter(row.get("required") and row["quantity"] - row["required"] for row in lrus) == {
        None: 70,
        1: 20,
        0: 10,
    }


def test_one_type_needs_no_fleet_table():
    case = made(components=20, types=1, systems=3, common=0)
    assert not case.fleet.has_types and case.fleet.count.tolist() == [3] * 10 and len(case.parts) == 20


@pytest.mark.parametrize(("lists", "sizes"), [("none", []), ("depot", [5, 5]), ("all", [10])])
def test_sites_share_stock_lists(lists, sizes):
    assert [len(members) for members in made(components=20, stock_lists=lists).stock_lists.values()] == sizes


def test_a_contract_can_be_met():
    case = made(components=14, sites=2, measure="operational", fill_rate=0.9, stock_lists="depot", common=1)
    result = solver.solve(case, solver.Options(analysis="sequential"))
    assert 0.95 <= result["availability"]["operational"] < result["availability"]["supply"] - 0.01
    assert min(result["fill_rate"]["by_location"].values()) >= 0.9


def test_shares_that_exceed_the_lrus_are_refused():
    with pytest.raises(OptionError, match="add up to more than 1"):
        MixedFleet(redundant=0.7, non_essential=0.4)
