import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from planner.api.sitedata import ImportReportSerializer


def send(api, url="import/", *, files, **fields):
    uploads = [SimpleUploadedFile(name, content) for name, content in files.items()]
    return api.post(url, {"files": uploads, **fields}, format="multipart")


def test_an_import_is_previewed_then_saved(api, site):
    files = {"devices.csv": b"name;weight_kg\ngauge;12,5\n"}
    preview = send(api, files=files, dry_run="true").json()
    assert (preview["ok"], preview["saved"], preview["tables"][0]["added"]) == (True, False, 1)
    assert preview.keys() == ImportReportSerializer().fields.keys()
    assert site.devices.count() == 2
    assert send(api, files=files).json()["saved"]
    assert site.devices.get(name="gauge").weight_kg == 12.5


def test_one_bad_row_saves_nothing_and_is_named(api, site):
    response = send(api, files={"devices.csv": b"name,count\ngauge,1\ntape,-2\n"})
    assert response.status_code == 400
    assert "devices.csv, row 3" in response.json()["detail"]
    assert response.json()["report"]["errors"][0]["row"] == 3
    assert site.devices.count() == 2


def test_options_reach_the_import(api, site):
    send(api, files={"readers.csv": b"name\nReader 1\n"}, options='{"delete_missing": true}')
    assert [reader.name for reader in site.readers.all()] == ["Reader 1"]


@pytest.mark.parametrize("options", ['{"snap_m": NaN}', '{"snap_m": -1}', '{"snap_metres": 1}'])
def test_a_bad_option_is_named(api, options):
    response = send(api, files={"devices.csv": b"name\ngauge\n"}, options=options)
    assert response.status_code == 400
    assert response.json()["detail"].startswith("options: snap_m")


def test_no_file_and_too_many_are_refused(api):
    assert "files" in send(api, files={}).json()["messages"]
    response = send(api, files={f"{number}.csv": b"name" for number in range(51)})
    assert response.status_code == 400
    assert "more files" in response.json()["detail"]


def test_a_site_goes_out_and_into_a_new_one(api):
    workbook = api.get("exports/site/").content
    copy = api.post("../", {"name": "Copy"}).json()["id"]
    assert send(api, f"../{copy}/import/", files={"site.xlsx": workbook}).json()["saved"]
    assert api.get(f"../{copy}/instruments/").json()["count"] == 7
