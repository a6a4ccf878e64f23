"""How a job ends."""

import pytest

import routing
from planner.jobs import TooManyJobs, outcome, run_now, running, stop_job
from planner.jobs import queue as queue_module
from planner.models import Instrument, Job, JobData, Plan, Reader
from planner.planning import PlanningError, PlanRequest
from tests.factories import MONDAY


def finish(job, run_jobs):
    run_jobs()
    job.refresh_from_db()
    return job


def test_a_small_site_is_planned_proven_and_published(site):
    job = run_now(site, PlanRequest(start=MONDAY, seconds=120, publish=True))

    assert (job.state, job.proven, job.reasons) == ("done", True, [])
    assert job.plan.is_published
    assert job.plan.status == "optimal"
    assert job.bound == pytest.approx(job.plan.distance, abs=0.01)
    assert job.progress[-1]["distance"] == pytest.approx(job.plan.distance)
    assert not JobData.objects.exists()


def test_a_site_that_cannot_be_planned_makes_no_job(queue):
    Reader.objects.all().delete()
    with pytest.raises(PlanningError):
        queue()
    assert not Job.objects.exists()


@pytest.mark.parametrize(("status", "proven"), [("infeasible", True), ("unknown", False)])
def test_no_plan_keeps_the_reasons_and_tells_proof_from_lack_of_time(queue, answers, run_jobs, status, proven):
    answers(routing.Plan(status=status, reasons=("Why.",)))
    job = finish(queue(), run_jobs)
    assert (job.state, job.proven, job.crashed, job.reasons) == ("failed", proven, False, ["Why."])


def test_a_plan_that_breaks_a_rule_is_never_stored(queue, good, answers, run_jobs):
    answers(*[good.model_copy(update={"routes": good.routes[1:]})] * 3)
    job = finish(queue(), run_jobs)
    assert (job.state, job.crashed, job.progress) == ("failed", True, [])
    assert not Plan.objects.exists()


def test_a_failure_to_store_ends_the_job(queue, good, answers, run_jobs, monkeypatch):
    monkeypatch.setattr(outcome, "store_plan", lambda *_: 1 / 0)
    answers(good)
    job = finish(queue(), run_jobs)
    assert (job.state, job.crashed) == ("failed", True)
    assert "could not be stored" in job.reasons[0]


def test_stopping_a_waiting_job_cancels_it(queue, run_jobs):
    job = queue()
    stop_job(job)
    assert job.state == "cancelled"
    assert finish(job, run_jobs).started_at is None


def test_stopping_a_running_job_keeps_its_best_plan(queue, good, answers, run_jobs):
    job = queue()

    def solve(on_progress, should_stop, **_):
        assert not should_stop()
        stop_job(job)
        on_progress(routing.Progress(seconds=1, plan=good, bound=1.0))
        assert should_stop()
        return good

    answers(solve)
    finish(job, run_jobs)
    assert (job.state, job.crashed, job.proven, job.plan.bound) == ("done", False, False, 1.0)
    stop_job(job)
    assert job.state == "done"


def test_ctrl_c_in_the_plan_command_keeps_the_best_plan(site, good, answers):
    def solve(on_progress, **_):
        on_progress(routing.Progress(seconds=1, plan=good, bound=None))
        raise KeyboardInterrupt

    answers(solve)
    job = run_now(site, PlanRequest(start=MONDAY))
    assert (job.state, job.plan.distance) == ("done", pytest.approx(good.distance))


def test_a_plan_of_data_that_has_changed_is_kept_but_not_published(queue, good, answers, run_jobs):
    job = queue(publish=True)
    Instrument.objects.get(tag="PD-1").delete()
    answers(good)
    finish(job, run_jobs)
    assert job.state == "done"
    assert "changed while" in job.reasons[0]
    assert not job.plan.is_published


@pytest.mark.parametrize("limit", ["MAX_SITE_JOBS", "MAX_JOBS"])
def test_the_queue_has_a_limit(queue, monkeypatch, limit):
    monkeypatch.setattr(queue_module, limit, 2)
    first, _ = queue(), queue()
    with pytest.raises(TooManyJobs, match="has 2 plans under way"):
        queue()
    stop_job(first)
    assert queue().state == "queued"


@pytest.mark.parametrize("seconds", [0, -1, 3_601, float("nan"), float("inf")])
def test_solve_time_has_a_limit(queue, seconds):
    with pytest.raises(ValueError, match="seconds"):
        queue(seconds=seconds)


def test_a_search_is_offered_the_better_plan_that_another_worker_saves(
    queue, good, worse, answers, run_jobs, monkeypatch
):
    monkeypatch.setattr(running, "SAVE_EVERY_SECONDS", 0)
    job, offered = queue(), []

    def search(on_progress, offers, **_options):
        on_progress(routing.Progress(1, worse, None))
        offered.append(offers())
        JobData.objects.update(best=good.to_dict(), best_rank=[0, good.distance])
        on_progress(routing.Progress(2, worse, None))
        offered.extend([offers(), offers()])
        return worse

    answers(search)
    assert finish(job, run_jobs).plan.distance == pytest.approx(good.distance)
    assert offered == [None, good, None]
