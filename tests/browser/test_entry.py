import pytest
from playwright.sync_api import expect

# The solver's first use on a computer includes compiling it.
PATIENCE = 240_000

pytestmark = pytest.mark.slow


def cell(page, row, column):
    return page.locator("tr", has=page.locator(f"td[data-column=id]:text-is('{row}')")).locator(
        f"[data-column={column}]"
    )


def keys(page, text):
    """Types as a user does; a tab and a line end are their keys."""
    for character in text:
        page.keyboard.press({"\t": "Tab", "\n": "Enter"}.get(character, character))


def add_rows(page, text):
    page.locator("tr.new td").first.click()
    keys(page, text)


def paste(page, text):
    page.evaluate(
        """(text) => {
            const clipboardData = new DataTransfer();
            clipboardData.setData("text/plain", text);
            document.activeElement.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
        }""",
        text,
    )


def onward(page, words):
    page.get_by_role("link", name=f"Next: {words}").click()
    expect(page.get_by_role("link", name=f"Next: {words}")).to_have_count(0)
    page.wait_for_load_state()


@pytest.fixture
def product(page):
    page.locator("form[action='/examples/small/'] button").click()
    page.get_by_role("link", name="Product").click()
    expect(page.locator("tr.new")).to_be_visible()
    return page


def test_the_two_ship_radar_is_entered_through_forms_and_costs_52000_a_year(page):
    """Basten, van der Heijden, Schutten and Kutanoglu (2015), section 4."""
    page.get_by_role("link", name="Enter a new case").click()
    page.get_by_label("Name").fill("Two ships")
    page.get_by_role("button", name="Start with the network").click()

    page.get_by_label("How many, second level").fill("2")
    page.get_by_label("Kind of location, second level").fill("ship")
    expect(page.get_by_role("group", name="The repair network")).to_contain_text("Ship 2")
    page.get_by_role("button", name="Add these locations").click()
    expect(cell(page, "SHIP-2", "parent")).to_have_text("DEPOT-1")

    onward(page, "the product")
    add_rows(page, "A\t\t\t\t1\t15,000\t6000\nB\t\t\t\t1\t15000\t6000\n")
    onward(page, "the resources")
    add_rows(page, "r1\t\t10000\nr2\t\t25000\n")
    onward(page, "what needs them")
    add_rows(page, "A\tr1\nB\tr2\n")
    onward(page, "screening")
    onward(page, "the target")
    page.locator("[data-column=target_availability]").click()
    keys(page, "95%")
    onward(page, "analyse")

    expect(page.locator(".checklist")).to_contain_text("No repair time: 2 components")
    expect(page.locator(".checklist")).not_to_contain_text("No target")
    page.get_by_label("Repair decisions only").check()
    page.get_by_role("button", name="Run analysis").click()
    expect(page.locator("#total-cost")).to_be_visible(timeout=PATIENCE)
    expect(page.locator("#total-cost")).to_have_text("52,000 EUR")


def test_the_keyboard_works_as_in_a_spreadsheet_and_an_error_keeps_what_was_typed(product):
    cell(product, "PUMP", "price").click()
    expect(product.locator("#cell-help")).to_contain_text("The price of a new one.")
    keys(product, "9000\tcheap\n150\n")
    expect(cell(product, "SEAL", "price")).to_have_text("150")
    expect(cell(product, "PUMP", "repair_cost")).to_contain_text("cheap'cheap' is not a number")
    for key in ("7", "Escape", "ArrowUp", "ArrowUp", "ArrowRight", "4", "ArrowRight", "F2", "5", "Enter"):
        product.keyboard.press(key)
    expect(product.locator(".draft")).to_have_count(0)
    product.reload()
    typed = [("PUMP", "price"), ("PUMP", "repair_cost"), ("PUMP", "repair_days"), ("MOTOR", "price")]
    assert [cell(product, *place).inner_text() for place in typed] == ["9,000", "4", "105", "2,000"]


