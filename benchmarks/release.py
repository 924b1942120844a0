"""This version against an earlier one, in one run: python -m benchmarks.release CHECKOUT [CASE.json ...].

CHECKOUT is a folder with the earlier version, as `git worktree add CHECKOUT 0b20c39` makes it. The radar is its own.
"""

import argparse
import copy
import json
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import geometric_mean, mean

from benchmarks.joint import own_cases
from benchmarks.measuring import ROOT, compile_first, measure, read_cases
from benchmarks.papers_solving import table
from solver import Result
from solver.case.case import Document

EDITS = {"price": 1.5, "failure_rate": 1.5, "repair_days": 2}
STUDIES = """
import inspect, json, sys, time
import solver
from solver.studies.question import Inquiry, question_named

document, plan = json.load(sys.stdin)
case = solver.load_case(document)
start = {"start": plan} if "start" in inspect.signature(solver.cost_curve).parameters else {}
seconds = {"The curve": solver.cost_curve(case, **start)["seconds"]}
started = time.perf_counter()
question_named("sensitivity").answer(Inquiry(case, plan, solver.Options()))
print(json.dumps(seconds | {"How sure?": time.perf_counter() - started}))
"""


def study_seconds(checkout: Path, document: Document, plan: Result) -> dict[str, float]:
    """In one process, so the steps of a question are taken in turn."""
    command = [sys.executable, "-c", STUDIES]
    given = json.dumps([document, plan])
    return json.loads(
        subprocess.run(command, input=given, cwd=checkout, capture_output=True, text=True, check=True).stdout
    )


def after_edits(document: Document, plan: Result) -> str:
    """The LRU that fails most often gets one other figure."""
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        (start := Path(folder, "plan.json")).write_text(json.dumps(plan), encoding="utf-8")
        for column, factor in EDITS.items():
            edited = copy.deepcopy(document)
            lrus = (row for row in edited["components"] if "parent" not in row and row.keys() >= EDITS.keys())
            max(lrus, key=lambda row: row["failure_rate"])[column] *= factor
            fresh, quick = measure(edited), measure(edited, "--start", start)
            seconds = (f"{run.result['seconds']:.1f}" for run in (fresh, quick))
            rows.append((f"`{column}` × {factor}", *seconds, f"{quick.cost / fresh.cost - 1:+.3%}"))
    return table(("Edit", "Fresh (s)", "From the last plan (s)", "Cost"), rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("checkout", type=Path)
    parser.add_argument("cases", nargs="*", type=Path, help="case files beside the radar; without any, ten generated")
    parser.add_argument("--studies", action="store_true", help="also time the radar's curve, How sure?, and edits")
    arguments = parser.parse_args()
    checkouts = arguments.checkout, ROOT
    cases = (read_cases(arguments.cases) or own_cases()) | read_cases([arguments.checkout / "examples" / "radar.json"])
    compile_first()
    measure(cases["radar"], checkout=arguments.checkout)
    results = {name: [measure(case, checkout=each).result for each in checkouts] for name, case in cases.items()}
    faster = [old["seconds"] / new["seconds"] for old, new in results.values()]
    dearer = [(new["total_cost"] or 0) / (old["total_cost"] or 1) - 1 for old, new in results.values()]
    rows = [
        (name, f"{old['seconds']:.1f}", f"{new['seconds']:.1f}", f"{ratio:.1f}", f"{rise:+.3%}")
        for (name, (old, new)), ratio, rise in zip(results.items(), faster, dearer, strict=True)
    ]
    rows.append(("**Mean**", "", "", f"{geometric_mean(faster):.1f}", f"{mean(dearer):+.3%}"))
    print(table(("Case", "Earlier (s)", "This (s)", "Times faster", "Cost"), rows), flush=True)
    if arguments.studies:
        old, new = (
            study_seconds(each, cases["radar"], plan) for each, plan in zip(checkouts, results["radar"], strict=True)
        )
        studies = [(name, f"{old[name]:.1f}", f"{new[name]:.1f}", f"{old[name] / new[name]:.1f}") for name in old]
        print(f"\n{table(('On the radar', 'Earlier (s)', 'This (s)', 'Times faster'), studies)}", flush=True)
        print(f"\n{after_edits(cases['radar'], results['radar'][1])}")


if __name__ == "__main__":
    main()
