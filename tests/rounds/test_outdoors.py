"""A made-up dike, known only by its instruments' coordinates and perhaps its crest line."""

import pytest
from django.core.management import CommandError

from planner.sitecheck import check_site
from tests.importing.helpers import feature, geojson
from tests.rounds.conftest import Dam

READERS = "name,shift_hours\nReader 1,7\nReader 2,7"


@pytest.fixture
def dike(site, tmp_path):
    rows = (f"PZ-{n},piezometer,monthly,{1000 + 600 * n},{(-1) ** n * 40}" for n in range(30))
    (tmp_path / "register.csv").write_text("\n".join(["Tag,Type,Frequency,Easting,Northing", *rows]))
    (tmp_path / "crest.geojson").write_text(geojson(feature([[0, 0], [20_000, 0]], name="Crest")))
    return Dam(tmp_path, site)


def test_every_page_and_sheet_says_that_distances_are_straight_lines(dike, client, planner):
    assert "--assume driving_km_h" in dike.run("import", dike.folder / "register.csv", "--straight-lines")
    dike.load(readers=READERS, instruments="tag,calendar\nPZ-3,weekly")
    assert "straight lines" in dike.plan("--publish")
    assert dike.newest.readings >= 30
    for format in "pdf", "compact", "xlsx", "ics":
        assert "straight lines" in dike.text(format), format
    assert {row["basis"] for row in dike.rows()} == {"straight"}
    for name in "week", "plan-list", "site-check", "report":
        assert "straight lines" in client.get(dike.url(name)).text, name


def test_kilometres_of_crest_get_a_plan_or_the_setting_that_would_help(dike):
    files = dike.folder / "register.csv", dike.folder / "crest.geojson"
    with pytest.raises(CommandError, match="--snap"):
        dike.run("import", *files)
    dike.run("import", *files, "--snap", 50, "--office", "J1")
    dike.load(readers=READERS)
    assert "set the driving speed" in " ".join(finding.message for finding in check_site(dike.site))

    dike.load(galleries="name,kind\nCrest,road")
    dike.set(driving_km_h=25)
    dike.plan()
    assert dike.newest.readings >= 30
