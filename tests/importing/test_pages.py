import json

import pytest
from django.contrib.auth.models import User
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from django.utils import timezone

from planner.access import Role, grant
from planner.importing import limits
from planner.importing.pending import KEPT_FOR
from planner.models.uploads import PendingFile
from tests.importing.helpers import load, sources

GAUGE = {"devices.csv": "name,count\ngauge,4\n"}


def sign_in(client, site, name, role=Role.PLANNER):
    user = User.objects.create_user(name)
    grant(user, site, role)
    client.force_login(user, backend="django.contrib.auth.backends.ModelBackend")


@pytest.fixture
def post(client, site):
    sign_in(client, site, "planner")

    def send(files=None, **data):
        uploads = [SimpleUploadedFile(source.name, source.content) for source in sources(files or {})]
        return client.post(reverse("import", args=[site.pk]), {"files": uploads, **data}, follow=True)

    return send


def test_nothing_is_saved_before_the_preview_is_confirmed(post, site):
    fingerprint = post(GAUGE).context["report"].fingerprint
    assert site.devices.count() == 2
    assert "Devices: 1 added" in post(confirm=fingerprint).text
    assert (site.devices.count(), PendingFile.objects.count()) == (3, 0)
    assert "no longer waiting" in post(confirm=fingerprint).text


def test_a_choice_made_after_the_preview_is_previewed_first(post, site):
    fingerprint = post({"instruments.csv": "tag,priority\nPZ-1,1\n"}).context["report"].fingerprint
    assert "Import and delete 2 records" in post(confirm=fingerprint, delete_missing="on").text
    assert site.instruments.count() == 3


def test_a_corrected_column_lasts_until_the_file_no_longer_has_it(post):
    assert not post({"devices.csv": "What,count\ngauge,x\n"}).context["report"].ok
    assert "is not a number" in post(column=json.dumps(["devices.csv", "What", "name"])).text
    assert post({"devices.csv": "What,count\ngauge,4\n"}).context["report"].ok
    assert post(GAUGE).context["report"].ok


def test_users_text_stays_text(post):
    page = post({"<i>.csv": "tag,type,gallery,<u>\n<b>1,weir,Crest,<s>\n2,<em>,Crest,\n"}).text
    assert "&lt;b&gt;1" in page
    assert not any(f"<{tag}>" in page for tag in ("i", "u", "b", "s", "em"))


def test_files_can_be_removed_and_do_not_wait_for_ever(post):
    post(GAUGE | {"readers.csv": "name\nReader 9\n"})
    assert [name for name, _size in post(remove="devices.csv").context["files"]] == ["readers.csv"]
    assert post(discard="1").context["files"] == []
    post(GAUGE)
    PendingFile.objects.update(uploaded_at=timezone.now() - KEPT_FOR)
    assert post().context["files"] == []


def test_bad_choices_and_large_files_are_refused_without_losing_the_upload(post, monkeypatch):
    post(GAUGE)
    assert post(snap_m="-1", column="[", table="[1]").context["form"].errors.keys() == {"snap_m"}
    monkeypatch.setattr(limits, "FILE_BYTES", 100)
    page = post({"readers.csv": "x" * 200})
    assert "readers.csv is larger than" in page.text
    assert page.context["report"].ok


def test_a_colleague_does_not_see_my_files_and_a_viewer_cannot_import(post, client, site):
    post(GAUGE)
    sign_in(client, site, "colleague")
    assert post().context["files"] == []
    sign_in(client, site, "viewer", Role.VIEWER)
    assert post(GAUGE).status_code == 403


def test_the_workbooks_download(post, client, site):
    url = reverse("import-template", args=[site.pk])
    assert 'filename="site-template.xlsx"' in client.get(url)["Content-Disposition"]
    report = load(site, {"site.xlsx": client.get(url, {"data": 1}).getvalue()})
    assert (report.saved, report.changes_anything) == (True, False)
