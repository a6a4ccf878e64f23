"""What the tests with real workers do again and again."""

import signal

from django.utils import timezone

from planner.jobs import leases, queue_job, stop_job
from planner.models import Job, Plan
from planner.planning import PlanRequest
from routing import check
from tests.factories import MONDAY
from tests.installation import wait_for

UNTIL_STOPPED = 3_600


def queue(site, seconds=UNTIL_STOPPED):
    return queue_job(site, PlanRequest(start=MONDAY, seconds=seconds), None)


def saved_distance(job):
    """Wait until the job has saved a plan, and return the distance of its best."""
    return wait_for(lambda: Job.objects.get(pk=job.pk).progress, "a saved plan")[-1]["distance"]


def holder(job, workers):
    """Wait until one of these workers holds a search of the job, and return it."""
    by_name = {leases.worker_name(worker.pid): worker for worker in workers}
    return by_name[wait_for(lambda: job.searches.filter(worker__in=by_name).first(), "a worker to claim").worker]


def pause(worker, job):
    """Freeze the worker between two transactions. Within one it would hold the database's lock, not just a lease."""
    with leases.locked(job.pk):
        job.searches.update(woken_at=timezone.now())  # locks the row that it renews
        worker.send_signal(signal.SIGSTOP)


def ended(job):
    return wait_for(lambda: Job.objects.exclude(state__in=Job.ACTIVE).filter(pk=job.pk).first(), "the job's end")


def stopped(job):
    stop_job(job)
    return ended(job)


def assert_planned_once(job, installation):
    """The job is done, its site has that one plan, and no process ended it a second time."""
    assert (job.state, job.crashed) == ("done", False), job.reasons
    assert list(Plan.objects.filter(site=job.site)) == [job.plan]
    assert check(job.plan.problem, job.plan.solution).ok
    assert sum(process.output.count(f"Job {job.pk} ended") for process in installation.processes) <= 1
