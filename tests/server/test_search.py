"""Letter case counts in no alphabet, on either database."""

import random
import unicodedata

import pytest

from lora_web.accounts.forms import NewUserForm
from lora_web.accounts.models import User
from lora_web.cases.models import Case
from lora_web.ui.searching import contains


def store(names):
    return Case.objects.bulk_create(Case(owner=User.local(), name=name) for name in names)


def found(word):
    return sorted(Case.objects.filter(contains("name", word)).values_list("name", flat=True))


def test_a_page_finds_a_name_by_its_small_letters(db, client):
    store(["Ölpumpe", "Olpumpe"])
    assert [case.name for case in client.get("/", {"q": "ölpumpe"}).context["page"]] == ["Ölpumpe"]


@pytest.mark.parametrize(
    ("name", "word"),
    [
        ("ölpumpe", "ÖLPUMPE"),
        (unicodedata.normalize("NFD", "Ölpumpe"), "ölpumpe"),
        ("Ölpumpe", unicodedata.normalize("NFD", "ölpumpe")),
        ("Maßstab", "MASSSTAB"),
        ("STRASSE", "straße"),
        ("Насос", "НАСОС"),  # noqa: RUF001
        ("ΚΙΝΗΤΉΡΑΣ", "κινητήρας"),
        ("İzmir", "izmir"),
        ("10 \N{MICRO SIGN}F", "\N{GREEK SMALL LETTER MU}f"),
        ("\N{LATIN SMALL LIGATURE FI}lter", "\N{LATIN SMALL LIGATURE FI}LTER"),
    ],
)
def test_a_word_is_found_however_it_is_written(db, name, word):
    store([name, "Other"])
    assert found(word) == [name]


def test_a_search_agrees_with_python_and_no_character_is_a_wildcard(db):
    choose = random.Random(1).choices
    letters = "aAiIöÖжЖ水1%_\\.*[](){}?+|^$-#&~'"
    names = ["".join(choose(letters, k=12)) for _ in range(200)]
    store(names)
    for word in [*letters, *(name[3:6].swapcase() for name in names[:100])]:
        assert found(word) == sorted(name for name in names if word.lower() in name.lower())


def test_user_names_must_differ_in_more_than_case(db):
    User.objects.create(username="Ölprüfer")
    assert "already exists" in NewUserForm({"username": "ölprüfer"}).errors["username"][0]
    assert "username" not in NewUserForm({"username": "olprufer"}).errors
