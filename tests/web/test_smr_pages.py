import io

from django.urls import reverse
from pypdf import PdfReader
from python_calamine import CalamineWorkbook


def test_a_code_reaches_the_pages_the_files_and_the_api(client, store, solve, read):
    document = {
        "locations": [{"id": "Depot"}, {"id": "Ship", "parent": "Depot", "systems": 1}],
        "components": [{"id": "Pump", "failure_rate": 1, "price": 99, "repair_cost": 1, "source_code": "PA"}],
        "action_rules": [{"action": "repair", "location": "Ship", "allowed": False}],
        "code_letters": [{"location": "Depot", "letter": "L"}],
    }
    plan = solve(store(document)).plans.get()
    page = read(reverse("plan-component", args=[plan.pk]), id="Pump")
    assert "SMR code PAOLL" in page and "L: Depot" in page
    assert "Pump" in read(reverse("plan-components", args=[plan.pk]), q="PAOLL")
    pdf, xlsx = (
        io.BytesIO(client.get(reverse("downloads:plan", args=[plan.pk, kind])).content) for kind in ("pdf", "xlsx")
    )
    assert any("PAOLL" in each.extract_text() for each in PdfReader(pdf).pages)
    assert "PAOLL" in CalamineWorkbook.from_filelike(xlsx).get_sheet_by_name("Plan by component").to_python()[1]
    assert "PAOLL" in client.get(reverse("downloads:table", args=[plan.pk, "by-component"])).getvalue().decode()
    listed = client.get(reverse("api:result-rows", args=[plan.run_id, "by-component"])).json()
    assert listed["results"][0]["smr_code"] == "PAOLL"
