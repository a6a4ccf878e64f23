"""Leases, the sweeper and fan-out, with the clock moved by hand."""

from datetime import UTC, datetime

import pytest
from django.db import OperationalError

from planner.jobs import broker, leases, outcome, running, stop_job, sweeper, workers, workers_alive, workers_warming_up
from planner.models import Job, Plan, Search, Worker
from routing import Progress

LONG_AGO = datetime(2000, 1, 1, tzinfo=UTC)


@pytest.fixture
def woken(monkeypatch):
    ids = []
    monkeypatch.setattr(broker, "wake", ids.extend)
    return ids


def announce(*names):
    for name in names:
        workers.announce(name, ready=True)


def test_a_search_is_claimed_once(queue):
    search = queue().searches.get()
    assert leases.claim(search.pk)
    assert leases.claim(search.pk) is None
    assert leases.claim(search.pk + 1) is None


def test_only_a_lapsed_lease_is_taken_away_and_its_holder_is_shut_out(queue, woken):
    job = queue()
    old = leases.claim(job.searches.get().pk)
    sweeper.sweep()
    assert old.renew()

    Search.objects.update(lease_until=LONG_AGO)
    sweeper.sweep()
    assert (Job.objects.get().state, woken) == ("queued", [old.search_id])
    new = leases.claim(old.search_id)
    running.run(old)

    assert (old.renew(), new.renew()) == (False, True)
    assert not Plan.objects.exists()


def test_stopping_a_job_whose_worker_is_lost_needs_no_sweeper(queue):
    job = queue()
    leases.claim(job.searches.get().pk)
    Search.objects.update(lease_until=LONG_AGO)
    stop_job(job)
    assert job.state == "cancelled"


def test_a_search_resumes_from_the_saved_plan_with_the_time_left(queue, good, worse, answers, run_jobs):
    def crash(on_progress, **_):
        on_progress(Progress(seconds=20, plan=worse, bound=None))
        raise MemoryError

    def resume(seconds, start, **_):
        assert (seconds, start.routes) == (5, worse.routes)
        return good

    answers(crash, resume)
    job = queue(seconds=25)
    run_jobs()
    job.refresh_from_db()
    assert (job.state, job.crashed) == ("done", False)
    assert [point["distance"] for point in job.progress] == pytest.approx([worse.distance, good.distance])


@pytest.mark.django_db(transaction=True)
def test_a_database_outage_during_a_search_loses_nothing(queue, good, answers, run_jobs, monkeypatch):
    def fail(*_):
        raise OperationalError("the server closed the connection")

    def solve(on_progress, **_):
        with monkeypatch.context() as outage:
            outage.setattr(outcome, "record", fail)
            on_progress(Progress(seconds=1, plan=good, bound=None))
        return good

    answers(solve)
    job = queue()
    run_jobs()
    assert (Job.objects.get().state, job.searches.get().crashes) == ("done", 0)


def test_a_message_is_sent_again_only_for_a_free_worker(queue, woken):
    first, _ = queue(), queue()
    Search.objects.update(woken_at=LONG_AGO)
    sweeper.sweep()
    assert woken == []
    announce("a")
    sweeper.sweep()
    assert woken == [first.searches.get().pk]


def test_a_long_job_gets_a_search_for_each_free_worker(queue):
    announce("a", "b", "c", "d", leases.worker_name())
    workers.announce("compiling", ready=False)
    short = queue(seconds=5)
    leases.claim(short.searches.get().pk)
    queue(seconds=5)
    assert sorted(queue(seconds=60).searches.values_list("seed", flat=True)) == [1, 2, 3]
    assert queue(seconds=60).searches.count() == 1


@pytest.mark.parametrize("best_first", [True, False])
def test_the_best_plan_and_the_best_bound_win(queue, good, worse, answers, best_first):
    announce("a", "b")
    job = queue(seconds=60)
    first, second = (leases.claim(search.pk) for search in job.searches.all())
    plans = [good.model_copy(update={"bound": 1.0}), worse.model_copy(update={"bound": 2.0})]
    answers(*(plans if best_first else reversed(plans)))

    running.run(first)
    assert Job.objects.get().state == "running"
    running.run(second)

    assert (Plan.objects.get().distance, Plan.objects.get().bound) == (pytest.approx(good.distance), 2.0)


def test_a_proof_ends_the_other_searches(queue, good, answers):
    announce("a", "b")
    first, second = (leases.claim(search.pk) for search in queue(seconds=60).searches.all())
    answers(good.model_copy(update={"status": "optimal", "bound": good.distance + good.penalty}))
    running.run(first)
    assert (Job.objects.get().proven, second.renew()) == (True, False)


def test_a_search_that_found_no_worker_is_not_waited_for(queue, good, answers):
    announce("a", "b")
    answers(good)
    running.run_search(queue(seconds=60).searches.first().pk)
    assert Job.objects.get().state == "done"


def test_workers_are_alive_until_they_fall_silent(db, client):
    assert (workers_alive(), workers_warming_up()) == (False, False)
    workers.announce("a", ready=False)
    assert (workers_alive(), workers_warming_up()) == (True, True)
    announce("a")
    assert not workers_warming_up()
    assert client.get("/health").json() == {"status": "ok", "database": True, "broker": True, "workers": 1}
    Worker.objects.update(alive_until=LONG_AGO)
    assert (workers_alive(), client.get("/health").json()["status"]) == (False, "degraded")


def test_health_fails_without_the_database(db, client, monkeypatch):
    def fail():
        raise OperationalError

    monkeypatch.setattr(workers, "alive", fail)
    response = client.get("/health")
    assert (response.status_code, response.json()["database"]) == (503, False)
