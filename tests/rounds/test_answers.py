"""What if, how many readers, and savings."""

import re

import pytest
from django.core.management import CommandError
from django.urls import reverse

from planner.jobs import queue_job, stop_job
from planner.planning import PlanRequest, compare
from planner.studies import CrewAnswer, SavingsAnswer
from tests.benchmarks.made_up import write_dam
from tests.factories import MONDAY, day
from tests.rounds.conftest import Dam, instruments

TWO_TYPES = "name,reading_seconds,calendar\npiezometer,600,weekly\nweir,300,weekly"


@pytest.fixture
def made_up(site, tmp_path):
    dam = Dam(tmp_path, site)
    dam.run("import", write_dam(tmp_path / "tables", "small", 2))
    return dam


def busy(dam, readers=3, count=90, calendar=""):
    """A reader makes 9 readings a day, and so 45 a week."""
    dam.load(
        readers="\n".join(["name,speed_m_s,shift_hours", *(f"Reader {n + 1},1,2" for n in range(readers))]),
        instruments=instruments(*((f"PZ-{n}", "Adit", n, calendar) for n in range(count))),
    )
    return dam


def answer_of(dam, kind):
    return kind.model_validate(dam.site.jobs.first().answer)


def test_more_is_never_worse_and_less_never_better(made_up):
    made_up.plan()
    base = made_up.newest
    for flags, sign in [
        (["--extra-readers", 1], -1),
        (["--device", "dip meter=+1"], -1),
        (["--device", "coordinometer=-1"], 1),
        (["--without-reader", "Reader 3"], 1),
    ]:
        printed = made_up.plan(*flags)
        found = compare(base, made_up.newest)
        for name in "missed", "seconds", "length_m", "effort_m":
            assert sign * (getattr(found.after.measures, name) - getattr(found.before.measures, name)) >= 0
        assert ("No difference" in printed) == (found.before == found.after)


def test_a_reader_who_changes_nothing_is_called_no_difference(dam, planner):
    busy(dam, count=20).plan()
    assert "No difference" in dam.plan("--extra-readers", 1)
    page = planner.get(dam.url("plan-compare", dam.newest.pk))
    assert "No difference" in page.text
    assert [row.change for row in page.context["figures"]] == [""] * 9


def test_a_what_if_leads_with_readings_missed_then_hours_and_the_fullest_round(dam, planner, run_jobs):
    busy(dam, readers=2).plan()
    address = dam.url("plan-what-if", dam.newest.pk)
    assert planner.get(address).context["form"]["short_handed"].value()
    planner.post(address, {"change": f"fewer-reader:{dam.site.readers.last().pk}", "seconds": 10, "short_handed": "on"})
    run_jobs()
    page = planner.get(dam.url("plan-compare", dam.newest.pk))
    assert "45 more readings are missed." in page.text
    labels = [row.label for row in page.context["figures"]]
    assert labels[:4] == ["Readings missed", "Hours of work", "Fullest round, of its shift", "Walked"]


def test_a_what_if_shows_what_more_would_mend_where_the_site_has_no_full_plan(dam):
    assert "45 readings fewer are missed." in busy(dam, readers=1).plan("--extra-readers", 1)


def test_the_readers_table_runs_from_the_fewest_who_can_do_the_work(dam, planner, run_jobs):
    busy(dam)
    job = planner.post(dam.url("crew"), {"start": MONDAY, "seconds": 10}, follow=True)
    assert "An answer is being worked out" in planner.get(dam.url("crew")).text
    run_jobs()
    assert "Open the answer" in planner.get(job.request["PATH_INFO"]).text
    answer, page = answer_of(dam, CrewAnswer), planner.get(dam.url("crew")).text
    assert [(size.readers, size.measures.missed, size.missed_when_away) for size in answer.sizes] == [
        (2, 0, 45),
        (3, 0, 0),
        (4, 0, 0),
    ]
    assert [(size.measures.walked_m, round(size.share, 2)) for size in answer.sizes] == [
        (18_000, 1),
        (18_000, 0.67),
        (18_000, 0.5),
    ]
    assert "It takes 2 readers to make every reading. Fewer cannot: this is proven." in page
    assert "With 3 readers, nothing is missed when one is away." in page
    assert "The bottleneck is hours" in page
    assert not dam.site.plans.exists()


def test_the_bottleneck_may_be_a_day(dam):
    dam.load(calendars="name,cycle_weeks,combinations\nWednesdays,1,Wed")
    printed = busy(dam, readers=1, count=20, calendar="Wednesdays").run("crew", "--start", MONDAY)
    assert "It takes 3 readers" in printed
    assert "The bottleneck is Wednesday" in printed


