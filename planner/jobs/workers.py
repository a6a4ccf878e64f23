"""Which workers are alive."""

from django.db.models import QuerySet
from django.db.models.functions import Now

from planner.jobs import leases
from planner.models import Search, Worker


def workers_alive() -> bool:
    """Whether a queued job will be taken up. A worker that cannot reach the broker does not count."""
    return alive().exists()


def workers_warming_up() -> bool:
    """Whether jobs wait because the search is being compiled, which takes a minute at the very first start."""
    return set(alive().values_list("ready", flat=True)) == {False}


def alive() -> QuerySet[Worker]:
    return Worker.objects.filter(alive_until__gt=Now())


def free() -> QuerySet[Worker]:
    busy = Search.objects.filter(state=Search.State.RUNNING).values("worker")
    return alive().filter(ready=True).exclude(name__in=busy)


def announce(name: str, *, ready: bool) -> None:
    Worker.objects.update_or_create(name=name, defaults={"alive_until": leases.expiry(), "ready": ready})


def withdraw(name: str) -> None:
    Worker.objects.filter(name=name).delete()
