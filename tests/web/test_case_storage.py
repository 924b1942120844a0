import pytest
from django.db import IntegrityError

from lora_web.cases.findings import findings_of
from lora_web.cases.storage import load_document, save_document
from solver import check_case


def test_a_case_comes_back_with_its_blanks_and_its_row_order(store, example_document):
    document = example_document("radar")
    document["components"].reverse()
    document["stock_rules"] = [{"location": "ship", "max": 0}]
    document["demand"] = [{"component": "ANT-01", "location": "S01", "failures": 0.1 + 0.2}]
    assert load_document(store(document)) == check_case(document).document


def test_a_failed_save_leaves_the_case_as_it_was(small):
    before = load_document(small)
    with pytest.raises(IntegrityError):
        save_document(small, {"settings": {"name": "Other"}, "resources": [{"name": "No id"}]})
    assert load_document(small) == before
    assert small.revision == 1


def test_findings_follow_the_revision(small):
    assert findings_of(small).blocking == []
    document = load_document(small)
    del document["components"][0]["price"]
    save_document(small, document)
    assert [group["kind"] for group in findings_of(small).blocking] == ["No price"]