def test_a_cell_can_be_typed_in_again_while_its_first_edit_is_on_its_way(product):
    held = []
    product.route("**/tables/components/", lambda route: held.append(route), times=1)
    cell(product, "PUMP", "price").click()
    keys(product, "1000\n")
    product.keyboard.press("ArrowUp")
    keys(product, "2000\n55")
    held[0].continue_()
    expect(cell(product, "PUMP", "price")).to_have_text("2,000")
    keys(product, "00\n")
    expect(cell(product, "SEAL", "price")).to_have_text("5,500")


def test_an_answer_that_arrives_in_the_middle_of_the_next_row_loses_no_key(product):
    held = []
    product.route("**/tables/components/", lambda route: held.append(route), times=1)
    add_rows(product, "A\nB\t\t\t\t\t15")
    held[0].continue_()
    expect(product.locator("#outcome")).to_contain_text("Added 'A'")
    keys(product, "000\n")
    expect(cell(product, "B", "price")).to_have_text("15,000")


def test_a_row_stays_under_the_cursor_when_it_stops_matching(product):
    product.get_by_label("Search").fill("Pressure")
    expect(cell(product, "PUMP", "id")).to_have_count(0)
    cell(product, "SENSOR", "name").click()
    keys(product, "Gauge\t\t")
    expect(product.locator("#outcome")).to_contain_text("Changed 'Name'")
    keys(product, "3\n")
    expect(cell(product, "SENSOR", "quantity")).to_have_text("3")


def test_an_edit_on_a_stale_page_is_refused_and_kept(product):
    other = product.context.new_page()
    other.goto(product.url)
    cell(other, "PUMP", "price").click()
    keys(other, "9000\n")
    expect(cell(other, "PUMP", "price")).to_have_text("9,000")
    other.close()

    cell(product, "PUMP", "price").click()
    keys(product, "7000\n")
    expect(cell(product, "PUMP", "price")).to_contain_text("7000This was changed to '9,000'")
    product.get_by_role("button", name="Try again").click()
    expect(cell(product, "PUMP", "price")).to_have_text("7,000")


def test_rows_are_pasted_moved_changed_together_deleted_and_brought_back(product):
    product.locator("tr.new td").first.click()
    paste(product, "VALVE\tValve\t\t2\t0.1\t90\r\nDISC\tDisc\t\t1\t0.05\tfree\r\n")
    expect(product.locator(".fault")).to_contain_text("'free' is not a number")
    product.locator("[aria-invalid]").click()
    product.keyboard.press("Control+a")
    keys(product, "20\n")
    cell(product, "DISC", "name").and_(product.locator(":not(.draft)")).click()
    product.keyboard.press("Alt+Shift+ArrowRight")
    expect(cell(product, "DISC", "parent")).to_have_text("VALVE")

    product.get_by_label("Tick row 6").check()
    product.get_by_label("Tick row 7").check()
    product.locator("#bulk select").select_option("price")
    product.get_by_placeholder("a value").fill("*2")
    product.get_by_role("button", name="Apply").click()
    expect(cell(product, "DISC", "price")).to_have_text("40")

    product.get_by_label("Tick row 7").uncheck()
    product.get_by_role("button", name="Delete…").click()
    expect(product.locator("#deletion")).to_contain_text("1 component: 'DISC'")
    product.get_by_role("button", name="Yes, delete").click()
    expect(cell(product, "DISC", "id")).to_have_count(0)
    product.get_by_role("button", name="Undo this").click()
    expect(cell(product, "VALVE", "price")).to_have_text("180")


def test_ticked_components_are_screened_and_the_exclusion_is_lifted(product):
    product.get_by_label("Tick row 4").check()
    product.get_by_label("Tick row 5").check()
    product.get_by_role("button", name="Exclude actions…").click()
    expect(product.get_by_label("Component ids")).to_have_value("CONTROL\nSENSOR")
    product.get_by_label("Location or echelon").select_option(label="Every site")
    product.get_by_role("button", name="Exclude", exact=True).click()
    expect(product.locator("#exclusion")).to_contain_text("This field is required")
    product.get_by_label("Reason").fill("No clean room")
    product.get_by_role("button", name="Exclude", exact=True).click()
    line = product.get_by_role("row").filter(has_text="No clean room")
    expect(line).to_contain_text("2 components")
    line.get_by_role("button", name="Lift").click()
    expect(product.locator("#outcome")).to_contain_text("Lifted 2 exclusions")
    expect(product.locator("tbody tr")).to_have_count(1)


