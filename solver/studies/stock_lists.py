"""Putting sisters, the locations of one echelon, on one stock list."""

from solver.case.case import Case, Document


def stocking_sisters(case: Case) -> list[list[str]]:
    """Of each echelon that has several, the fleet's own locations that may hold stock."""
    echelons: dict[str, list[str]] = {}
    for code, row in case.by_id["locations"].items():
        if row.get("can_stock", True) and not row.get("external"):
            echelons.setdefault(case.echelons[code], []).append(code)
    return [members for members in echelons.values() if len(members) > 1]


def with_common_lists(case: Case) -> Document:
    """A list that the case has already joins that of its members' echelon."""
    document = case.to_document()
    rows = {row["id"]: row for row in document["locations"]}
    for members in stocking_sisters(case):
        joined = {rows[code]["stock_list"] for code in members if "stock_list" in rows[code]}
        label = min(joined, default=case.echelons[members[0]])
        while not joined and any(row.get("stock_list") == label for row in rows.values()):
            label += "+"
        for code, row in rows.items():
            if code in members or row.get("stock_list") in joined:
                row["stock_list"] = label
    return document
