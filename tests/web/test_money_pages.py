"""The money of the case in docs/money.md, wherever it is shown."""

import io

import pytest
from openpyxl import load_workbook
from pytest import approx

import solver
from lora_web.cli.summary import summarise
from lora_web.files import read_case
from lora_web.reports.comparison import compare_plans
from lora_web.reports.plan_tables import tabulate
from lora_web.reports.questions.comparison import Side, compare
from lora_web.reports.tables.spending import spending_by_year
from lora_web.runs.models import Run
from lora_web.studies.starting import ask
from tests.reports.printed import read_pages
from tests.solver import cases
from tests.solver.money_cases import by_hand, with_money


@pytest.fixture
def plan(store, solve):
    return solve(store(by_hand()), "joint").plans.get()


def test_owned_stock_is_no_investment(plan, read):
    overview = read(plan.get_absolute_url())
    for words in ("Investment 7,200 EUR", "Running cost 4,780", "Present value 14,083", "Stock value 10,800"):
        assert words in overview
    for page in ("", "stock/", "locations/", "comparison/", "component/"):
        text = read(f"{plan.get_absolute_url()}{page}", id="pump")
        assert "Stock value" in text
        assert "Investment in spares" not in text
    assert "Option: automatic" in read(f"/plans/{plan.pk}/decisions/")
    assert "program depot 1 no limit pump – 720 500" in read(f"/plans/{plan.pk}/resources/")
    printed = summarise(solver.load_case(by_hand()), plan.run.data.result)
    assert "Investment: 7,200 EUR (spares 3,600, resources 2,880, development 720)" in printed
    assert "Present value: 14,083 EUR, over 2 years at 25%" in printed


def test_a_case_without_money_columns_shows_none_of_it(small, solve, read):
    overview = read(solve(small, "sequential").plans.get().get_absolute_url())
    assert "Investment in spares" in overview
    assert not any(words in overview for words in ("Running cost", "Present value", "Purchases", "Surplus"))


@pytest.mark.filterwarnings("ignore::lora_web.files.InputWarning")
def test_the_lists_are_pages_files_and_in_the_api(client, plan, read, tmp_path):
    assert "P-7 pump 3 2 1 3,600 3,600 ship: 1" in read(f"/plans/{plan.pk}/purchases/")
    assert "P-7 pump depot ship 1 25" in read(f"/plans/{plan.pk}/transfers/")
    assert "The plan uses every spare" in read(f"/plans/{plan.pk}/surplus/")
    assert "P-7,pump,pump,1,3600" in client.get(f"/plans/{plan.pk}/tables/purchases.csv").text
    (sheet,) = load_workbook(io.BytesIO(client.get(f"/plans/{plan.pk}/tables/purchases.xlsx").content))
    assert list(sheet.values)[1] == ("P-7", "pump", "pump", 1, 3600, 3600, "ship: 1")
    assert client.get(f"/api/v1/runs/{plan.run_id}/tables/transfers/").json()["total"] == {"quantity": 1, "cost": 25}
    years = client.get(f"/api/v1/runs/{plan.run_id}/tables/spending/").json()["results"]
    assert [row["present_value"] for row in years] == approx([7200, 3824, 3059.2])
    (path := tmp_path / "result.xlsx").write_bytes(client.get(f"/plans/{plan.pk}/result.xlsx").content)
    assert read_case(path).to_document() == solver.load_case(by_hand()).to_document()


@pytest.mark.parametrize("seed", range(3))
def test_every_table_adds_up_to_the_plan(seed):
    document = with_money(cases.random_case(seed, components=3), seed)
    others = [row for row in document["inventory"] if row["component"] != "C0"]
    document["inventory"] = [*others, {"component": "C0", "location": "top", "quantity": 40}]
    case, result = solver.load_case(document), cases.solve(document, "iterative")
    tables = tabulate(case, result)

    def total(key, name):
        return sum(getattr(row, name) or 0 for row in tables.rows[key])

    assert total("surplus", "quantity") > 0
    assert total("by-location", "cost") == approx(result["total_cost"])
    assert total("by-component", "cost") + total("resources-placed", "cost") == approx(result["total_cost"])
    once = (
        total("purchases", "cost") + total("resources-placed", "investment") + total("resources-placed", "development")
    )
    assert once == approx(result["investment"]["total"])
    held = total("stock", "holding_cost") + total("surplus", "holding_cost")
    share = total("purchases", "cost") * result["total_cost"] / result["present_value"]
    assert held + share == approx(result["costs"]["holding"])
    years = spending_by_year(tables.summary)
    assert sum(row.present_value for row in years) == approx(result["present_value"])
    assert sum(row.spent for row in years) == approx(once + case.setting("years") * result["running_cost"])
    today = cases.solve(document, "evaluate")
    saving = sum(change.saving for change in compare_plans(case, today, result))
    assert saving == approx(today["total_cost"] - result["total_cost"])


