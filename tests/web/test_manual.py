import re
from html.parser import HTMLParser
from pathlib import Path
from urllib.parse import urljoin, urlsplit

import pytest
from markdown_it import MarkdownIt

from lora_web.manual.pages import address_of, sources

ROOT = Path(__file__).parents[2]
pytestmark = pytest.mark.django_db


class Parsed(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags = []
        self.feed(html)

    def handle_starttag(self, tag, attrs):
        self.tags.append(dict(attrs))

    def values(self, *names):
        return [tag[name] for tag in self.tags for name in names if name in tag]


def opened(client, address):
    response = client.get(address, follow=True)
    assert response.status_code == 200, address
    return Parsed(response.content.decode())


def test_every_link_image_and_anchor_resolves_in_the_product(client):
    pages = {address_of(name): opened(client, address_of(name)) for name in sources()}
    broken = []
    for address, page in pages.items():
        assert not page.values("style"), address
        assert len(set(page.values("id"))) == len(page.values("id")), address
        assert all(source.startswith("/") for source in page.values("src")), address
        for target in page.values("href", "src"):
            link = urlsplit(urljoin(address, target))
            if link.path.startswith("/help/images/"):
                assert client.get(link.path)["Content-Type"].startswith("image/"), target
            elif link.path.startswith("/help/") and not link.netloc:
                anchors = ["", *pages[link.path].values("id")] if link.path in pages else []
                broken += [(address, target)] * (link.fragment not in anchors)
    assert broken == []


@pytest.mark.parametrize("source", sources().values())
def test_every_link_names_a_file_of_the_project(source):
    page = Parsed(MarkdownIt().enable("table").render((ROOT / source).read_text(encoding="utf-8")))
    links = [urlsplit(target) for target in page.values("href", "src")]
    files = [(ROOT / source).parent / link.path for link in links if not link.scheme]
    assert [file for file in files if not file.exists() or not file.resolve().is_relative_to(ROOT.resolve())] == []


def test_the_contents_list_every_page(client):
    contents = client.get("/help/").context["contents"]
    assert sorted(link.address for link in contents) == sorted(map(address_of, sources()))


def test_tables_and_code_are_laid_out_and_comments_hidden(client):
    tables = client.get("/help/tables/").content.decode()
    assert "<td><code>target_scope</code></td>" in tables
    assert "generated --" not in tables
    assert '<td class="num">' in client.get("/help/experiments/").content.decode()


@pytest.mark.parametrize("address", ["/help/nothing/", "/help/images/nothing.png", "/help/images/.."])
def test_what_is_not_in_the_manual_is_not_found(client, address):
    assert client.get(address).status_code == 404


def test_each_step_links_to_its_own_help(client, store, solve, example_document):
    case = store(example_document("small"))
    plan = solve(case).plans.get()
    steps = [step.address for step in client.get(case.get_absolute_url()).context["steps"]]
    helps = []
    for address in (*steps, "/upload/", plan.get_absolute_url(), f"/plans/{plan.pk}/questions/"):
        links = opened(client, address).values("href")
        assert "/help/" in links
        (own,) = [link for link in links if re.match(r"/help/.", link)]
        assert urlsplit(own).fragment in ["", *opened(client, urlsplit(own).path).values("id")], own
        helps.append(own)
    assert len(set(helps)) == len(steps) + 3
