"""What a new installation needs before anyone can use it."""

import logging
import secrets
from datetime import timedelta

from django.contrib.auth.models import User
from django.db import IntegrityError, transaction

from planner.demo import load_demo
from planner.jobs import queue_job
from planner.models import Job
from planner.planning import PlanningError, PlanRequest, plan_for
from planner.schedule import monday_of

logger = logging.getLogger(__name__)

FIRST_USER = "admin"
DEMO_SECONDS = 10


def first_password() -> str | None:
    """A random password for the first account, if there is no account yet. It is never stored in the clear."""
    if User.objects.exists():
        return None
    password = secrets.token_urlsafe(12)
    try:
        with transaction.atomic():
            User.objects.create_superuser(FIRST_USER, password=password)
    except IntegrityError:  # another server started at the same moment
        return None
    return password


def plan_demo() -> None:
    """Load the demo dam, and have this week and the next planned unless they are, or soon will be."""
    site = load_demo()
    monday = monday_of(site.today() + timedelta(days=2))  # at the weekend, the coming week
    if plan_for(site, monday) or site.jobs.filter(state__in=Job.ACTIVE).exists():
        return
    try:
        queue_job(site, PlanRequest(start=monday, weeks=2, seconds=DEMO_SECONDS, publish=True), None)
    except PlanningError as error:
        logger.warning("The demo dam cannot be planned as it stands: %s", error)