def test_one_click_sets_todays_stock_against_the_plan(client, store, solve, finish, read):
    document = by_hand() | {"stock_rules": []}
    plan = solve(store(document), "joint").plans.get()
    client.post(f"/plans/{plan.pk}/today/")
    run = finish(Run.objects.get(kind="today"))
    assert [(row["location"], row["quantity"]) for row in run.data.result["stock"]] == [("depot", 2)]
    page = read(run.get_absolute_url())
    # Five days' supply of ten failures a year is 13.7% of the time, and the depot adds 0.3%.
    assert "Fleet availability today 86.00%" in page
    assert "Cost a year today 6,920" in page
    assert "assumes the cheapest ones that the rules allow" in page
    assert "outside the limits" not in page
    assert "stock at its minimum" not in page
    assert run.get_absolute_url() in client.get(plan.get_absolute_url()).text


def test_the_report_has_the_money_and_the_lists(client, plan):
    text = "".join(page.text for page in read_pages(client.get(f"/plans/{plan.pk}/result.pdf").content))
    for words in ("present value is 14,083 EUR", "Purchase list", "ship: 1", "Transfers", "Spending by year"):
        assert words.replace(" ", "") in text
    assert "withoutdiscounting" not in text


def test_why_prices_the_way_not_taken_and_its_pin_holds(client, plan, owner, finish, read):
    why = finish(ask(owner, plan, "why_component", component="pump", name="pump"))
    page = read(why.get_absolute_url())
    assert "repair at depot using “automatic”" in page
    assert "The way not taken, repair at depot using “manual”, costs 300 EUR a year more." in page
    row = next(at for at, each in enumerate(why.summary["answer"]["row_actions"]) if "manual" in each.get("reason", ""))
    client.post(f"/runs/{why.pk}/pins/{row}/")
    assert finish(Run.objects.get(kind="pinned")).data.result["total_cost"] == approx(9780 + 300)
    program = finish(ask(owner, plan, "why_resource", resource="program", name="program"))
    assert "for 500 EUR a year" in read(program.get_absolute_url())


def test_other_years_are_no_gain_or_loss(plan, owner, finish):
    answer = finish(ask(owner, plan, "sensitivity", spread=0.5)).summary["answer"]
    estimates, lives = ({row[0]: row[1:] for row in table["rows"]} for table in answer["tables"][:2])
    assert estimates["Labour rates +50%"][3] == approx(10 * 4 * 25)
    assert not any("Years" in name or "Discount" in name for name in (*estimates, answer["chart"]))
    life, _, present_value, loss = lives["Years of use −50%"]
    assert (life, present_value, loss) == ("1 year at 25%", approx(7200 + 4780 / 1.25), approx(1700))
    life, _, present_value, _ = lives["Discount rate +50%"]
    assert (life, present_value) == ("2 years at 37.5%", approx(7200 + 4780 / 1.375 + 4780 / 1.375**2))

    longer = by_hand()
    longer["settings"]["years"] = 20
    compared = compare(*(Side(solver.load_case(each), cases.solve(each), "A plan") for each in (by_hand(), longer)))
    assert "need not be a saving" in compared.cautions[0]


def test_a_comparison_has_both_present_values_and_their_spending_by_year():
    dearer = by_hand()
    dearer["components"][0]["price"] += 100
    sides = [
        Side(solver.load_case(each), cases.solve(each, "joint"), title)
        for each, title in ((by_hand(), "<Now>"), (dearer, "Dearer"))
    ]
    compared = compare(*sides)
    figures = {row[0]: row[1:] for row in compared.tables[0].rows}
    assert figures["Investment, EUR"] == approx([7200, 7300, 100])
    extra = 100 + figures["Running cost, EUR a year"][2] * (1 / 1.25 + 1 / 1.25**2)
    assert figures["Present value, EUR"] == approx([14083.2, 14083.2 + extra, extra])
    for tip in ("&lt;Now&gt;. Year 2: 4,780, present value 3,059", "Dearer. At the start: 7,300"):
        assert tip in compared.chart
    without_years = cases.ship_and_depot()
    assert not compare(sides[0], Side(solver.load_case(without_years), cases.solve(without_years), "Plain")).chart


def test_the_curve_takes_a_budget_for_the_investment(client, store, solve, finish, read):
    plan = solve(store(by_hand() | {"stock_rules": []}), "joint").plans.get()
    client.post(f"/plans/{plan.pk}/curve/")
    address = finish(Run.objects.get(kind="curve")).get_absolute_url()
    page = read(address, against="investment", budget=7199)
    assert "and invests 3,600." in page
    assert "Current plan" in page
    assert "the least investment is 3,600 EUR." in read(address, against="investment", budget=3599)
