import re
from html import unescape

import pytest
from django.urls import reverse

from planner.models import Absence
from tests.factories import MONDAY

pytestmark = pytest.mark.usefixtures("planner")


def url_of(record, site=None):
    return reverse("map-record", args=[(site or record.site).pk, record._meta.model_name, record.pk])


def opened(client, url):
    fields = re.findall(r'<input type="\w+" name="(\w+)" value="([^"]*)"', client.get(url).json()["form"])
    return {name: unescape(value) for name, value in fields}


def add(client, site, table, **values):
    return client.post(reverse("map-add", args=[site.pk, table]), {"site": site.pk, **values}).json()


def test_moving_a_junction_redraws_its_galleries_and_is_recorded(client, site):
    url = url_of(site.junctions.get(name="A"))
    answer = client.post(url, opened(client, url) | {"y": 75}).json()
    assert (answer["drawing"]["galleries"][0]["path"], answer["drawing"]["galleries"][0]["length"]) == (
        [[0, 0, 100], [100, 75, 100]],
        125,
    )
    assert site.changes.get().details == [["y", "0", "75"]]


@pytest.mark.parametrize("second_edit", [{"x": 5}, {"delete": "yes"}])
def test_the_second_of_two_editors_is_told(client, site, second_edit):
    junction = site.junctions.create(name="Pit", x=1, y=1)
    url = url_of(junction)
    values = opened(client, url)
    assert "saved" in client.post(url, values | {"x": 3}).json()
    answer = client.post(url, values | second_edit).json()
    assert answer["failed"]
    assert answer["notice"].startswith("“Pit” was changed after you opened it, so nothing was saved.")
    assert 'name="x" value="3.0"' in answer["form"]
    junction.refresh_from_db()
    assert junction.x == 3


def test_a_record_that_someone_has_deleted_does_not_come_back(client, site):
    url = url_of(site.instruments.get(tag="PZ-1"))
    values = opened(client, url)
    assert client.post(url, values | {"delete": "yes"}).json()["notice"] == "Deleted “PZ-1”."
    assert client.post(url, values).json()["notice"] == "Someone has deleted that record."
    assert (site.instruments.count(), site.changes.get().action) == (6, "deleted")


def test_a_record_in_use_is_not_deleted(client, site):
    url = url_of(site.galleries.get(name="Drain 1"))
    answer = client.post(url, opened(client, url) | {"delete": "yes"}).json()
    assert answer["notice"] == "“Drain 1” is still used by “PZ-1” and “PZ-2”. Move or delete those first."
    assert not site.changes.exists()


def test_other_sites_are_out_of_reach(client, site, other):
    theirs = other.junctions.first()
    assert client.get(url_of(theirs)).status_code == 404
    assert "form" not in client.post(url_of(theirs, site), {"delete": "yes"}).json()
    assert "saved" not in add(
        client, site, "gallery", name="G", kind="road", start=site.junctions.first().pk, end=theirs.pk
    )
    assert "saved" not in add(client, site, "junction", name="J", split=other.galleries.first().pk, share=0.5)
    assert (site.galleries.count(), other.galleries.count()) == (6, 6)


@pytest.mark.parametrize("values", [{"x": "inf", "y": 1}, {"x": 1}, {"name": "A"}, {"share": 2}, {"split": "x"}])
def test_bad_values_come_back_in_the_form(client, site, values):
    assert "error" in add(client, site, "junction", **{"name": "J", **values})["form"]
    assert site.junctions.count() == 6


def test_a_junction_on_a_gallery_cuts_it_in_two(client, site):
    site.galleries.filter(name="Drain 1").update(length_m=200, bends=[[10, 40], [80, 40]], one_way=True)
    gallery = site.galleries.get(name="Drain 1")
    Absence.objects.create(site=site, start=MONDAY, gallery=gallery)
    add(client, site, "junction", name="T", x=25, y=40, elevation=70, split=gallery.pk, share=0.25)
    halves = site.galleries.filter(name__startswith="Drain 1")
    assert list(halves.values_list("name", "start__name", "end__name", "length_m", "bends", "one_way")) == [
        ("Drain 1", "C", "T", 50, [[10, 40]], True),
        ("Drain 1 (2)", "T", "D", 150, [[80, 40]], True),
    ]
    assert [list(half.instruments.values_list("tag", "chainage_m")) for half in halves] == [
        [("PZ-1", 20)],
        [("PZ-2", 20)],
    ]
    assert [half.absences.get().start for half in halves] == [MONDAY, MONDAY]


def test_a_site_with_no_coordinates_is_drawn_as_a_schematic(client, site):
    site.junctions.update(x=None, y=None)
    drawing = client.get(reverse("map-editor", args=[site.pk])).context["drawing"]
    assert drawing["schematic"]
    assert len({junction["point"] for junction in drawing["junctions"]}) == 6
