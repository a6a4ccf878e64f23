"""Planning in the background. The database is the truth, and a Celery message only wakes a worker."""

from planner.jobs.queue import TooManyJobs, queue_job, run_now, stop_job
from planner.jobs.workers import workers_alive, workers_warming_up

__all__ = ["TooManyJobs", "queue_job", "run_now", "stop_job", "workers_alive", "workers_warming_up"]
