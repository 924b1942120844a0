"""Time and memory of the joint analysis on real fleets: python -m benchmarks.fleets [CASE.json ...]."""

import argparse
from pathlib import Path

from benchmarks.measuring import EXAMPLES, compile_first, measure, read_cases
from benchmarks.papers_solving import table
from solver.case.case import Document
from solver.case.tables import TABLES
from solver.generators import RECIPES

Run = tuple[str, Document, float | None]


def repeated(document: Document, times: int) -> Document:
    """So many copies of the product, each with part numbers of its own, in the same systems and workshops."""
    larger = dict(document)
    for name, definition in TABLES.items():
        own = {column.name for column in definition.columns if column.refers_to == "components"}
        own |= {"id", "part_number"} if name == "components" else set()
        general = [row for row in document.get(name, ()) if not own & row.keys()]
        larger[name] = general + [
            row | {column: f"{row[column]}/{copy}" for column in own & row.keys()}
            for copy in range(times)
            for row in document.get(name, ())
            if own & row.keys()
        ]
    # With ten times the swaps, the targets for operational availability would lie above their ceiling.
    larger["settings"] = document["settings"] | {"availability_measure": "supply"}
    return larger


def own_runs() -> list[Run]:
    tram = read_cases([EXAMPLES / "tram.json"])["tram"]
    large = RECIPES["fleet"](components=2000, common=0.333, depots=5, sites=4, right_sites=6, vary=0.3)
    return [
        ("tram", tram, None),
        ("tram, ten times", repeated(tram, 10), None),
        *(("generated, a third common", large.document(), limit) for limit in (20, 120)),
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", type=Path, help="case files; without any, the tram and larger fleets")
    given = read_cases(parser.parse_args().cases)
    compile_first()
    rows = []
    for name, document, limit in [(name, document, None) for name, document in given.items()] or own_runs():
        run = measure(document, *(("--time-limit", limit) if limit else ()))
        size = f"{len(document['components']):,} × {len(document['locations'])}"
        saved = 1 - run.cost / (run.result["compared"]["iterative"]["total_cost"] or 0)
        figures = f"{run.result['seconds']:.1f}", f"{run.megabytes:,.0f}", f"{run.cost:,.0f}", f"{saved:.1%}"
        rows.append((name, size, limit or "", *figures))
    headers = "Case", "Positions × locations", "Limit (s)", "Took (s)", "Memory (MB)", "Cost a year", "Below iterative"
    print(table(headers, rows))


if __name__ == "__main__":
    main()
