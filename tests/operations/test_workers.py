"""Nothing is lost when workers and messages fail."""

import re
import signal

import pytest

from planner.jobs import broker, leases, workers_alive
from planner.models import Instrument, Job, JobData, Plan, Reader
from planner.schedule import week_schedule
from tests.factories import MONDAY, make_site
from tests.installation import wait_for
from tests.operations.steps import assert_planned_once, ended, holder, pause, queue, saved_distance, stopped


@pytest.fixture
def one_search(settings):
    settings.JOB_FAN_OUT_SECONDS = 10_000


def resumed_distance(worker):
    return float(worker.says(r"from the saved plan of (\d+) m")[1])


def test_a_killed_workers_job_goes_on_from_its_saved_plan(installation, dam, one_search, short_lease):
    workers = installation.workers(2)
    job = queue(dam)
    before = saved_distance(job)
    victim = holder(job, workers)
    victim.stop(signal.SIGKILL)
    workers.remove(victim)

    resumed = resumed_distance(workers[0])
    job = stopped(job)

    assert_planned_once(job, installation)
    assert job.plan.distance <= resumed + 1 <= before + 2
    assert job.searches.get().crashes >= 1


def test_a_worker_paused_past_its_lease_writes_nothing_more(installation, dam, one_search, short_lease):
    workers = installation.workers(2)
    job = queue(dam)
    saved_distance(job)
    sleeper = holder(job, workers)
    pause(sleeper, job)
    workers.remove(sleeper)
    resumed_distance(workers[0])
    job = stopped(job)
    outcome = Job.objects.values().get(pk=job.pk)

    sleeper.send_signal(signal.SIGCONT)
    sleeper.says("no longer this worker's")

    assert Job.objects.values().get(pk=job.pk) == outcome
    assert_planned_once(job, installation)


def test_a_message_delivered_three_times_runs_once(installation):
    workers = installation.workers(2)
    job = queue(make_site(), seconds=2)
    search = job.searches.get()
    broker.wake([search.pk])
    job = ended(job)
    broker.wake([search.pk])
    ended(queue(make_site("Behind the last message"), seconds=1))

    assert_planned_once(job, installation)
    assert sum(worker.output.count(f"Job {job.pk}, search 1 starts") for worker in workers) == 1


def test_a_long_job_fans_out_and_the_best_plan_wins(installation, dam):
    workers = installation.workers(2)
    job = queue(dam)
    seeds = {worker.says(rf"Job {job.pk}, search (\d) starts")[1] for worker in workers}
    saved_distance(job)
    job = stopped(job)

    assert seeds == {"1", "2"}
    assert [search.status != "" for search in job.searches.all()] == [True, True]
    assert job.plan.distance + job.plan.penalty == pytest.approx(min(point["value"] for point in job.progress))
    assert_planned_once(job, installation)


def test_a_worker_that_is_shut_down_hands_its_job_back(installation, dam):
    (worker,) = installation.workers(1)
    job = queue(dam)
    before = saved_distance(job)

    assert worker.stop() == 0

    job.refresh_from_db()
    assert (job.state, job.searches.get().crashes, workers_alive()) == ("queued", 0, False)
    job = stopped(job)
    assert job.plan.distance <= before
    assert_planned_once(job, installation)


def test_a_job_that_crashes_every_time_ends_with_a_reason(installation):
    job = queue(make_site(), seconds=1)
    JobData.objects.update(prepared={"problem": "not a problem"})
    (worker,) = installation.workers(1)

    job = ended(job)
    after = ended(queue(make_site("Next in line"), seconds=1))

    assert (job.state, job.crashed, job.plan) == ("failed", True, None)
    assert "broke off 3 times" in job.reasons[0]
    assert len(re.findall(rf"Job {job.pk}, search 1 crashed", worker.output)) == leases.MAX_CRASHES
    assert_planned_once(after, installation)


def test_a_job_that_kills_every_worker_is_given_up_with_its_best_plan(installation, dam, one_search, short_lease):
    installation.start("sweep")
    workers = installation.workers(leases.MAX_CRASHES)
    job = queue(dam)
    saved_distance(job)
    while workers:
        victim = holder(job, workers)
        victim.stop(signal.SIGKILL)
        workers.remove(victim)

    job = ended(job)

    assert (job.state, job.crashed) == ("done", True)
    assert "broke off 3 times" in job.reasons[0]
    assert list(Plan.objects.all()) == [job.plan]
    wait_for(lambda: not workers_alive(), "the workers to be missed")


def test_the_site_is_edited_during_a_solve(installation, dam):
    installation.workers(1)
    job = queue(dam)
    saved_distance(job)
    tags = set(Instrument.objects.values_list("tag", flat=True))
    Instrument.objects.all().delete()
    Reader.objects.all().delete()

    job = stopped(job)

    assert_planned_once(job, installation)
    assert "changed while" in " ".join(job.reasons)
    assert job.plan.readings > 0
    assert any(tag in repr(week_schedule(job.plan, MONDAY)) for tag in tags)


def test_the_site_is_deleted_during_a_solve(installation, dam):
    (worker,) = installation.workers(1)
    saved_distance(queue(dam))
    dam.delete()
    worker.says("no longer this worker's")

    assert_planned_once(ended(queue(make_site(), seconds=1)), installation)
