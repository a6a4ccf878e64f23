from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import pytest
from django.db import connection

from planner.planning import PlanningError, WhatIf, compare, plan_for, publish
from tests.factories import MONDAY, day, make_plan


def test_a_date_follows_the_published_plan_else_the_newest_and_never_a_what_if(site):
    assert plan_for(site, MONDAY) is None
    first, second = make_plan(site), make_plan(site, weeks=2)
    trial = make_plan(site, weeks=2, what_if=WhatIf(extra_readers=1))
    assert plan_for(site, day(7)) == second
    publish(first)
    assert (plan_for(site, day(7)), plan_for(site, day(8))) == (first, second)
    with pytest.raises(PlanningError, match="cannot be published"):
        publish(trial)


def test_publishing_replaces_only_the_weeks_that_the_plan_covers(site):
    long, short = make_plan(site, weeks=3, published=True), make_plan(site, day(8), published=True)
    assert [plan_for(site, day(number)) for number in (1, 8, 15)] == [long, short, long]


def test_plans_are_compared_on_their_common_dates(site):
    long, short = make_plan(site, weeks=3), make_plan(site, day(8))
    found = compare(long, short)
    assert (found.first, found.last, found.kept, found.changes) == (day(8), day(14), 9, ())
    assert found.before == found.after
    assert not compare(short, make_plan(site, day(15))).overlap


@pytest.mark.django_db(transaction=True)
@pytest.mark.parametrize("replacing", [None, set()], ids=["unguarded", "guarded"])
def test_two_people_who_publish_at_once_leave_one_plan(site, replacing):
    plans, together = [make_plan(site, weeks=3) for _ in range(2)], Barrier(2)

    def publisher(plan):
        together.wait()
        try:
            publish(plan, replacing=replacing)
        except PlanningError as error:
            return str(error)
        finally:
            connection.close()

    with ThreadPoolExecutor(2) as pool:
        refusals = list(filter(None, pool.map(publisher, plans)))
    assert len(refusals) == (0 if replacing is None else 1)
    assert sorted(plan.publications.count() for plan in plans) == [0, 3]
