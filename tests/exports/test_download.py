import pytest
from django.urls import reverse

from planner.access import Role
from tests.exports.files import csv_rows
from tests.factories import make_site
from tests.fieldwork.people import client_of
from tests.schedule.handmade import handmade_plan


@pytest.fixture
def plan(db):
    return handmade_plan(make_site('Barragem "São João"\r\n'))


def get(client, plan, format="csv", **query):
    return client.get(reverse("export", args=[plan.site_id, plan.pk, format]), query)


def test_a_viewer_downloads_everyone_or_one_reader(plan):
    client = client_of(plan.site, Role.VIEWER)
    response = get(client, plan, week="2027-01-04")
    assert response["Content-Disposition"] == 'attachment; filename="barragem-sao-joao-2027-01-04.csv"'
    assert len(csv_rows(response.content)) == 9
    assert len(csv_rows(get(client, plan, reader="Reader 2").content)) == 1


def test_a_reader_gets_only_their_own_published_rounds(plan):
    client = client_of(plan.site, Role.READER, "Reader 2")
    assert {row["reader"] for row in csv_rows(get(client, plan).content)} == {"Reader 2"}
    assert get(client, plan, reader="Reader 1").status_code == 403
    assert {get(client, plan, format).status_code for format in ("problem", "plan", "site")} == {403}
    assert get(client, handmade_plan(plan.site, published=False)).status_code == 403
    assert get(client_of(plan.site, Role.READER), plan).status_code == 403


def test_another_sites_plan_is_not_found(plan):
    other = make_site("Other dam")
    client = client_of(other, Role.PLANNER)
    assert get(client, plan).status_code == 404
    assert client.get(reverse("export", args=[other.pk, plan.pk, "csv"])).status_code == 404


def test_bad_requests(plan):
    client = client_of(plan.site, Role.PLANNER)
    assert get(client, plan, "doc").status_code == 404
    for query in ({"week": "soon"}, {"week": "9999-12-31"}, {"week": "0001-01-01"}, {"reader": "X"}, {"reader": "\0"}):
        assert get(client, plan, **query).status_code == 400