def test_the_bottleneck_may_be_a_device(dam):
    dam.load(devices="name,count\ndip meter,1", instrument_types="name,device\npiezometer,dip meter")
    printed = busy(dam, count=60).run("crew", "--start", MONDAY)
    assert "No crew that was tried makes every reading: 15 are missed" in printed
    assert (
        "The bottleneck is the dip meter. With 2 readers, one more of it cuts the missed readings from 15 to 0."
        in printed
    )


@pytest.fixture
def logged(dam, set_today):
    """For two weeks, the adit's two instruments were read on two days."""
    dam.load(
        instrument_types=TWO_TYPES,
        instruments="tag,type,gallery,chainage_m\nPZ-1,piezometer,Adit,30\nWE-1,weir,Adit,90",
    )
    set_today(15)
    rows = (f"{tag},{day(number + week)},Reader 1" for week in (0, 7) for tag, number in (("PZ-1", 1), ("WE-1", 3)))
    dam.load(readings="\n".join(["tag,date,reader", *rows]))
    return dam


def test_savings_set_the_logged_rounds_beside_a_plan(logged, planner):
    printed = logged.run("savings", "--from", day(1), "--to", day(14))
    assert "Planning saves 3.60 km (50 %) and 1 h 00 min of work." in printed
    rows = [re.split(r"\s{2,}", line) for line in printed.splitlines()]
    assert ["Walked", "7.20 km", "3.60 km", "\u22123.60 km"] in rows
    assert ["Hours of work", "2 h 30 min", "1 h 30 min", "\u22121 h 00 min"] in rows
    assert ["Reader-days", "4", "2", "\u22122"] in rows
    assert "estimate" not in printed.lower()
    assert "Planning saves 3.60 km (50 %)" in planner.get(logged.url("savings")).text
    assert not logged.site.plans.exists()


def test_logged_rounds_turn_back_where_planned_ones_do(logged):
    logged.set(walk_through="no")
    logged.run("savings", "--from", day(1), "--to", day(14))
    answer = answer_of(logged, SavingsAnswer)
    assert (answer.before.walked_m, answer.planned.walked_m) == (2 * (260 + 380), 2 * 380)


def test_savings_keep_to_the_weeks_of_the_log_and_say_where_it_did_other_work(logged):
    logged.site.marks.filter(date=day(10)).delete()
    logged.site.marks.update(reader_name="")
    printed = logged.run("savings", "--from", day(-60), "--to", day(60))
    assert f"{day(1)} to {day(14)}" in printed
    assert "the log has 3 readings, and the plan makes 4" in printed
    assert "Readings logged with no reader: 3." in printed


def test_a_part_of_a_cycle_counts_by_its_working_days(logged):
    assert "by the share of its working days" in logged.run("savings", "--from", day(1), "--to", day(10))
    assert answer_of(logged, SavingsAnswer).planned.walked_m == pytest.approx(0.8 * 3600)


def test_with_no_log_the_baseline_is_a_named_estimate(logged, planner, run_jobs):
    planner.post(logged.url("savings"), {"first": day(29), "last": day(35), "seconds": 10})
    run_jobs()
    page = planner.get(logged.url("savings")).text
    assert "Estimate: Planning saves 1.80 km (50 %)" in page
    assert "One type at a time (estimate)" in page


def test_a_study_through_the_api_ends_with_its_answer(logged, planner, run_jobs):
    asked = {"start": str(MONDAY), "study": "savings", "from_date": str(day(1)), "to_date": str(day(7))}
    address = planner.post(reverse("api-job-list", args=[logged.site.pk]), asked, "application/json")["Location"]
    run_jobs()
    job = planner.get(address).json()
    assert (job["state"], job["plan"], job["answer"]["before"]["walked_m"]) == ("done", None, 3600)


def test_a_stopped_study_has_no_answer_and_is_no_failed_plan(logged, planner):
    stop_job(job := queue_job(logged.site, PlanRequest(start=MONDAY, study="crew"), None))
    assert (job.state, job.answer) == ("cancelled", None)
    assert "There is no answer" in planner.get(logged.url("job", job.pk)).text
    assert planner.get(logged.url("crew"), {"job": job.pk}).status_code == 404


@pytest.mark.parametrize(
    ("dates", "words"),
    [((day(9), day(1)), "in that order"), ((day(1), day(500)), "at most 371 days"), (("0001-01-01", day(1)), "--from")],
)
def test_bad_dates_exit_2(logged, dates, words):
    with pytest.raises(CommandError, match=words) as caught:
        logged.run("savings", "--from", dates[0], "--to", dates[1])
    assert caught.value.returncode == 2


def test_a_site_that_cannot_be_planned_has_no_savings(logged):
    logged.site.junctions.update(office=False)
    with pytest.raises(SystemExit, match="1"):
        logged.run("savings", "--from", day(1), "--to", day(7))
    assert "There is no office" in " ".join(logged.site.jobs.get().reasons)
