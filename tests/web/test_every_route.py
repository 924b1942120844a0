"""Every route, with every method, as everybody. A new route fails here until it is given the right that it takes."""

import re
from http.cookies import SimpleCookie
from urllib.parse import urljoin, urlsplit

from django.db import connection, transaction
from django.test.utils import CaptureQueriesContext
from django.urls import URLResolver, get_resolver, resolve, reverse

from lora_web.accounts import tokens
from lora_web.cases.models import Component, Share
from lora_web.imports import pending
from lora_web.imports.models import Layout
from lora_web.reports.tables import STORED
from lora_web.runs import queueing
from lora_web.spreadsheets import SavedLayout, Source
from lora_web.studies.forms import QuestionForm
from lora_web.studies.starting import ask
from solver.studies.catalogue import QUESTIONS

SECRET = "Pump station"
PEOPLE = ("owner", "editor", "viewer", "outsider", "administrator")
ALLOWED = {
    "public": {*PEOPLE, "anonymous"},
    "user": set(PEOPLE),
    "administer": {"administrator"},
    "view": {"owner", "editor", "viewer"},
    "edit": {"owner", "editor"},
    "own": {"owner"},
    "private": {"owner"},
}
# By the right to read and the right to write.
RIGHTS = {
    ("public", "public"): "health help help-page help-image sign-in api:docs api:openapi api:unknown",
    ("user", "user"): """cases open-example template new-case upload sign-out account change-password add-token
        api:cases api:upload""",
    ("administer", "administer"): "users user",
    ("private", "private"): """revoke-token imports:preview imports:choose imports:add_files imports:remove_file
        imports:save imports:discard imports:findings imports:layout""",
    ("own", "own"): "delete-case case-sharing unshare api:shares api:share",
    ("view", "own"): "api:case",
    ("edit", "edit"): "imports:into_case name-run",
    # These write only to the user's own cases, or to the one that the form names and checks.
    ("view", "view"): "studies:scenario studies:pin studies:lru-case studies:compare api:scenarios",
    ("view", "edit"): """case case-workbook case-file case-warnings case-settings case-table network-preview
        case-screening start-solve run run-progress cancel-run stop-run repeat-run result-file
        studies:questions downloads:choices downloads:plan downloads:table downloads:run
        plan plan-component plan-location plan-resource plan-availability plan-comparison
        studies:start-simulation studies:solve-with-margin studies:start-curve studies:start-today downloads:sheet
        api:document api:problems api:case-export api:settings api:rows api:row api:case-upload api:runs api:run
        api:cancel api:stop api:result api:result-tables api:result-rows api:export api:studies
        studies:changes api:changes api:again""",
}
ROUTES = {name: rights for rights, names in RIGHTS.items() for name in names.split()}
ROUTES |= {QuestionForm(definition).route: ("view", "edit") for definition in QUESTIONS.values()}
TABLE_PAGES = {f"plan-{table.page.slug}": table for table in STORED if table.page}
ROUTES |= dict.fromkeys(TABLE_PAGES, ("view", "edit"))


def routes(resolver=None, prefix="", parameters=()):
    """Each route's name and parameters."""
    for each in (resolver or get_resolver()).url_patterns:
        found = (*parameters, *each.pattern.regex.groupindex)
        if isinstance(each, URLResolver):
            yield from routes(each, f"{prefix}{each.namespace}:" if each.namespace else prefix, found)
        else:
            yield f"{prefix}{each.name}", found


def try_out(client, user, method, address):
    """The answer, and whether anything was written. It is taken back."""
    is_api, client.cookies = address.startswith("/api/"), SimpleCookie()
    if user and not is_api:
        client.cookies["lora_session"] = user.session
    headers = {"Authorization": f"Bearer {user.secret}"} if user and is_api else {}
    form = {
        "data": "id=PUMP" if "component" in address else "id=RIG",
        "content_type": "application/x-www-form-urlencoded",
    }
    with transaction.atomic(), CaptureQueriesContext(connection) as queries:
        response = client.generic(method, address, headers=headers, **form if method == "POST" and not is_api else {})
        transaction.set_rollback(True)
    return response, any(query["sql"].startswith(("INSERT", "UPDATE", "DELETE")) for query in queries)


def refusal(who, right, address):
    if who == "anonymous":
        return 401 if address.startswith("/api/") else 302
    return 403 if right == "administer" or (who in ALLOWED["view"] and right != "private") else 404


