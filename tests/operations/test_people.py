"""Two people at once, and a server that dies under one of them, through real servers."""

import signal
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
import requests
from django.db import connection

from planner.importing import site_workbook
from planner.models import Instrument, Job, Junction, Plan, Site
from tests.factories import MONDAY, make_plan, make_site
from tests.installation import wait_for
from tests.operations.steps import ended
from tests.visitor import first_visitor


def at_once(*actions):
    """Each action's result."""
    ready = threading.Barrier(len(actions))

    def act(action):
        ready.wait()
        return action()

    with ThreadPoolExecutor(len(actions)) as pool:
        return list(pool.map(act, actions))


def test_two_people_plan_publish_and_edit_at_once(installation):
    site = make_site()
    server, address = installation.serve()
    people = [first_visitor(server, address) for _ in range(2)]
    api = f"/api/v1/sites/{site.pk}"

    def both(method, urls, bodies=(None, None), **options):
        calls = zip(people, urls, bodies, strict=True)
        answers = at_once(*(lambda c=c: c[0].request(method, api + c[1], json=c[2], **options) for c in calls))
        return [answer.status_code for answer in answers]

    assert both("POST", ["/jobs/"] * 2, [{"start": str(MONDAY), "seconds": 1, "publish": True}] * 2) == [202, 202]
    assert sorted(ended(job).plan.number for job in Job.objects.all()) == [1, 2]
    assert site.publications.count() == 1

    for _ in range(5):
        plans = [make_plan(site, weeks=4) for _ in people]
        assert both("POST", [f"/plans/{plan.pk}/publish/" for plan in plans]) == [200, 200]
        assert [week.plan for week in site.publications.all()] in ([plans[0]] * 4, [plans[1]] * 4)
    assert Plan.objects.count() == 12

    reader = site.readers.first()
    url = f"/readers/{reader.pk}/"
    for weights in ([10, 11], [12, 13], [14, 15]):
        version = {"If-Match": people[0].get(api + url).headers["ETag"]}
        codes = both("PATCH", [url] * 2, [{"carry_kg": weight} for weight in weights], headers=version)
        reader.refresh_from_db()
        assert sorted(codes) == [200, 412]
        assert reader.carry_kg == weights[codes.index(200)]
    server.stop()


class SqliteStall:
    """The first instrument makes the transaction spill to disk, where it shows, and then count without end."""

    def __init__(self):
        self.log = Path(f"{connection.settings_dict['NAME']}-wal")
        self.run("CREATE TABLE ballast (content)")
        self.run("""CREATE TRIGGER stall BEFORE INSERT ON planner_instrument BEGIN
            INSERT INTO ballast VALUES (zeroblob(30000000));
            SELECT count(*) FROM (WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT i FROM n);
        END""")
        self.run("PRAGMA wal_checkpoint(TRUNCATE)")

    def run(self, statement):
        with connection.cursor() as cursor:
            cursor.execute(statement)

    def reached(self):
        return self.log.stat().st_size > 20_000_000

    def end(self):
        self.run("DROP TRIGGER stall")
        self.run("DROP TABLE ballast")


class PostgresStall:
    """The first instrument waits for a lock on its table."""

    def __init__(self):
        self.cursor = connection.cursor()
        self.cursor.execute("BEGIN; LOCK planner_instrument IN SHARE MODE")

    def reached(self):
        self.cursor.execute("SELECT 1 FROM pg_locks WHERE NOT granted AND relation = 'planner_instrument'::regclass")
        return self.cursor.fetchone()

    def end(self):
        self.cursor.execute("ROLLBACK")


def test_a_server_killed_in_mid_import_keeps_none_of_it(installation):
    files = {"files": ("dam.xlsx", site_workbook(make_site()))}
    site = Site.objects.create(name="Empty")
    url = f"/api/v1/sites/{site.pk}/import/"
    server, address = installation.serve("--web-only")
    visitor = first_visitor(server, address)

    stall = SqliteStall() if connection.vendor == "sqlite" else PostgresStall()
    with ThreadPoolExecutor(1) as pool:
        upload = pool.submit(visitor.post, url, files=files)
        try:
            wait_for(lambda: stall.reached() or upload.done(), "the import to reach the instruments")
        finally:
            server.stop(signal.SIGKILL)
            stall.end()
    with pytest.raises(requests.ConnectionError):
        upload.result()

    _, visitor.address = installation.serve("--web-only")
    assert not Junction.objects.filter(site=site).exists()
    assert visitor.post(url, files=files).json()["saved"]
    assert Instrument.objects.filter(site=site).count() == 7
