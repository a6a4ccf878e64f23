import io

import pytest
from django.core.exceptions import ImproperlyConfigured
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from PIL import Image
from pyproj import Transformer

from planner.installation import environment
from tests.factories import make_site


@pytest.fixture
def dam(db):
    return make_site()


def placing(client, site):
    return client.get(reverse("background-placing", args=[site.pk])).json()


def test_by_default_there_is_none_and_no_page_may_call_out(dam, admin_client):
    assert placing(admin_client, dam) == {}
    page = admin_client.post(reverse("background", args=[dam.pk]), {"kind": "tiles"})
    assert "DAMROUNDS_TILES" in page.text
    assert "http" not in page["Content-Security-Policy"]


def test_an_uploaded_plan_is_fitted_to_two_junctions(dam, admin_client):
    url, content = reverse("background", args=[dam.pk]), io.BytesIO()
    assert (
        "picture" in admin_client.post(url, {"picture": SimpleUploadedFile("a.png", b"<svg>")}).context["form"].errors
    )
    Image.new("RGB", (400, 200), "white").save(content, "PNG")
    admin_client.post(url, {"picture": SimpleUploadedFile("plan.png", content.getvalue())})
    assert placing(admin_client, dam) == {}

    one, other = dam.junctions.all()[:2]
    for junction, y in (one, 0), (other, 100):
        dam.junctions.filter(pk=junction.pk).update(x=0, y=y)
    marks = {"junction1": one.pk, "across1": 25, "down1": 50, "junction2": other.pk, "across2": 75, "down2": 50}
    admin_client.post(url, marks | {"kind": "picture"})
    placed = placing(admin_client, dam)
    assert placed["corners"] == [[-50, -50], [-50, 150], [50, -50]]  # the picture's right is north
    assert Image.open(io.BytesIO(admin_client.get(placed["picture"]).content)).size == (400, 200)


def test_tiles_lie_where_the_sites_grid_says(dam, admin_client, settings):
    settings.MAP_TILES, dam.crs = "https://maps.example/{z}/{x}/{y}.png", "EPSG:31982"
    dam.save()
    dam.junctions.update(x=450_000, y=7_200_000)
    admin_client.post(reverse("background", args=[dam.pk]), {"kind": "tiles"})
    east, north = Transformer.from_crs(31982, 3857, always_xy=True).transform(450_000, 7_200_000)
    middle = [terms[0] for terms in placing(admin_client, dam)["terms"]]
    assert middle == pytest.approx([0.5 + east / 40_075_016.686, 0.5 - north / 40_075_016.686], abs=1e-9)


@pytest.mark.parametrize(
    "address", ["maps.example/{z}/{x}/{y}", "https://maps.example/{z}/{x}", "https://a; b/{z}{x}{y}"]
)
def test_a_faulty_tile_address_is_refused(monkeypatch, address):
    monkeypatch.setenv("DAMROUNDS_TILES", address)
    with pytest.raises(ImproperlyConfigured, match="DAMROUNDS_TILES"):
        environment.map_tiles()
