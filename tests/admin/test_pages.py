import pytest
from django.urls import reverse

from planner.access import Role, grant, role_of
from planner.admin.links import record_url
from planner.models import Site
from tests.admin.helpers import text

pytestmark = pytest.mark.usefixtures("planner")


def test_a_new_site_belongs_to_its_maker_and_says_what_to_do_next(client, planner):
    response = client.post(reverse("site-new"), {"name": "New dam", "time_zone": "Europe/Lisbon"}, follow=True)
    assert role_of(planner, Site.objects.get(name="New dam")) == Role.PLANNER
    assert "Bring in your register" in text(response)
    assert 'class="done"' not in response.text
    assert "Make the first plan" not in text(response)


def test_a_complete_site_is_ready_to_plan(client, site):
    response = client.get(reverse("set-up", args=[site.pk]))
    assert response.text.count('class="done"') == 5
    assert "Make the first plan" in text(response)
    assert "Nothing to mend" in text(client.get(reverse("site-check", args=[site.pk])))


def test_a_new_site_needs_a_free_name_a_time_zone_and_a_planner(client, planner, site):
    response = client.post(reverse("site-new"), {"name": site.name, "time_zone": "Mars"})
    assert set(response.context["form"].errors) == {"name", "time_zone"}
    grant(planner, site, Role.VIEWER)
    assert client.get(reverse("site-new")).status_code == 403


def test_a_finding_links_to_its_records_and_names_stay_text(client, site):
    site.instruments.filter(tag="PZ-1").update(tag="<b>PZ", chainage_m=500)
    instrument = site.instruments.get(chainage_m=500)
    response = client.get(reverse("site-check", args=[site.pk]))
    assert f'<a href="{record_url(instrument)}">&lt;b&gt;PZ</a>' in response.text
    assert "<b>" not in response.text
    assert response.context["marks"][0]["keys"] == [f"instrument-{instrument.pk}", f"gallery-{instrument.gallery_id}"]
