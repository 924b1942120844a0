"""How time and memory grow with the case, and whether time limits hold: python -m benchmarks.growth."""

from benchmarks.measuring import EXAMPLES, compile_first, measure, read_cases
from benchmarks.papers_solving import table
from solver.generators import Network, Spares

SIZES = ((775, 2, 2), (775, 5, 5), (775, 10, 10), (2500, 10, 10), (7750, 2, 2), (7750, 5, 5), (7750, 10, 10))


def unalike(components: int, depots: int, sites: int) -> Network:
    return Network(components=components, depots=depots, sites=sites, vary=0.3, resources=25, resource_needs="many")


def lora_by_size() -> str:
    rows = []
    for components, depots, sites in SIZES:
        document = unalike(components, depots, sites).document()
        run = measure(document, "--analysis", "lora", "--gap", 0.005, "--time-limit", 120)
        figures = f"{run.result['seconds']:.1f}", f"{run.wall_seconds:.1f}", f"{run.megabytes:,.0f}", f"{run.gap:.3%}"
        rows.append((f"{components:,}", len(document["locations"]), *figures))
    return table(("Components", "Locations", "Solving (s)", "Whole command (s)", "Memory (MB)", "Proven gap"), rows)


def under_time_limits() -> str:
    largest = unalike(*SIZES[-1]).document()
    fleet = Spares(components=2000, depots=5, sites=4, right_sites=6, vary=0.3).document()
    rows = []
    for analysis, document, limit in (("lora", largest, 10), ("joint", fleet, 5), ("joint", fleet, 20)):
        run = measure(
            document, "--analysis", analysis, "--time-limit", limit, "--gap", 0 if analysis == "lora" else 1e-4
        )
        size = f"{len(document['components']):,} × {len(document['locations'])}"
        rows.append(
            (analysis, size, limit, f"{run.result['seconds']:.1f}", f"{run.megabytes:,.0f}", f"{run.cost:,.0f}")
        )
    return table(("Analysis", "Components × locations", "Limit (s)", "Took (s)", "Memory (MB)", "Cost a year"), rows)


def main() -> None:
    compile_first()
    small = read_cases([EXAMPLES / "small.json"])["small"]
    for analysis in ("lora", "joint"):
        seconds = sorted(measure(small, "--analysis", analysis).wall_seconds for _ in range(5))[2]
        print(f"The small example, {analysis}, whole command, median of 5: {seconds:.2f} s", flush=True)
    print(f"\n{lora_by_size()}", flush=True)
    print(f"\n{under_time_limits()}")


if __name__ == "__main__":
    main()
