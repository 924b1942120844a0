"""axe-core over one page of every kind, found by following links and sending forms."""

import json
import re
from functools import partial
from html.parser import HTMLParser
from urllib.parse import urljoin, urlsplit

import pytest
from axe_playwright_python.sync_playwright import Axe
from django.contrib.staticfiles.finders import find
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import resolve
from playwright.sync_api import sync_playwright

from lora_web.cases.models import Component
from lora_web.plans.models import Plan
from lora_web.runs import queueing
from lora_web.runs.models import ACTIVE, Run
from solver.case.tables import TABLES

# These forms would take away what other pages show, or only repeat it.
NOT_SENT = {"delete-case", "cancel-run", "stop-run", "repeat-run", "start-solve", "open-example", "discard", "save"}
NOT_SENT |= {"remove_file", "choose", "case-screening", "sign-out", "revoke-token", "unshare", "case-sharing", "user"}
# Rows and sections that only repeat the markup of an earlier one cost time and show nothing new.
CHECK = """async () => {
    const seen = new Set();
    const shape = (element) => [element.tagName, element.className, element.getAttributeNames(), !element.textContent];
    for (const part of document.querySelectorAll("tbody tr:not(.new), .operation, section[id]:has(.fields)")) {
        const markup = String([...new Set([part, ...part.querySelectorAll("*")].map((each) => String(shape(each))))]);
        seen.has(markup) ? part.remove() : seen.add(markup);
    }
    for (const details of document.querySelectorAll("details")) details.open = true;
    const runOnly = axe._audit.rules
        .filter((rule) => rule.enabled && !rule.tags.includes("experimental") && /serious|critical/.test(rule.impact))
        .map((rule) => rule.id);
    return (await axe.run({ runOnly, resultTypes: ["violations"] })).violations;
}"""

SHOW = """(markup) => {
    const page = new DOMParser().parseFromString(markup, "text/html");
    [document.title, document.documentElement.lang, document.body] = [page.title, page.documentElement.lang, page.body];
}"""


class Ways(HTMLParser):
    """A page's links, and its forms with the values that they start with. `shapes` are its kinds of element."""

    def __init__(self, address, page):
        super().__init__()
        self.address, self.links, self.forms, self.fields, self.select = address, [], [], {}, None
        self.shapes = set()
        self.feed(page)

    def handle_starttag(self, tag, attributes):
        given = dict(attributes)
        self.shapes.add((tag, *sorted(given), *(given.get(name) for name in ("class", "role", "type"))))
        if tag == "a" and not given.get("href", "#").startswith("#"):
            self.links.append(urljoin(self.address, given["href"]))
        elif tag == "form":
            self.fields = {}
            if given.get("method") == "post" and "enctype" not in given:
                self.forms.append((urljoin(self.address, given.get("action", "")), self.fields))
        elif tag == "input" and "name" in given and (given["type"] not in ("radio", "checkbox") or "checked" in given):
            self.fields[given["name"]] = given.get("value") or ""
        elif tag == "select":
            self.select = given["name"]
        elif tag == "option" and self.select and (self.select not in self.fields or "selected" in given):
            self.fields[self.select] = given.get("value", "")


def kind_of(address):
    match = resolve(urlsplit(address).path)
    if match.url_name == "run":
        run = Run.objects.get(pk=match.kwargs["run_id"])
        return "run waiting" if run.is_active else f"run {run.state} {run.kind} {run.options.get('analysis', '')}"
    return f"{match.url_name} {match.kwargs.get('name', '')}".strip()


def crawl(client, finish, addresses):
    pages, sent = {}, set(NOT_SENT)
    while addresses:
        address = addresses.pop(0)
        if (kind := kind_of(address)) in pages:
            continue
        response = client.get(address)
        if response.status_code == 302:
            addresses.append(response.url)
            continue
        assert response.status_code == 200, address
        pages[kind] = response.text if response["Content-Type"].startswith("text/html") else ""
        ways = Ways(address, pages[kind])
        addresses += ways.links
        for action, fields in ways.forms:
            if (name := kind_of(action)) not in sent:
                sent.add(name)
                answer = client.post(action, fields)
                for run in Run.objects.filter(state__in=ACTIVE):
                    finish(run)
                if answer.status_code == 302:
                    addresses.append(answer.url)
                else:
                    pages[f"{name}, refused"] = answer.text
    return {kind: page for kind, page in pages.items() if page}


def distinct(pages):
    """Leaves out a page whose kinds of element are all on one other page, as with most tables of a case."""
    shapes, kept = {kind: Ways("", page).shapes for kind, page in pages.items()}, {}
    for kind in sorted(pages, key=lambda kind: -len(shapes[kind])):
        if not any(shapes[kind] <= shapes[other] for other in kept):
            kept[kind] = pages[kind]
    return kept


