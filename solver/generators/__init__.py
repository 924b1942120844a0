"""Random cases by the recipes of the papers, and mixed fleets. The same recipe and seed give the same case."""

from solver.generators.chain import Chain
from solver.generators.extensions import Extensions
from solver.generators.lru import Lru
from solver.generators.mixed_fleet import MixedFleet
from solver.generators.network import Network
from solver.generators.recipe import Recipe
from solver.generators.spares import Spares

RECIPES: dict[str, type[Recipe]] = {
    recipe.name: recipe for recipe in (Chain, Network, Extensions, Spares, MixedFleet, Lru)
}
