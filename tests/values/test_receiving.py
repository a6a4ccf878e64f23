import base64
import datetime as dt
import io
import uuid

import pytest
from PIL import Image

from planner.access import Role
from planner.fieldwork import findings
from tests.factories import MONDAY
from tests.fieldwork.people import client_of
from tests.values.conftest import enter, logged, picture


@pytest.fixture
def reader(site):
    return client_of(site, Role.READER, "Reader 1")


@pytest.fixture
def send(site, reader):
    def entries(*given):
        answer = reader.post(f"/sites/{site.pk}/field/sync/", {"entries": given}, "application/json")
        assert answer.json() == {"safe": [one["uid"] for one in given]}

    return entries


def entry(site, tag="PZ-1", **more):
    return {"uid": uuid.uuid4().hex, "tag": tag, "instrument": site.instruments.get(tag=tag).pk} | more


def test_sending_again_adds_nothing_even_after_a_planner_has_deleted_it(site, send):
    one, other = entry(site, value="11,0", reader="Reader 2"), entry(site, value="11,1")
    send(one, one, other)
    send(one)
    assert logged(site, "reader_name") == [("PZ-1", "done", value, "Reader 1") for value in ("11.0", "11.1")]
    site.marks.filter(value="11.0").delete()
    send(one)
    assert logged(site) == [("PZ-1", "done", "11.1")]


def test_a_round_read_a_day_late_has_its_true_date(site, send, clock):
    clock.now += dt.timedelta(days=1)
    send(entry(site, round=str(MONDAY)))
    assert logged(site, "date", "planned_for") == [("PZ-1", "done", "", clock.now.date(), MONDAY)]


@pytest.mark.parametrize("fault", [{"instrument": 10**6}, {"round": "soon"}, {"kind": "skipped"}, {"kind": 7}])
def test_what_the_log_cannot_take_is_kept_for_the_planner(site, send, fault):
    send(entry(site, value="11.25") | fault, entry(site, "PZ-2"))
    assert logged(site) == [("PZ-2", "done", "")]
    assert (kept := site.findings.get()).place == "PZ-1"
    assert "11.25" in kept.note


def test_a_reader_changes_only_their_own_entries(site, send):
    others = enter(site, "PZ-1", "11")
    send(entry(site, kind="undo", replaces=others.pk), entry(site, value="12", replaces=others.pk))
    assert logged(site) == [("PZ-1", "done", "11"), ("PZ-1", "done", "12")]


def test_a_photo_is_saved_anew_upright_and_without_what_it_carried(site, send):
    exif = Image.Exif()
    exif.update({0x0112: 6, 0x010E: "secret place"})
    send(entry(site, kind="finding", photo=base64.b64encode(picture(exif=exif) + b"<script>").decode()))
    answer = client_of(site, Role.VIEWER).get(f"/sites/{site.pk}/log/findings/{site.findings.get().pk}/photo/")
    assert (answer["Content-Type"], Image.open(io.BytesIO(answer.content)).size) == ("image/jpeg", (1200, 1600))
    assert b"secret" not in answer.content
    assert b"<script>" not in answer.content


@pytest.mark.parametrize(
    ("photo", "why"),
    [
        (lambda: b"<svg/>", "not a JPEG"),
        (lambda: picture()[:900], "damaged"),
        (lambda: bytes(findings.PHOTO_BYTES + 9), "at most 2.5 MB"),
        (lambda: picture((6000, 6000), "PNG"), "million pixels"),
    ],
)
def test_a_finding_outlives_a_bad_photo(site, send, photo, why):
    send(entry(site, kind="finding", note="Wet.", photo=base64.b64encode(photo()).decode()))
    finding = site.findings.get()
    assert (finding.has_photo, finding.note[:4], why in finding.note) == (False, "Wet.", True)


def test_marking_a_round_on_an_old_page_loses_no_value(site, send, reader):
    send(entry(site, value="11"))
    mark = {"date": MONDAY, "action": "skipped", "reason": "No access", "instrument": entry(site)["instrument"]}
    reader.post(f"/sites/{site.pk}/round/mark/", mark)
    assert logged(site) == [("PZ-1", "done", "11")]


def test_days_that_come_together_are_judged_by_each_other(site, send, clock):
    made = [clock.now.timestamp() - 86_400 * days for days in (3, 2, 1, 0)]
    send(*(entry(site, made=at, value=value) for at, value in zip(made, ["11.0", "11.1", "11.0", "15.0"], strict=True)))
    assert logged(site, "unusual") == [("PZ-1", "done", "15.0", "jump")]
