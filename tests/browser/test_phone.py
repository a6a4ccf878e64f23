"""A round with no signal, and each fault that might lose or double an entry."""

import datetime as dt
import io

import pytest
from django.contrib.sessions.models import Session
from PIL import Image
from playwright.sync_api import expect

from planner.views.phone import shell
from tests.access.team import PASSWORD, make_team
from tests.browser.phone import PLAIN_HOST, Phone
from tests.factories import MONDAY
from tests.installation import wait_for
from tests.schedule.handmade import handmade_plan
from tests.values.conftest import NINE, clock, logged, measuring_site, picture  # noqa: F401

HOUR = dt.timedelta(hours=1)
ROUND = [("PZ-3", "done", "15.0"), ("PZ-4", "done", "12.50"), ("WE-1", "skipped", "")]


@pytest.fixture
def site(live_server, transactional_db, playwright, clock):  # noqa: F811
    site = measuring_site()
    make_team(site)
    return site


@pytest.fixture
def new_phone(playwright, live_server, site, tmp_path):
    phones = []

    def make(time=NINE, **options):
        phones.append(Phone(playwright, tmp_path / str(len(phones)), live_server.url, site.pk, time, **options))
        return phones[-1]

    yield make
    for phone in phones:
        phone.close()
    assert [error for phone in phones for error in phone.errors] == []


@pytest.fixture
def phone(new_phone):
    phone = new_phone()
    phone.prepare("reader", PASSWORD)
    return phone


def walk_the_round(phone):
    """Two values, a skip and a photo, with no signal."""
    phone.signal.state = "off"
    phone.tap("Today")
    phone.tap("Start the round")
    phone.read("PZ-4", "12,50")
    phone.shows("WE-1")
    phone.tap("Skip")
    phone.tap("Gallery flooded")
    phone.tap("Save the skip")
    phone.shows("PZ-3")
    phone.tap("Note a finding")
    phone.page.get_by_label("Leak").check()
    phone.page.get_by_label("What you saw").fill("<b>Wet</b> joint")
    phone.page.get_by_label("Take a photo").set_input_files(
        {"name": "a.jpg", "mimeType": "image/jpeg", "buffer": picture()}
    )
    phone.tap("Save the finding")
    phone.read("PZ-3", "15.0")
    phone.says("4 waiting · no signal")


@pytest.fixture
def underground(phone, clock):  # noqa: F811
    """The round was made at ten, and the phone restarted. Now it is twelve."""
    phone.set_clock(NINE + HOUR)
    walk_the_round(phone)
    phone.time = clock.now = NINE + 3 * HOUR
    phone.restart()
    phone.says("4 waiting · no signal")
    return phone


def arrives_once(phone, site, others=()):
    phone.says("0 waiting: all sent")
    assert logged(site, "time") == sorted([*((*entry, dt.time(10)) for entry in ROUND), *others])
    finding = site.findings.get()
    assert (finding.kind, finding.note, finding.place) == ("leak", "<b>Wet</b> joint", "PZ-3, Drain 2")
    assert Image.open(io.BytesIO(finding.photo.content)).size == (1600, 1200)


def test_after_a_restart_the_round_goes_on_and_outlasts_a_failing_server_and_lost_answers(underground, site):
    phone = underground
    phone.tap("Today")
    phone.says("3 of 6 recorded")
    phone.tap("Map")
    expect(phone.page.locator(".map-stop")).to_have_count(4)
    phone.page.go_back()
    phone.tap("Go on with PZ-2")
    phone.says("Expected: 10 to 20")
    assert logged(site) == []

    phone.find_signal("failing")
    phone.says("4 waiting · server trouble")
    phone.find_signal("fading")
    phone.says("4 waiting · no signal")
    assert logged(site) == ROUND
    phone.find_signal()
    arrives_once(phone, site)
    assert site.marks.get(state="skipped").reason == "Gallery flooded"


def test_an_expired_login_loses_nothing(underground, site):
    Session.objects.all().delete()
    underground.find_signal()
    underground.tap("Log in to send them")
    assert logged(site) == []
    underground.log_in("reader", PASSWORD)
    arrives_once(underground, site)


def test_a_new_plan_that_gives_the_round_to_another_reader_loses_nothing(underground, site):
    handmade_plan(site, readers=("Reader 2", "Reader 1"))
    underground.find_signal()
    arrives_once(underground, site)
    expect(underground.page.get_by_role("link", name="Today")).to_contain_text("0/1")
    assert set(site.marks.filter(date=MONDAY).values_list("reader_name", flat=True)) == {"Reader 1"}