def test_typing_replaces_a_cell_unless_it_was_opened_for_changing(product):
    cell(product, "SEAL", "price").click()
    keys(product, "90\n")
    expect(product.locator("#outcome")).to_contain_text("from 100 to 90")
    expect(cell(product, "MOTOR", "price")).to_be_focused()
    cell(product, "MOTOR", "price").click()
    keys(product, "15\n")
    expect(product.locator("#outcome")).to_contain_text("Changed 'Price' of 'MOTOR' from 2,000 to 15.")
    keys(product, "\n25\n")
    expect(product.locator("#outcome")).to_contain_text("'CONTROL' from 3,000 to 25.")
    cell(product, "SENSOR", "price").dblclick()
    keys(product, "5\n")
    expect(product.locator("#outcome")).to_contain_text("'SENSOR' from 200 to 2,005.")

    add_rows(product, "5\t")
    add_rows(product, "15\n")
    expect(product.locator("#outcome")).to_contain_text("Added '15'")


def test_a_rate_with_endless_digits_reads_short_and_is_edited_whole(product):
    page = product
    rate = cell(page, "SEAL", "failure_rate")
    rate.click()
    keys(page, "0.09733333333333333\n")
    expect(rate).to_have_text("0.0973333")
    rate.dblclick()
    expect(rate.locator(".typing")).to_have_value("0.09733333333333333")
    page.keyboard.press("Enter")
    price = cell(page, "SEAL", "price")
    price.click()
    keys(page, "123\n")
    expect(page.get_by_text("from 100 to 123")).to_be_visible()
    expect(rate).to_have_attribute("data-exact", "0.09733333333333333")


def test_a_fleet_of_two_types_with_a_common_part_is_entered_through_forms_and_solved(page):
    page.get_by_role("link", name="Enter a new case").click()
    page.get_by_label("Name").fill("Two tram types")
    page.get_by_role("button", name="Start with the network").click()
    page.get_by_label("How many, second level").fill("2")
    page.get_by_label("Systems at each of the lowest").fill("5")
    page.get_by_role("button", name="Add these locations").click()

    page.get_by_text("Several types of system?").click()
    page.get_by_label("Type of the systems entered so far").fill("OLD")
    page.get_by_label("Further types").fill("NEW")
    page.get_by_role("button", name="Count systems by type").click()
    expect(page.get_by_role("group", name="The repair network")).to_contain_text("5 × OLD")
    onward(page, "the system types")
    onward(page, "the fleet")
    add_rows(page, "NEW\tSITE-2\t4\n")
    onward(page, "the product")

    page.get_by_label("Columns").select_option(label="With part numbers")
    expect(page.locator("tr.new [data-column=part_number]")).to_be_visible()
    add_rows(page, "DOOR-OLD\t\t\tD-1\t2\t0.5\t1000\t200\t20\t60\t\tOLD\nDOOR-NEW\t\t\td-1\t3\t\t\t\t\t\t\tNEW\n")
    expect(cell(page, "DOOR-NEW", "price")).to_have_attribute("data-hint", "1,000")
    cell(page, "DOOR-NEW", "price").click()
    keys(page, "1200\n")
    expect(cell(page, "DOOR-OLD", "price")).to_have_text("1,200")

    page.get_by_role("link", name="Target", exact=True).click()
    page.get_by_role("link", name="Fill rate and operational availability").click()
    page.wait_for_load_state()
    page.locator("[data-column=target_fill_rate]").click()
    keys(page, "90%\n")
    onward(page, "analyse")
    expect(page.locator("#extent")).to_have_text("14 systems of 2 types at 2 locations · 1 part in 2 positions")
    page.get_by_role("button", name="Run analysis").click()
    expect(page.locator("#total-cost")).to_be_visible(timeout=PATIENCE)
    # 16 repairs at 200, and 4 spares at 240 a year: one at each site, and two at the depot to keep those filled.
    expect(page.locator("#total-cost")).to_have_text("4,160 EUR")
