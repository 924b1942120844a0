"""Why the plan is worth following, and what could go wrong."""

from collections import defaultdict
from typing import Any

from lora_web.reports.formats import percent, roughly
from lora_web.reports.questions.wording import Words
from lora_web.reports.routes import routes_of, using
from solver import Result
from solver.facade.questions import SEARCH_NOISE

_NEARLY_FULL = 0.9


def main_decisions(words: Words, result: Result) -> list[dict[str, Any]]:
    found = result["grounds"]["next_best"] if "grounds" in result else []
    codes = {each["component"] for each in found}
    routes = routes_of(words.case, words.names, (row for row in result["decisions"] if row["component"] in codes))
    rows = []
    for each in found:
        where = f" at {words.names.places(each['at'])}" * (each["action"] == "repair")
        mode = f" (failure mode {each['mode']})" if each["mode"] else ""
        fates: dict[tuple[str, str | None], list[str]] = defaultdict(list)
        for row in routes[each["component"]].decisions:
            if row["action"] != "move" and row["failed_at"] is None and row["mode"] == each["mode"]:
                fates[row["action"], row.get("option")].append(row["location"])
        plan = "; ".join(
            f"{action}{f' at {words.names.places(at)}' * (action == 'repair')}{using(option)}"
            for (action, option), at in fates.items()
        )
        rows.append(
            {
                "component": each["component"],
                "name": words.names.component[each["component"]],
                "plan": f"{plan[0].upper()}{plan[1:]}{mode}",
                "next_best": f"{each['action'].capitalize()}{where}{using(each['option'])}",
                "extra": _difference(words, each["extra"], 1e-9 * (result["total_cost"] or 0.0)),
            }
        )
    return rows


def decisions_note(result: Result) -> str:
    counting = (
        "with the equipment and spares that it needs" if "stock" in result else "with the equipment that it needs"
    )
    return (
        f"The components whose failed units are worth most. The next best is estimated {counting}, for whole "
        "echelons and with all other decisions held."
    )


def _difference(words: Words, extra: float, doubt: float) -> str:
    if abs(extra) <= doubt:
        return "about the same"
    return f"about {roughly(abs(extra))} {words.yearly} {'more' if extra > 0 else 'less'}"


def savings(words: Words, result: Result) -> list[str]:
    total = result["total_cost"] or 0.0
    has_spares = "stock" in result
    others = []
    for each in result["grounds"]["baselines"] if "grounds" in result else []:
        concept = _central(words) if each["concept"] == "central" else "Discarding every failed unit"
        others.append(
            (
                f"{concept.removesuffix(',')}, as far as the rules allow," if each["has_exceptions"] else concept,
                each["cost"],
            )
        )
    usual = result.get("compared", {}).get("sequential")
    if not others and usual and usual["total_cost"] is not None:
        others.append(("Choosing the repairs first and the spares afterwards, as is usual,", usual["total_cost"]))
    sentences = []
    for concept, cost in others:
        doubt = total * (SEARCH_NOISE if has_spares else 1e-9)
        share = f": the plan saves about {roughly(100 * (cost - total) / cost)}%" if cost - total > doubt else ""
        sentences.append(f"{concept} would cost {_difference(words, cost - total, doubt)}{share}.")
    if sentences:
        sentences.append("That is for the same targets." if has_spares else "Availability is not compared.")
    return sentences


def _central(words: Words) -> str:
    rows = words.case.by_id["locations"]
    network = words.case.network
    tops = [
        code
        for code, row in rows.items()
        if not row.get("external")
        and all(rows[network.ids[above]].get("external") for above in network.path_up(network.index[code])[1:])
    ]
    return f"Repairing centrally, with no repairs below {words.names.places(tops) or 'the top'},"


def main_risk(words: Words, result: Result) -> str:
    """What the plan leaves out; failing that, equipment that is nearly full; failing that, the longest wait."""
    if not result["decisions"]:
        return ""
    if "stock" not in result:
        return (
            "Stock and availability were not calculated. A slow route may need so many spares that another is "
            "cheaper: a joint plan settles that."
        )
    sentences = []
    fullest = max(result["resources"], key=lambda each: each["utilisation"] or 0.0, default=None)
    if fullest and (fullest["utilisation"] or 0.0) >= _NEARLY_FULL:
        sentences.append(
            f"{words.names.resource[fullest['resource']]} at {words.names.location[fullest['location']]} is busy for "
            f"{percent(fullest['utilisation'])} of its hours. Queues for it are not calculated, and a few more "
            "failures would call for another."
        )
    waits: dict[str, float] = defaultdict(float)
    for each in result.get("backorders", ()):
        waits[each["component"]] += each["backorders"]
    if (whole := sum(waits.values())) > 0:
        worst = max(waits, key=waits.__getitem__)
        sentences.append(
            f"{words.names.component[worst]} accounts for {percent(waits[worst] / whole)} of all waiting for spares. "
            "Check its failure rate and lead times first: if they are worse than entered, the waiting grows."
        )
    return " ".join(sentences)
