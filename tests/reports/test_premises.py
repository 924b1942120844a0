from lora_web.reports.chapters.premises import inputs, scenario
from solver.case.tables import SETTINGS


def test_the_report_states_the_hours_and_shows_a_rate_as_entered(subject_of, example_document, stocked):
    document = example_document("small")
    document["settings"]["operating_hours"] = 4000
    document["components"][0] |= {"failure_rate": None, "failure_rate_entered": "2000 h"}
    subject = subject_of(document)
    assert dict(scenario(subject).tables[0].rows)["Operating hours"] == (
        "4,000 a year for each system, used to convert 1 failure rate given in hours; "
        "4 given per year do not depend on them"
    )
    assert "without effect" in dict(scenario(stocked).tables[0].rows)["Operating hours"]
    components = next(table for table in inputs(subject).tables if table.title == "Components")
    assert components.rows[0][3:6] == ["2000 h", 2, 8000]


def test_a_setting_without_a_sentence_of_its_own_is_still_stated(subject_of, example_document, stocked):
    document = example_document("small")
    document["settings"] |= {"pool_parts": True, "planned_hours": 120, "target_fill_rate": 0.9}
    stated = dict(scenario(subject_of(document)).tables[0].rows)
    labels = [SETTINGS[name].label for name in ("pool_parts", "planned_hours", "target_fill_rate")]
    assert [stated[label] for label in labels] == ["yes", f"120 {SETTINGS['planned_hours'].unit}", "90%"]
    assert not set(labels[1:]) & dict(scenario(stocked).tables[0].rows).keys()
