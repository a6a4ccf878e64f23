import pytest

from planner.demo import load_demo
from planner.models import Calendar, Gallery, Instrument, Junction, Site
from planner.sitecheck import check_site
from tests.factories import make_site


@pytest.fixture
def site(db):
    return make_site()


def only(site, code, level="error"):
    [finding] = check_site(site)
    assert (finding.code, finding.level) == (code, level)
    return finding


def add_branch(site, *, link=None, tag="PZ-9"):
    """Gallery "Adit" from X to Y. `link` is the ends of a one-way gallery that joins it."""
    x, y = (Junction.objects.create(site=site, name=name) for name in "XY")
    adit = Gallery.objects.create(site=site, name="Adit", start=x, end=y, length_m=10)
    if link:
        start, end = (site.junctions.get(name=name) for name in link)
        Gallery.objects.create(site=site, name="Chute", start=start, end=end, length_m=5, one_way=True)
    if tag:
        Instrument.objects.create(site=site, tag=tag, type=site.instrument_types.get(name="piezometer"), gallery=adit)


def follow(site, **rule):
    calendar = Calendar.objects.create(site=site, name="odd", **rule)
    site.instrument_types.filter(name="piezometer").update(calendar=calendar)


def test_a_sound_site_has_no_finding(site):
    assert check_site(site) == []


def test_an_empty_site_lacks_everything(db):
    findings = check_site(Site.objects.create(name="New"))
    assert [(f.code, f.is_error) for f in findings] == [
        ("no-office", True),
        ("no-instruments", False),
        ("no-readers", False),
    ]


def test_no_office(site):
    site.junctions.update(office=False)
    assert only(site, "no-office").message == "There is no office. Mark the junction where rounds start and end."


def test_no_readers(site):
    site.readers.all().delete()
    only(site, "no-readers")


def test_no_active_instrument_is_only_a_warning(site):
    site.instruments.update(status="retired")
    only(site, "no-instruments", "warning")


def test_a_gallery_that_nothing_joins_is_named_with_its_instrument(site):
    add_branch(site)
    finding = only(site, "unreachable")
    assert finding.message == (
        "There is no way from the office to “Adit”. So instrument “PZ-9” cannot be read. "
        "No gallery joins this part to the rest: add the one that is missing."
    )
    assert list(map(str, finding.records)) == ["Adit", "PZ-9"]


def test_a_cut_off_gallery_with_no_instrument_is_a_warning(site):
    add_branch(site, tag=None)
    only(site, "unreachable", "warning")


@pytest.mark.parametrize(("link", "code", "way"), [("XA", "unreachable", "out"), ("AX", "no-way-back", "in")])
def test_the_one_way_gallery_at_fault_is_named(site, link, code, way):
    add_branch(site, link=link)
    finding = only(site, code)
    assert f"One-way gallery “Chute” leads only {way}: make it two-way" in finding.message
    assert list(map(str, finding.records)) == ["Chute", "Adit", "PZ-9"]


@pytest.mark.parametrize("single_departure", [False, True])
def test_a_one_way_ring_is_sound(site, single_departure):
    site.single_departure = single_departure
    site.galleries.filter(name__startswith="Crest").update(one_way=True)
    assert check_site(site) == []


def test_a_junction_that_no_gallery_meets(site):
    pit = Junction.objects.create(site=site, name="Pit")
    assert only(site, "loose-junction", "warning").records == (pit,)
    site.instruments.filter(tag="WE-2").update(junction=pit)
    assert "to “Pit”. So instrument “WE-2” cannot be read." in only(site, "unreachable").message


def test_a_gallery_with_no_length(site):
    site.junctions.filter(name="A").update(x=None, y=None)
    assert only(site, "no-length").message.startswith("Galleries “Crest 1” and “Crest 2” have no length.")


def test_a_chainage_past_the_end(site):
    site.instruments.filter(tag="PZ-1").update(chainage_m=100.04)
    site.instruments.filter(tag="PZ-2").update(chainage_m=170)
    assert only(site, "chainage", "warning").message.startswith(
        "Instrument “PZ-2” is at chainage 170 m, past the end of gallery “Drain 1”, which is 100 m long."
    )


def test_a_device_that_nobody_may_use(site):
    site.readers.update(all_devices=False)
    site.readers.first().devices.add(site.devices.get(name="dip meter"))
    assert only(site, "device-not-allowed").message == (
        "Nobody may use “coordinometer”, so instrument “PD-1” cannot be read. Let a reader use it."
    )


