"""The LRU definition: the product tree with the chosen LRUs, the assets, and the rules of thumb."""

from collections.abc import Iterator
from typing import cast

import numpy as np

from lora_web.reports.formats import amount, counted, percent
from lora_web.reports.questions.answer import Answer, ListedRow
from lora_web.reports.questions.wording import Found, Words, tidy
from lora_web.reports.sections import Column, Table, Value
from lora_web.reports.verdict import ANALYSIS_TITLES, verdict
from solver import Case, Result
from solver.facade.results import Definition, Items

_NOTES = (
    "For each failure the nearest LRU at or above the failed item is swapped. A swap costs its replacement cost and "
    "labour, and the hours that systems stand still are made up for by standby assets. Spares, repairs and test "
    "equipment are not counted: a joint analysis of the new product tree decides those.",
    "The rules of thumb keep to what the case allows: the pins of the lru column hold, and an item without a "
    "replacement time is never swapped.",
)


def describe(case: Case, found: Found) -> Answer:
    words, items, proof = Words(case), Items(case, found.get("system")), verdict(cast(Result, found))
    best = items.price(np.isin(case.product.ids, [row["component"] for row in found["lrus"]]))
    rules = {
        "Swap the largest items": items.price(items.largest()),
        "Swap the smallest items": items.price(items.eligible),
    }
    rows: list[list[Value]] = []
    for title, each in {"Chosen LRUs": best, **rules}.items():
        saving = tidy(each.total_cost - best.total_cost)
        savings = [None, None] if each is best else [saving, saving / (each.total_cost or 1)]
        rows.append([title, int(each.is_lru.sum()), each.assets, *each.costs.values(), each.total_cost, *savings])
    titles = ("Owning assets", "Replacements", "Labour", "Total", "The choice saves")
    columns = [Column("Definition"), Column("LRUs", "count"), Column("Assets", "count")]
    columns += [*map(words.money_column, titles), Column("Saving", "percent")]
    lrus, standby = counted(len(found["lrus"]), "LRU"), best.assets - items.systems
    over = [f"{words.cost(cast(float, row[-2]))} ({percent(cast(float, row[-1]))})" for row in rows[1:]]
    of_type = "" if items.system is None else f" for {case.label('system_types', items.system)}"
    finding = (
        f"Define {lrus}{of_type} and own {counted(best.assets, 'asset')}: {items.systems:,} in operation and "
        f"{standby:,} on standby for {amount(best.hours)} hours of swapping a year.\n"
        f"That saves {over[0]} over swapping the largest items, and {over[1]} over the smallest."
    )
    tree = [Column("Component"), Column("Id"), Column("Indenture", "count"), Column("On a failure, swap")]
    tree += [Column("Own failures", "amount", "a year"), Column("Swaps", "amount", "a year")]
    tree += [Column("Time for a swap", "amount", "hours"), words.money_column("Cost of swaps")]
    status = f"{proof.label}. {proof.sentence}"
    return Answer(
        ANALYSIS_TITLES["lru"],
        f"{words.cost(best.total_cost)}, {lrus}, {counted(best.assets, 'asset')}{of_type}",
        finding,
        [*([status] if proof.tone == "good" else []), *_NOTES],
        [] if proof.tone == "good" else [status],
        figures=[
            (Column("Cost a year", "money", case.setting("currency")), best.total_cost),
            (Column("LRUs", "count", f"of {counted(int(items.carried.sum()), 'component')}"), len(found["lrus"])),
            (Column("Assets", "count", f"{standby:,} on standby"), best.assets),
        ],
        tables=[Table("Against the rules of thumb", columns, rows)],
        listing=Table("The product tree", tree, []),
        rows=list(_tree(words, items, best)),
    )


def _tree(words: Words, items: Items, best: Definition) -> Iterator[ListedRow]:
    product, wage = items.case.product, items.case.setting("hourly_wage")
    entered, swapped = items.case.positions("components").tolist(), items.swapped_for(best.is_lru)
    called = [words.names.component[code] for code in product.ids]
    carried = np.flatnonzero(items.carried).tolist()
    for item in sorted(carried, key=lambda item: [entered[each] for each in product.path_up(item)[::-1]]):
        hours = None if np.isnan(items.hours[item]) else float(items.hours[item])
        swaps: list[Value] = [None, hours, None]
        fate = called[swapped[item]] if swapped[item] >= 0 else "nothing: it has no failures of its own"
        if best.is_lru[item]:
            count, each = float(best.replacements[item]), float(items.material[item] + wage * items.hours[item])
            fate, swaps = "this LRU" + " (pinned)" * bool(items.pinned[item]), [count, hours, count * each]
        depth = int(product.depth[item])
        cells = [called[item], product.ids[item], depth + 1, fate, float(items.own_failures[item]), *swaps]
        yield ListedRow(cells, "LRU" if best.is_lru[item] else "Not an LRU", depth)
