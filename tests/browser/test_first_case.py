import pytest
from playwright.sync_api import expect

import solver
from lora_web.spreadsheets import write_case_workbook

# The solver's first use on a computer includes compiling it.
PATIENCE = 240_000

pytestmark = pytest.mark.slow


def test_the_radar_workbook_leads_to_a_recommendation(page, example_document, tmp_path):
    case = solver.load_case(example_document("radar"))
    workbook = tmp_path / "radar.xlsx"
    workbook.write_bytes(write_case_workbook(case.to_document()))

    page.get_by_label("Workbook or case file").set_input_files(workbook)
    page.get_by_role("button", name="Upload").click()
    page.get_by_role("button", name="Save as a new case").click()
    expect(page.get_by_role("heading", level=1)).to_have_text(case.setting("name"))
    page.get_by_label("Repair decisions only").check()
    page.get_by_role("button", name="Run analysis").click()
    expect(page.get_by_role("button", name="Cancel")).to_be_visible()

    expected = solver.solve(case, solver.Options(analysis="lora"))
    expect(page.locator("#total-cost")).to_have_text(f"{expected['total_cost']:,.0f} EUR", timeout=PATIENCE)
    expect(page.get_by_text("Proven optimal")).to_be_visible()

    page.get_by_role("group", name="The repair network").get_by_role("link", name="Central depot").click()
    expect(page.get_by_role("heading", name="Resources here")).to_be_visible()

    page.get_by_role("link", name="Components", exact=True).click()
    page.get_by_role("link", name="Next").click()
    expect(page.get_by_role("status")).to_contain_text("51–100 of 210")
    page.get_by_label("Search").fill("antenna column")
    expect(page.locator("tbody tr")).to_have_count(1)
    expect(page.locator("tbody tr")).to_contain_text("Remove at ship level, repair at")
    page.reload()
    expect(page.locator("tbody tr")).to_have_count(1)


def test_no_page_of_a_result_is_wider_than_a_phone(page):
    page.locator("form[action='/examples/small/'] button").click()
    page.get_by_role("button", name="Run analysis").click()
    expect(page.locator("#total-cost")).to_be_visible(timeout=PATIENCE)
    tabs = page.get_by_role("navigation", name="Result").get_by_role("link")
    addresses = tabs.evaluate_all("links => links.map(link => link.href)")
    assert len(addresses) > 5
    desktop = page.viewport_size
    page.set_viewport_size({"width": 375, "height": 700})
    try:
        for address in addresses:
            page.goto(address)
            assert page.evaluate("document.documentElement.scrollWidth") <= 375, address
    finally:
        page.set_viewport_size(desktop)