def serious_violations(chromium, pages):
    def serve(route):
        path = urlsplit(route.request.url).path
        if path.startswith("/static/"):
            route.fulfill(path=find(path.removeprefix("/static/")))
        elif route.request.is_navigation_request():
            route.fulfill(body=list(pages.values())[int(path[1:])], content_type="text/html")
        else:
            route.fulfill(status=204)

    def files(markup):
        return re.findall(r"/static/[^\"]+", markup)

    found, axe, loaded = [], Axe(), None
    pages = dict(sorted(pages.items(), key=lambda pair: files(pair[1])))
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=chromium, args=["--disable-gpu"]).new_page()
        page.route("**/*", serve)
        for number, (kind, markup) in enumerate(pages.items()):
            # Loading axe takes longer than running it, so only other files, or a grid's scripts, get a new window.
            if files(markup) != loaded or 'role="grid"' in markup:
                loaded = files(markup)
                page.goto(f"http://localhost/{number}")
                page.evaluate(axe.axe_script)
            else:
                page.evaluate(SHOW, markup)
            if page.locator("input[name=rows]").count():
                page.locator("input[name=rows]").first.check()
                page.locator("tr.new td").first.click()
            found += [
                f"{kind}: {violation['id']} at {violation['nodes'][0]['html'][:150]}"
                for violation in page.evaluate(CHECK)
            ]
    return found


@pytest.mark.slow
def test_no_page_has_a_serious_fault_of_accessibility(chromium, client, person, store, solve, finish, example_document):
    planner, colleague = person("planner", is_superuser=True), person("colleague")
    small, store = store(example_document("small"), planner), partial(store, user=planner)
    small.shares.create(user=colleague, role="viewer")
    signing_in = client.post("/sign-in/", {"username": "planner", "password": "wrong"}).text
    client.force_login(planner)
    runs = [solve(small, analysis) for analysis in ("joint", "lora", "lru")]
    stuck = store(example_document("small") | {"action_rules": [{"action": "discard", "allowed": False}]})
    pages = {"no plan": client.get(solve(stuck).get_absolute_url(), follow=True).text}
    waiting = queueing.start_run(small.owner, small, "solve", {"analysis": "lora"})
    pages["run waiting"] = client.get(waiting.get_absolute_url()).text
    queueing.cancel(waiting)
    draft = store({"components": [{"id": "A"}]})
    pages["draft"] = client.get(draft.get_absolute_url()).text
    pages["no network"] = client.get(f"/cases/{draft.pk}/tables/locations/").text
    twins = store({"components": [{"id": name, "part_number": "P", "price": len(name)} for name in ("A", "BB")]})
    pages["not pooled"] = client.post(f"/cases/{twins.pk}/tables/components/", {"intent": "pool"}).text
    pump = Component.objects.get(case=small, id="PUMP").pk
    pages["deleting"] = client.post(f"/cases/{small.pk}/tables/components/", {"intent": "delete", "rows": pump}).text
    pages["exclusion refused"] = client.post(f"/cases/{small.pk}/screening/", {"intent": "exclude"}).text
    pages |= {"signing in": signing_in, "token": client.post("/account/tokens/", {"name": "Nightly"}).text}
    pages |= {"shared": colleague.client.get("/").text, "not allowed": colleague.client.get("/users/").text}
    pages["user"] = client.post(f"/users/{colleague.pk}/", {"intent": "promote"}).text
    pages["not found"] = client.get("/nothing/").text
    bill = SimpleUploadedFile("bill.csv", b"Item,Description,MTBF,Price,Colour\nA,Pump,5000,dear,red\n")
    pages["faulty upload"] = client.post("/upload/", {"files": bill}, follow=True).text
    file = SimpleUploadedFile("case.json", json.dumps(example_document("small")).encode())
    preview = client.post(f"/cases/{small.pk}/upload/", {"files": file}).url

    # Questions are asked of the first plan met, and are quickest on one without spares.
    without, with_spares = (f"/plans/{Plan.objects.filter(run=run).first().pk}" for run in (runs[1], runs[0]))
    first = [f"{without}/{page}" for page in ("questions/", "component/?id=PUMP", "resource/?id=RIG")]
    first += [f"{with_spares}/", small.get_absolute_url(), preview, "/"]
    first += [f"/cases/{small.pk}/tables/{name}/" for name in ("system_types", "fleet")]
    pages |= crawl(client, finish, first)
    pages["simulated"] = client.get(f"{with_spares}/availability/").text

    expected = {"case-screening", "plan-availability", "plan-comparison", *(f"case-table {name}" for name in TABLES)}
    assert expected | {"account", "users", "case-sharing", "docs"} <= pages.keys()
    flawed = {"control": pages["not found"].replace("</main>", "<button></button></main>")}
    assert serious_violations(chromium, distinct(pages) | flawed) == ["control: button-name at <button></button>"]
