import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.slow


def test_pasted_cells_are_corrected_in_the_preview_and_saved(page):
    page.get_by_role("link", name="paste cells").click()
    page.get_by_label("Or paste cells").fill("Part No.\tDescription\tRate\tEach\n007\tPump\t100\t1500\n")
    page.get_by_role("button", name="Show the preview").click()
    save = page.get_by_role("button", name="Save as a new case")
    expect(save).to_be_disabled()

    page.locator(".question").get_by_label("Unit").select_option("per-million-hours")
    expect(page.locator("#tree")).to_contain_text("0.876")
    page.get_by_label("Read as, column D (Each)").select_option("price")
    expect(page.locator(".guess.corrected")).to_have_count(2)
    expect(page.locator("#tree")).to_contain_text("1,500")
    page.get_by_label("Operating hours a year").fill("1000")
    page.keyboard.press("Enter")
    expect(page.locator("#tree td").nth(2)).to_have_text("100 per million h → 0.1")

    page.get_by_label("Name", exact=True).fill("Pumps")
    save.click()
    expect(page.get_by_role("heading", level=1)).to_have_text("Pumps")
