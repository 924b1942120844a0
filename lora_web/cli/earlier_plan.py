"""The plan that `--start` names. It was made for other inputs, so only its shape can be checked."""

import json
from pathlib import Path
from typing import Any, cast

from lora_web.cli.inputs import BadArgument
from solver import Case, Result
from solver.facade.inputs import ACTIONS


def read_earlier_plan(path: Path, case: Case) -> Result:
    try:
        plan = json.loads(path.read_bytes())
        is_plan = plan["decisions"] and all(map(_is_decision, plan["decisions"])) and all(map(_is_stock, plan["stock"]))
    except OSError as fault:
        raise BadArgument(f"--start {path} cannot be read: {fault.strerror}. Check the path.") from None
    except (ValueError, LookupError, TypeError, RecursionError):
        is_plan = False
    if not is_plan:
        raise BadArgument(f"--start {path} is not a plan with spares. Give what lora solve --out FILE.json wrote.")
    components, locations = case.by_id["components"], case.by_id["locations"]
    if not any(row["component"] in components and row["location"] in locations for row in plan["decisions"]):
        raise BadArgument(f"--start {path} decides on nothing that these inputs have. Solve without --start.")
    return cast(Result, plan)


def _is_decision(row: Any) -> bool:
    optional = all(isinstance(row[name], str | None) for name in ("mode", "failed_at"))
    return _is_placed(row) and optional and row["action"] in ACTIONS and 0 <= row["share"] <= 1 + 1e-9


def _is_stock(row: Any) -> bool:
    return _is_placed(row) and isinstance(row["quantity"], int) and 0 <= row["quantity"] < 2**31


def _is_placed(row: Any) -> bool:
    return isinstance(row["component"], str) and isinstance(row["location"], str)
