"""Our `lora` analysis against the published model in HiGHS: python -m benchmarks.speed [CASE.json ...]."""

import argparse
from dataclasses import replace
from pathlib import Path
from statistics import geometric_mean

import solver
from benchmarks.baseline import solve_published_model
from benchmarks.measuring import compile_first, measure, read_cases
from benchmarks.papers_solving import table
from solver.case.case import Document
from solver.generators import Chain, Extensions, Network

GAP = 1e-4


def generated_cases(seed: int) -> dict[str, Document]:
    """A seed sets the product, so each case takes the next one: no product counts twice."""
    shared = {"resources": 25, "resource_needs": "many"}
    recipes = {
        "balanced-10x10": Network(**shared, depots=10, sites=10),
        "unbalanced-60-sites": Network(**shared, depots=10, sites=2, right_sites=10),
        "unalike-5x5": Network(**shared, depots=5, sites=5, vary=0.3),
        "retry-5x5": Extensions(**shared, depots=5, sites=5, unsuccessful=6, after_failed_repair="retry"),
        "capacity-5x5": Extensions(**shared, depots=5, sites=5, units_needed=2),
        "chain-5000": Chain(components=5000),
    }
    return {name: replace(recipe, seed=own).document() for own, (name, recipe) in enumerate(recipes.items(), seed)}


def capacity_cases(seed: int) -> dict[str, Document]:
    recipe = Extensions(resources=25, resource_needs="many", depots=5, sites=5, units_needed=2)
    return {f"capacity-5x5, seed {own}": replace(recipe, seed=own).document() for own in range(seed, seed + 3)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", type=Path, help="case files; without any, six are generated")
    parser.add_argument("--capacities", action="store_true", help="generate three cases with capacities instead")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--time-limit", type=float, default=300)
    arguments = parser.parse_args()
    compile_first()
    rows, ratios = [], []
    generate = capacity_cases if arguments.capacities else generated_cases
    for name, document in (read_cases(arguments.cases) or generate(arguments.seed)).items():
        ours = measure(document, "--analysis", "lora", "--gap", GAP, "--time-limit", arguments.time_limit)
        baseline, cost = solve_published_model(solver.load_case(document), GAP, arguments.time_limit)
        if ours.cost < baseline.bound * (1 - 1e-7) or cost < (ours.result["lower_bound"] or 0) * (1 - 1e-7):
            raise SystemExit(f"{name}: the two methods contradict each other: {ours.cost} and {cost}.")
        ratios.append(baseline.seconds / ours.result["seconds"])
        gaps = f"{1 - baseline.bound / cost:.3%}", f"{ours.gap:.3%}"
        rows.append((name, f"{baseline.seconds:.1f}", f"{ours.result['seconds']:.2f}", f"{ratios[-1]:.1f}", *gaps))
    print(table(("Case", "Published model (s)", "Ours (s)", "Times faster", "Its gap", "Our gap"), rows))
    print(f"\nGeometric mean: {geometric_mean(ratios):.1f} times faster.")


if __name__ == "__main__":
    main()
