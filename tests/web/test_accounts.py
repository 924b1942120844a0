import io
import re
from datetime import timedelta

import pytest
from django.test import Client
from django.utils import timezone

from lora_web.accounts import throttle, tokens
from lora_web.accounts.models import PasswordAttempt, Token, User
from lora_web.cli import main

PASSWORD, OTHER = "correct horse battery", "purple staple window"


def sign_in(name, password=PASSWORD, address="192.0.2.1", then="", **headers):
    given = {"username": name, "password": password, "next": then}
    return Client().post("/sign-in/", given, REMOTE_ADDR=address, **headers)


def is_signed_in(client):
    return client.get("/account/").status_code == 200


def api_status(secret):
    return Client().get("/api/v1/cases/", headers={"Authorization": f"Bearer {secret}"}).status_code


@pytest.fixture
def lora(person, monkeypatch, capsys):
    def lora(*arguments, typed=""):
        monkeypatch.setattr("sys.stdin", io.StringIO(typed))
        monkeypatch.setattr("lora_web.startup.set_up_django", lambda only_reads: None)
        return main(["user", *arguments]), "".join(capsys.readouterr())

    return lora


def test_a_laptop_has_no_accounts(client, small):
    pages = ("/sign-in/", "/account/", "/users/", f"/cases/{small.pk}/sharing/")
    assert {client.get(page).status_code for page in pages} == {404}
    assert not re.search("Sign out|Share|Owner", client.get("/").text + client.get(small.get_absolute_url()).text)


def test_signing_in_leads_back_to_the_page_but_not_to_another_site(person, client):
    person("planner")
    assert client.get("/upload/?a=b").url == "/sign-in/?next=/upload/%3Fa%3Db"
    assert client.get("/upload/", headers={"HX-Request": "true"}).status_code == 401
    assert sign_in("planner", then="/upload/").url == "/upload/"
    assert sign_in("planner", then="https://example.org/").url == "/"


def test_signing_out_ends_the_session_and_no_page_is_cached(person):
    client, copy = person("planner").client, Client()
    copy.cookies.load({"lora_session": client.cookies["lora_session"].value})
    assert "no-store" in copy.get("/")["Cache-Control"]
    client.post("/sign-out/")
    assert not is_signed_in(copy)


def test_a_refusal_does_not_tell_whether_the_account_exists(person):
    person("planner"), person("gone", is_active=False)
    for answer in (sign_in("planner", OTHER), sign_in("nobody"), sign_in("gone")):
        assert answer.status_code == 400
        assert "The user name or the password is wrong" in answer.text
    assert sign_in("a\x00").status_code == 400


def test_the_laptops_owner_cannot_sign_in_even_with_a_password(person, client):
    local = User.local()
    local.set_password(PASSWORD)
    local.save()
    client.force_login(local)
    assert (sign_in("local").status_code, is_signed_in(client), api_status(tokens.issue(local, "x"))) == (
        400,
        False,
        401,
    )


def test_guessing_blocks_its_address_for_a_while_and_not_the_user(person):
    person("planner")
    guesses = [sign_in("planner", OTHER, HTTP_X_FORWARDED_FOR=f"192.0.2.{50 + each}").status_code for each in range(6)]
    assert guesses == [400] * 5 + [429]
    assert sign_in("planner", address="192.0.2.2").status_code == 302
    assert sign_in("planner").status_code == 429
    PasswordAttempt.objects.update(made=timezone.now() - timedelta(minutes=16))
    assert sign_in("planner").status_code == 302


def test_guesses_add_up_over_addresses_and_over_accounts(person, monkeypatch):
    monkeypatch.setattr(throttle, "MOST_FOR_AN_ACCOUNT", 2)
    monkeypatch.setattr(throttle, "MOST_FROM_AN_ADDRESS", 2)
    person("planner"), person("colleague")
    assert [sign_in("planner", OTHER, f"192.0.2.{each}").status_code for each in range(3)] == [400, 400, 429]
    # An address is a /64, and signing in to an account of one's own does not clear it.
    tried = [
        sign_in(name, address=f"2001:db8::{each}").status_code for each, name in enumerate(("x", "colleague", "y", "z"))
    ]
    assert tried == [400, 302, 400, 429]


