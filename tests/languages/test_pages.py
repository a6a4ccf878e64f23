"""Who gets which language, and that no page keeps English or breaks in Portuguese."""

import html
import re

import pytest
from django.contrib.auth.models import User
from django.test import Client
from django.utils import translation

from planner.models import Site
from tests.access.world import World, pages
from tests.factories import MONDAY, make_plan
from tests.languages.conftest import BRAZIL

ENGLISH = re.compile(r"\b(?:the|and|of|is|are|with|this|not|from|has|Mon|Monday|January|Jan)\b", re.IGNORECASE)


def words_of(response):
    page = re.sub(r"(?s)<(script|select)\b.*?</\1>", "", response.text)
    labels = re.findall(r'(?:title|aria-label|placeholder)="([^"]*)"', page)
    return " ".join(html.unescape(" ".join([re.sub(r"<[^>]*>", " ", page), *labels])).split())


def test_every_page_is_portuguese_and_keeps_points_in_its_markup(site, team, brazilian, monkeypatch):
    monkeypatch.setattr(Site, "today", lambda site: MONDAY)
    site.instrument_types.update(reading_seconds=150.5)
    User.objects.update(is_superuser=True)
    Site.objects.exclude(pk=site.pk).update(name="Outra")
    faults, seen = [], 0
    for name, url in pages(World(site, team)):
        response = brazilian.get(url)
        assert response.status_code < 500, url
        if response.status_code == 200 and response["Content-Type"].startswith("text/html"):
            seen += 1
            words = words_of(response)
            left = [one for one in ENGLISH.finditer(words) if one[0] != "jan"]
            faults += [(name, words[max(0, one.start() - 40) : one.end() + 40]) for one in left[:1]]
            faults += [(name, one) for one in re.findall(r'\b[\w-]+="-?\d+,\d+%?"', response.text)]
    assert seen > 60
    assert not faults, "\n".join(map(str, faults))


@pytest.mark.parametrize(
    ("asked", "heading"), [("pt-BR", "Entrar"), ("pt-PT", "Entrar"), ("en-US,pt", "Log in"), ("de", "Log in")]
)
def test_the_browser_chooses_at_first(db, asked, heading):
    response = Client(headers={"Accept-Language": asked}).get("/login/")
    assert f"<h1>{heading}</h1>" in response.text
    assert "Accept-Language" in response["Vary"]
    assert translation.get_language() == "en-gb"


def test_a_choice_beats_the_browser_and_follows_the_person(brazilian, team):
    assert brazilian.post("/language/", {"language": "en-gb", "next": "/account/"}).url == "/account/"
    elsewhere = Client(headers=BRAZIL)
    elsewhere.force_login(team["planner"], backend="django.contrib.auth.backends.ModelBackend")
    assert "Your account" in elsewhere.get("/account/").text
    assert brazilian.post("/language/", {"language": "de"}).status_code == 400
    assert brazilian.post("/language/", {"language": "pt-br", "next": "//elsewhere.example/"}).url == "/"


def test_a_language_can_be_chosen_before_logging_in(db, client):
    client.post("/language/", {"language": "pt-br"})
    page = client.get("/login/").text
    assert "<h1>Entrar</h1>" in page
    assert ">English</button>" in page


def test_two_people_see_one_week_each_in_their_own_language(site, team, brazilian, client):
    make_plan(site, published=True, even_loads=True)
    client.force_login(team["viewer"], backend="django.contrib.auth.backends.ModelBackend")
    url = f"/sites/{site.pk}/?week={MONDAY}"
    english, portuguese = words_of(client.get(url)), words_of(brazilian.get(url))
    assert "4 Jan – 10 Jan 2027" in english
    assert "4 jan – 10 jan 2027" in portuguese
    assert "Version 1 (Even loads)" in english
    assert "Versão 1 (Cargas equilibradas)" in portuguese
    assert "Cargas equilibradas: em todas as semanas" in portuguese


def test_the_api_stays_english(site, brazilian):
    assert brazilian.get("/api/v1/sites/999/readers/").json() == {"detail": "No such site."}
    url, sent = f"/api/v1/sites/{site.pk}/", {"content_type": "application/json"}
    assert brazilian.patch(url, {"language": "pt-br"}, **sent).json()["language"] == "pt-br"
    assert brazilian.patch(url, {"name": ""}, **sent).text.count("This field may not be blank.") >= 1


def test_a_site_that_is_made_in_portuguese_prints_in_portuguese(brazilian):
    assert '<option value="pt-br" selected>' in brazilian.get("/sites/new/").text