def test_a_device_that_nobody_can_carry(site):
    site.devices.filter(name="coordinometer").update(weight_kg=9)
    assert "weighs 9 kg, and nobody who may use it can carry more than 7 kg" in only(site, "device-too-heavy").message


def test_a_device_with_a_count_of_nought(site):
    site.devices.filter(name="coordinometer").update(count=0)
    only(site, "device-none")


def test_a_reading_longer_than_any_shift_gives_both_figures_and_a_remedy(site):
    site.instrument_types.filter(name="pendulum").update(reading_seconds=500 * 60)
    site.readers.filter(name="Reader 2").update(shift_hours=8)
    assert only(site, "reading-too-long").message == (
        "Reading instrument “PD-1” at “Crest 2” takes 500 minutes, plus 4.94 minutes on the way, "
        "but the longest usable shift is 480 minutes (Reader 2). "
        "Lengthen a shift, or correct the reading time of “pendulum”. "
        "If readers may turn back at the last instrument, set “walk end to end” to no."
    )


@pytest.mark.parametrize(("spare", "codes"), [(0, []), (-1, ["reading-too-long"])])
def test_the_walk_and_the_climb_count_towards_the_shift(site, spare, codes):
    site.readers.update(speed_m_s=1)
    site.instruments.exclude(tag="WE-2").delete()
    down_and_up = 2 * 50 + 30 * 4 + 30 * 8
    site.instrument_types.update(reading_seconds=7 * 3600 - down_and_up - spare)
    assert [finding.code for finding in check_site(site)] == codes


def test_readings_that_fit_a_shift_only_one_at_a_time_are_no_fault(site):
    site.instrument_types.filter(name="piezometer").update(reading_seconds=4 * 3600, sample_kg=2)
    site.readers.update(sample_capacity_kg=3)
    assert check_site(site) == []


def test_the_reserve_and_the_break_count_against_the_shift(site):
    site.instrument_types.filter(name="pendulum").update(reading_seconds=6 * 3600)
    site.reserve_percent, site.break_minutes = 10, 30
    message = only(site, "reading-too-long").message
    assert "the longest usable shift is 348 minutes" in message
    assert "A smaller reserve or break" in message


def test_a_gallery_is_walked_to_its_end_for_an_instrument_with_no_chainage(site):
    site.walk_through = False
    site.instruments.filter(tag="PZ-2").update(chainage_m=None)
    assert "“Drain 1” is walked end to end" in only(site, "no-turning-point", "warning").message


@pytest.mark.parametrize(
    ("tags", "seconds", "cause"),
    [
        (["PZ-1", "PD-1"], 150, "coordinometer and dip meter: 8 kg"),
        (["PZ-1", "PZ-4"], 4 * 3600, "480 minutes of reading"),
    ],
)
def test_a_named_round_that_no_one_reader_can_make(site, tags, seconds, cause):
    site.instruments.filter(tag__in=tags).update(round="Section 3")
    site.instrument_types.filter(name="piezometer").update(reading_seconds=seconds)
    assert cause in only(site, "named-round-too-large").message


def test_samples_that_nobody_can_take(site):
    site.instrument_types.filter(name="pendulum").update(sample_kg=4)
    site.readers.update(sample_capacity_kg=3)
    assert "weighs 4 kg, but no reader for them can take more than 3 kg" in only(site, "samples-too-heavy").message


@pytest.mark.parametrize("rule", [{"combinations": "Sat | Sun"}, {"at_least": "Sat Sun: 1"}])
def test_a_calendar_with_no_working_day(site, rule):
    follow(site, cycle_weeks=1, **rule)
    assert "work only Mon-Fri" in only(site, "calendar-no-working-day").message
    site.readers.filter(name="Reader 2").update(work_days="Tue-Sat")
    assert check_site(site) == []


@pytest.mark.parametrize(
    "rule", [{"combinations": "Mon Sat"}, {"at_least": "Mon-Fri: 2 | Sun: 1"}, {"readings": 4, "max_gap_days": 2}]
)
def test_a_calendar_that_the_working_days_meet_only_in_part(site, rule):
    follow(site, cycle_weeks=1, **rule)
    only(site, "calendar-not-met", "warning")


def test_queries_do_not_grow_with_the_site(site, django_assert_num_queries):
    for each in (site, load_demo()):
        with django_assert_num_queries(7):
            check_site(each)
