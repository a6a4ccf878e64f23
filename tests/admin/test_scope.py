"""A planner sees and reaches only the sites that they plan."""

import pytest
from django.urls import reverse

from planner.access import Role, grant
from planner.admin.links import TABLES, add_url, list_url, record_url
from planner.models import Absence, AlertLevel, Calendar, Device, Gallery, Instrument, Reader
from tests.admin.helpers import errors, opened, text
from tests.factories import MONDAY

pytestmark = pytest.mark.usefixtures("planner")


@pytest.fixture(autouse=True)
def fill(site, other):
    for each in (site, other):
        Absence.objects.create(site=each, start=MONDAY, reader=each.readers.first())
        AlertLevel.objects.create(site=each, name="flood", start=MONDAY, end=MONDAY, calendar=each.calendars.first())
    for model in TABLES:
        for row in model.objects.filter(site=other):
            row.name = row.tag = f"SECRET {row.pk}"
            row.save()


@pytest.mark.parametrize("model", TABLES)
def test_every_page_of_a_table_shows_only_the_own_site(client, site, other, model):
    mine, theirs = (record_url(model.objects.filter(site=each).first()) for each in (site, other))
    bare_list = list_url(model, site.pk).partition("?")[0]
    for url in (bare_list, f"{bare_list}?q=e", add_url(model, site.pk), mine):
        response = client.get(url)
        assert response.status_code == 200
        assert "SECRET" not in response.text
        assert "Other dam" not in response.text
    assert client.get(bare_list).context["cl"].result_count == model.objects.filter(site=site).count()
    for page in ("change", "history", "delete"):
        assert client.get(mine.replace("change", page)).status_code == 200
        assert client.get(theirs.replace("change", page)).status_code == 404
        assert client.post(theirs.replace("change", page), {"post": "yes"}).status_code == 404
    for url in (list_url(model, other.pk), add_url(model, other.pk), list_url(model, "x")):
        assert client.get(url).status_code == 404


def test_a_viewer_role_opens_nothing(client, planner, site, other):
    grant(planner, other, Role.VIEWER)
    assert client.get(record_url(other)).status_code == 404
    assert "Other dam" not in client.get(reverse("admin:index")).text
    grant(planner, site, Role.VIEWER)
    assert client.get(reverse("admin:index")).status_code == 403


def test_autocomplete_offers_the_forms_site(client, planner, site, other):
    query = {"app_label": "planner", "model_name": "instrument", "field_name": "gallery"}

    def offered(**more):
        return [row["text"] for row in client.get(reverse("admin:autocomplete"), query | more).json()["results"]]

    assert offered(site=site.pk, term="drain") == ["Drain 1", "Drain 2"]
    assert offered(term="SECRET") == []
    assert client.get(reverse("admin:autocomplete"), query | {"site": other.pk}).status_code == 404
    grant(planner, other, Role.PLANNER)
    assert (len(offered(site=other.pk)), offered(site=site.pk, term="SECRET")) == (6, [])


def test_a_record_cannot_point_to_another_site_even_for_the_planner_of_both(client, planner, site, other):
    grant(planner, other, Role.PLANNER)
    for record, field, value in [
        (site.instruments.first(), "gallery", other.galleries.first().pk),
        (site.instruments.first(), "site", other.pk),
        (site.readers.first(), "devices", [other.devices.first().pk]),
    ]:
        response = client.post(record_url(record), opened(client, record_url(record)) | {field: value})
        assert field in errors(response)
        assert "SECRET" not in response.text


def test_a_form_saves_to_its_own_site_whatever_another_tab_has_opened(client, planner, site, other):
    grant(planner, other, Role.PLANNER)
    values = opened(client, add_url(Device, site.pk)) | {"name": "torch"}
    client.get(list_url(Device, other.pk))
    response = client.post(reverse("admin:planner_device_add"), values)
    assert Device.objects.get(name="torch").site == site
    assert response.url == list_url(Device, site.pk)


def test_actions_leave_other_sites_alone(client, site, other):
    everything = list(Instrument.objects.values_list("pk", flat=True))
    action = {"_selected_action": everything, "action": "change_calendar", "apply": ""}
    response = client.post(list_url(Instrument, site.pk), action | {"value": other.calendars.first().pk})
    assert "Select a valid choice" in text(response)
    assert "SECRET" not in response.text
    client.post(list_url(Instrument, site.pk), action | {"action": "delete_selected", "post": "yes"})
    assert (site.instruments.count(), other.instruments.count()) == (0, 7)


def test_the_admin_has_no_login_or_password_page_of_its_own(client, site):
    assert client.get(reverse("admin:password_change")).url == reverse("password-change")
    client.logout()
    assert client.get(list_url(Reader, site.pk)).url.startswith(f"{reverse('login')}?next=/admin/planner/reader/")
    assert client.post(reverse("admin:login"), {"username": "ana"}).url == f"{reverse('login')}?next=/admin/"


@pytest.mark.parametrize(
    "query", [{"gallery": "x"}, {"follows": "x"}, {"type__id__exact": "9" * 30}, {"q": "a " * 999}]
)
def test_odd_addresses_are_no_crash(client, site, query):
    for model in (Instrument, Gallery, Calendar):
        assert client.get(list_url(model, site.pk, **query)).status_code in (200, 302)
