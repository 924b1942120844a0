"""What `joint` saves, and how long it takes: python -m benchmarks.joint [CASE.json ...] [--simulate [CASE ...]]."""

import argparse
import math
from pathlib import Path
from statistics import mean
from typing import Any

import solver
from benchmarks.measuring import EXAMPLES, compile_first, measure, read_cases
from benchmarks.papers_solving import table
from solver.case.case import Document
from solver.generators import Spares

METHODS = ("sequential", "iterative")
KINDS: dict[str, dict[str, Any]] = {
    "one-indenture": {"components": 100, "indentures": 1, "depots": 0},
    "even": {},
    "rare-failures": {"highest_rate": 0.1},
    "unalike": {"vary": 0.3},
    "uneven": {"sites": 2, "right_sites": 6, "right_repair_factor": 1.5, "vary": 0.3},
}
CASES_OF_A_KIND = 2


def own_cases() -> dict[str, Document]:
    """The radar, and generated cases. A seed sets the product, so each has its own: no product counts twice."""
    kinds = [kind for kind in KINDS for _ in range(CASES_OF_A_KIND)]
    generated = {f"{kind}-{seed}": Spares(seed=seed, **KINDS[kind]).document() for seed, kind in enumerate(kinds, 1)}
    radar = read_cases([EXAMPLES / "radar.json"])
    del radar["radar"]["settings"]["simplicity_margin"]  # the other methods give nothing up for simplicity
    return radar | generated


def savings(results: dict[str, solver.Result]) -> str:
    rows, saved = [], []
    for name, result in results.items():
        cost = result["total_cost"] or math.inf
        saved.append([1 - cost / (result["compared"][method]["total_cost"] or 0) for method in METHODS])
        rows.append((name, f"{cost:,.0f}", *(f"{share:.1%}" for share in saved[-1]), f"{result['seconds']:.1f}"))
    for label, summary in (("**Mean**", mean), ("**Least**", min), ("**Most**", max)):
        rows.append((label, "", *(f"{summary(column):.1%}" for column in zip(*saved, strict=True)), ""))
    return table(("Case", "Joint, a year", "Below sequential", "Below iterative", "Seconds"), rows)


def simulated(cases: dict[str, Document], results: dict[str, solver.Result]) -> str:
    rows = []
    for name, document in cases.items():
        found = solver.simulate(solver.load_case(document), results[name])["expected_backorders"]
        interval = f"{found['low']:.3f} to {found['high']:.3f}"
        rows.append((name, f"{found['calculated']:.3f}", interval, f"{found['mean'] / found['calculated'] - 1:+.1%}"))
    return table(("Case", "Calculated backorders", "Simulated, 95% interval", "Difference"), rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", type=Path, help="case files; without any, the radar and ten generated")
    parser.add_argument(
        "--simulate", nargs="*", type=Path, help="cases with stock_rules to simulate; without any, the joint plans"
    )
    arguments = parser.parse_args()
    compile_first()
    cases = read_cases(arguments.cases) or own_cases()
    results = {name: measure(document).result for name, document in cases.items()}
    print(savings(results), flush=True)
    if arguments.simulate:
        cases = read_cases(arguments.simulate)
        results = {name: measure(document, "--analysis", "evaluate").result for name, document in cases.items()}
    if arguments.simulate is not None:
        print(f"\n{simulated(cases, results)}")


if __name__ == "__main__":
    main()
