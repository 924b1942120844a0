"""The beam search against enumeration."""

import numpy as np
import pytest
from pytest import approx

from solver.joint import beam
from solver.joint.beam import Knapsack, near_best_choices

GROUPS, ITEMS = 9, 4


def random_knapsack(seed, multipliers):
    """Items trade cost for usage at about the multipliers, in groups of very different sizes."""
    random = np.random.default_rng(seed)
    size = np.repeat(random.lognormal(0, 1, GROUPS), ITEMS)
    usage = random.normal(size=(GROUPS * ITEMS, len(multipliers))) * size[:, None]
    cost = -usage @ multipliers + random.normal(0.1, 0.1, len(size)) * size
    usage[::ITEMS] = cost[::ITEMS] = 0
    group = np.repeat(np.arange(GROUPS), ITEMS)
    return Knapsack(group=group, cost=cost, usage=usage, room=np.full(len(multipliers), 0.5), multipliers=multipliers)


def all_choices():
    return np.indices((ITEMS,) * GROUPS).reshape(GROUPS, -1).T + ITEMS * np.arange(GROUPS)


@pytest.mark.parametrize(("multipliers", "missed"), [([1.0], 1e-9), ([1.0, 3.0], 0.15)])
@pytest.mark.parametrize("seed", range(5))
def test_a_narrow_beam_finds_the_whole_saving_with_one_row_and_most_of_it_with_two(seed, multipliers, missed):
    knapsack = random_knapsack(seed, np.array(multipliers))
    choices = near_best_choices(knapsack, 1e-4, 1e5)
    assert len(choices) < ITEMS**GROUPS / 500
    found, best = (knapsack.cost[knapsack.cheapest_that_fits(each)].sum() for each in (choices, all_choices()))
    assert found == approx(best, rel=missed) and best < 0


@pytest.mark.parametrize("most_entries", [1, 1e6])
def test_each_choice_has_one_item_a_group_and_keeps_a_row_without_a_price(most_entries, monkeypatch):
    monkeypatch.setattr(beam, "_MOST_ENTRIES", most_entries)
    knapsack = random_knapsack(0, np.array([1.0, 2.0, 0.0]))
    choices = near_best_choices(knapsack, 0.01, 1e5)
    assert (knapsack.group[choices] == np.arange(GROUPS)).all()
    assert len(np.unique(choices, axis=0)) == len(choices) > 1
    assert (knapsack.usage[choices, 2].sum(axis=1) <= 0.5).all()


def test_a_dearer_choice_is_taken_only_to_mend_an_overflow():
    def chosen(room):
        figures = {"cost": np.array([0.0, 5.0]), "usage": np.array([[0.0], [-2.0]]), "multipliers": np.ones(1)}
        knapsack = Knapsack(group=np.zeros(2, int), room=np.array([room]), **figures)
        return knapsack.cheapest_that_fits(near_best_choices(knapsack, 1e-4, 1e4)).tolist()

    assert [chosen(room) for room in (1.0, -1.0, -3.0)] == [[], [[1]], []]