def test_a_second_phone_keeps_its_own_reading_of_the_same_instrument(underground, new_phone, site):
    second = new_phone(NINE + 3 * HOUR)
    second.prepare("reader", PASSWORD)
    second.tap("Today")
    second.tap("Start the round")
    second.read("PZ-4", "12.52")
    wait_for(lambda: logged(site), "the second phone's entry")
    underground.find_signal()
    arrives_once(underground, site, [("PZ-4", "done", "12.52", dt.time(12))])
    second.find_signal()
    second.tap("Back")
    second.says("3 of 6 recorded")


def test_a_clock_that_is_years_wrong_and_is_then_set_gives_the_true_time(new_phone, site, clock):  # noqa: F811
    wrong = NINE - dt.timedelta(days=2000, minutes=17)
    phone = new_phone(wrong)
    phone.prepare("reader", PASSWORD)
    phone.set_clock(wrong + HOUR)
    walk_the_round(phone)
    phone.time = clock.now = NINE + 3 * HOUR
    phone.restart()
    phone.find_signal()
    arrives_once(phone, site)


def test_a_new_release_of_the_page_takes_over_the_waiting_entries(underground, site, monkeypatch):
    phone, old, html = underground, underground.page.evaluate("caches.keys()"), shell._html
    monkeypatch.setattr(shell, "_html", lambda site: html(site).replace("</header>", "</header><p>New release</p>"))
    phone.signal.state = "failing"
    phone.page.reload()
    wait_for(lambda: (now := phone.page.evaluate("caches.keys()")) and old[0] not in now, "the new release")
    phone.signal.state = "off"
    phone.restart()
    phone.says("New release")
    phone.says("4 waiting")
    phone.find_signal()
    arrives_once(phone, site)


def test_logging_out_warns_and_then_clears_the_phone(phone, site):
    walk_the_round(phone)
    phone.signal.state = "fading"
    phone.page.goto(phone.home)
    with phone.page.expect_event("dialog") as asked:
        phone.page.once("dialog", lambda dialog: dialog.dismiss())
        phone.tap("Log out")
    assert "not been sent: 4" in asked.value.message
    phone.says("4 waiting")

    phone.signal.state = "failing"
    phone.page.on("dialog", lambda dialog: dialog.accept())
    with phone.page.expect_event("dialog", lambda dialog: "Nothing was deleted" in dialog.message):
        phone.tap("Log out")
    phone.signal.state = "on"
    phone.tap("Log out")
    expect(phone.page.get_by_label("Password")).to_be_visible()
    stored = "import('/static/js/field/store.js').then(async (s) => [await s.allEntries(), await s.kept('pack-%d')])"
    assert phone.page.evaluate(stored % site.pk) == [[], None]
    assert phone.page.evaluate("caches.keys()") == []


def test_on_plain_http_the_open_page_queues_and_says_what_it_cannot_do(new_phone, site, settings):
    settings.ALLOWED_HOSTS = [*settings.ALLOWED_HOSTS, PLAIN_HOST]
    phone = new_phone(host=PLAIN_HOST)
    phone.prepare("reader", PASSWORD, ready="Rounds fetched")
    phone.says("Without HTTPS it cannot be installed")
    walk_the_round(phone)
    phone.find_signal()
    phone.says("0 waiting: all sent")
    assert logged(site) == ROUND


def test_values_are_checked_on_the_spot_and_a_label_opens_any_instrument(phone, site):
    page = phone.page
    assert phone.context.new_cdp_session(page).send("Page.getInstallabilityErrors")["installabilityErrors"] == []
    phone.signal.state = "off"
    phone.tap("Today")
    phone.tap("Start the round")
    phone.says("Last: 12.50")
    expect(page.locator("#value-0")).to_have_attribute("inputmode", "decimal")
    assert min(one.bounding_box()["height"] for one in page.locator(".button:visible").all()) >= 48
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    phone.read("PZ-4", "12,5,0")
    phone.says("is not a number")
    phone.read("PZ-4", "15,20")
    phone.says("15.20 m is far from the recent values")
    phone.read("PZ-4", "12,52")
    phone.shows("WE-1")

    page.goto("about:blank")
    page.goto(f"{phone.home}#instrument/{site.instruments.get(tag='PD-1').pk}")
    phone.read("PD-1", "0,10", "-3")
    phone.says("-3 mm is outside the expected range (-2 to 2)")
    phone.tap("Keep the first value")
    phone.tap("Read off the plan")
    page.get_by_label("Tag or place").fill("pz1")
    phone.tap("PZ-1")
    phone.read("PZ-1", "11")
    phone.shows("WE-2")
    phone.tap("Previous")
    page.once("dialog", lambda dialog: dialog.accept())
    phone.tap("Undo")
    phone.says("5 waiting")
    phone.find_signal()
    phone.says("0 waiting: all sent")
    assert logged(site, "first_value", "unusual") == [
        ("PD-1", "done", "0.10|-3", "", "range"),
        ("PZ-4", "done", "12.52", "15.20", ""),
    ]