def test_changing_the_password_takes_the_old_one_and_ends_other_sessions(person):
    planner, elsewhere = person("planner"), Client()
    elsewhere.force_login(planner)

    def change(old, new):
        given = {"old_password": old, "new_password1": new, "new_password2": new}
        return planner.client.post("/account/password/", given)

    assert "too short" in change(PASSWORD, "short").text
    assert change(OTHER, OTHER).status_code == 400
    assert change(PASSWORD, OTHER).status_code == 200
    assert (is_signed_in(planner.client), is_signed_in(elsewhere), sign_in("planner", OTHER).status_code) == (
        True,
        False,
        302,
    )
    assert ["too many" in change(PASSWORD, OTHER).text for _ in range(6)] == [False] * 5 + [True]


def test_a_token_is_shown_once_stored_as_a_digest_and_revoked(person):
    client = person("planner").client
    secret = re.search(r"lora_[\w-]{43}", client.post("/account/tokens/", {"name": "<b>Nightly"}).text)[0]
    page = client.get("/account/").text
    assert "&lt;b&gt;Nightly" in page
    assert secret[5:] not in page + str(list(Token.objects.values()))
    assert [api_status(each) for each in (secret, secret[:-1], Token.objects.get().digest)] == [200, 401, 401]
    assert client.get("/api/v1/cases/").status_code == 401
    assert Token.objects.get().last_used
    client.post(f"/account/tokens/{Token.objects.get().pk}/revoke/")
    assert api_status(secret) == 401


def test_an_administrator_adds_users_under_names_that_are_free(person):
    client = person("root", is_superuser=True).client
    names = ("planner", "PLANNER", "Local", "..", "a b", "a\x00")
    added = [client.post("/users/", {"username": name, "password1": OTHER, "password2": OTHER}) for name in names]
    assert [answer.status_code for answer in added] == [302] + [400] * 5
    assert sign_in("planner", OTHER).status_code == 302
    assert not User.objects.get(username="planner").is_superuser


@pytest.mark.parametrize("intent", ["reset", "deactivate"])
def test_a_reset_or_deactivation_ends_sessions_and_tokens(person, intent):
    root, planner = person("root", is_superuser=True), person("planner")
    secret, given = tokens.issue(planner, "x"), {"intent": intent, "new_password1": OTHER, "new_password2": OTHER}
    root.client.post(f"/users/{planner.pk}/", given)
    assert (is_signed_in(planner.client), api_status(secret), sign_in("planner").status_code) == (False, 401, 400)
    root.client.post(f"/users/{root.pk}/", given)
    assert is_signed_in(root.client)
    root.client.post(f"/users/{planner.pk}/", {"intent": "activate"})
    assert (sign_in("planner", OTHER if intent == "reset" else PASSWORD).status_code, api_status(secret)) == (302, 401)


def test_only_a_deactivated_users_cases_are_handed_over(person, store):
    root, planner = person("root", is_superuser=True), person("planner")
    store({}, planner)
    for intent, owned in (("hand-over", 0), ("deactivate", 0), ("hand-over", 1)):
        root.client.post(f"/users/{planner.pk}/", {"intent": intent, "heir": "root"})
        assert root.cases.count() == owned


def test_the_command_adds_an_administrator_and_has_no_default_password(lora):
    assert lora("add", "root", "--admin")[0] == lora("add", "root", typed="password1234\n")[0] == 2
    assert lora("add", "root", "--admin", typed=f"{PASSWORD}\n") == (0, "Added root as an administrator.\n")
    assert [sign_in("root", OTHER).status_code for _ in range(6)][-1] == 429
    assert lora("password", "root", typed=OTHER)[0] == 0
    assert sign_in("root", OTHER).status_code == 302


def test_the_command_gives_a_laptops_cases_to_a_user(lora, person, small):
    planner = person("planner")
    assert lora("password", "local", typed=OTHER) == (2, "There is no user 'local'. See: lora user list\n")
    assert "Made without sign-in: 1 case" in lora("list")[1]
    assert lora("adopt", "planner") == (0, "1 case went to planner.\n")
    assert planner.client.get(small.get_absolute_url()).status_code == 200