def forbidden_controls(who, address, page):
    """The forms and links of a page that would refuse the user."""
    targets = [
        (re.search(r'action="([^"]*)"|$', form)[1] or "", 1) for form in re.findall(r'<form[^>]*"post"[^>]*>', page)
    ]
    targets += [(target, 1) for target in re.findall(r'hx-post="([^"]*)"', page)]
    targets += [(target, 0) for target in re.findall(r'<a [^>]*href="(/[^"]*)"', page)]
    names = {(resolve(urlsplit(urljoin(address, target)).path).view_name, writes) for target, writes in targets}
    return {
        name for name, writes in names if ROUTES[name][writes] != "private" and who not in ALLOWED[ROUTES[name][writes]]
    }


def test_every_route_is_known():
    assert sorted(name for name, _ in routes()) == sorted(ROUTES)


def test_every_route_gives_each_user_their_rights_and_no_more(client, person, store, solve, finish, example_document):
    users = {name: person(name, is_superuser=name == "administrator") for name in PEOPLE}
    for user in users.values():
        user.secret, user.session = tokens.issue(user, "walk"), user.client.cookies["lora_session"].value
        tokens.holder_of(user.secret)
    owner = users["owner"]
    case = store(example_document("small"), owner)
    share, _ = (Share.objects.create(case=case, user=users[role], role=role) for role in ("viewer", "editor"))
    joint, lru = solve(case, "joint"), solve(case, "lru")
    why = finish(ask(owner, solve(case).plans.get(), "why_component", component="PUMP", name="Pump"))
    waiting, ended = (queueing.start_run(owner, case, "solve", {"analysis": "lora"}) for _ in range(2))
    queueing.cancel(ended)
    upload = pending.begin(owner, None, [Source("bill.csv", f"Item,Description\nA,{SECRET}\n".encode())])
    layout = Layout.objects.create(owner=owner, name=SECRET, content=SavedLayout(SECRET, ()).as_data())
    values = {
        **{"case_id": case.pk, "run_id": joint.pk, "plan_id": joint.plans.get().pk, "share_id": share.pk},
        **{"upload_id": upload.pk, "file_id": upload.files.get().pk, "token_id": owner.tokens.get().pk},
        **{"row_id": Component.objects.get(id="SENSOR").pk, "user_id": owner.pk, "username": "viewer"},
        **{"name": "components", "table": "components", "key": "components", "extension": "zip", "slug": "small"},
        "row": next(row for row, action in enumerate(why.summary["answer"]["row_actions"]) if "pin" in action),
        **{"layout_id": layout.pk, "rest": "nothing", "topic": "glossary", "image": "result.png"},
    }
    variants = {
        "run": [{"run_id": run.pk} for run in (joint, lru, why, waiting, ended)],
        "run-progress": [{"run_id": waiting.pk}],
        "downloads:sheet": [{"key": "stock"}],
        "studies:pin": [{"run_id": why.pk}],
        "studies:lru-case": [{"run_id": lru.pk}],
        "case-table": [{}, {"name": "locations"}],
        "api:result-rows": [{"table": "decisions"}],
        # One view serves them all, and this plan lacks the optional tables.
        **{name: [] for name, table in TABLE_PAGES.items() if not table.is_in(joint.plans.get().summary)},
    }
    queries = {"plan-component": "?id=PUMP", "plan-location": "?id=DEPOT", "plan-resource": "?id=RIG"}
    faults, controls = [], set()
    for name, parameters in routes():
        for variant in variants.get(name, [{}]):
            address = reverse(name, kwargs={each: values[each] for each in parameters} | variant) + queries.get(
                name, ""
            )
            served = False
            for method in ("GET", "POST", *("PUT", "PATCH", "DELETE") * name.startswith("api:")):
                right = ROUTES[name][method != "GET"]
                answers = {who: try_out(client, users.get(who), method, address) for who in (*PEOPLE, "anonymous")}
                has_method = answers[min(ALLOWED[right])][0].status_code != 405
                served |= has_method
                for who, (response, wrote) in answers.items():
                    status, to_sign_in = response.status_code, "/sign-in/?" in response.get("Location", "")
                    text = response.content.decode(errors="replace")
                    if who in ALLOWED[right]:
                        expected = {200, 201, 204, 302, 400, 409} if has_method else {405}
                        is_right = (status in expected and not to_sign_in) or name == "api:unknown"
                        if who in ("editor", "viewer") and status == 200 and "text/html" in response["Content-Type"]:
                            controls |= {(who, each) for each in forbidden_controls(who, address, text)}
                    else:
                        is_right = status == refusal(who, right, address) or (status == 405 and not has_method)
                        is_right &= not wrote and to_sign_in == (status == 302)
                    if not is_right or (who not in ALLOWED["view"] and SECRET in text and right not in ("user",)):
                        faults.append(f"{who}: {method} {address} ({name}) gave {status}")
            assert served, name
    assert faults == []
    assert controls == set()
