import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.db import connection
from django.test import Client

from planner.admin.links import record_url
from tests.admin.helpers import opened


@pytest.mark.django_db(transaction=True)
def test_of_two_saves_at_the_same_moment_exactly_one_is_kept(client, planner, site):
    reader = site.readers.first()
    values, both_ready = opened(client, record_url(reader)), threading.Barrier(2)

    def save(hours):
        own = Client()
        own.cookies.update(client.cookies)
        both_ready.wait()
        try:
            return own.post(record_url(reader), values | {"shift_hours": hours}).status_code
        finally:
            connection.close()

    with ThreadPoolExecutor(2) as pool:
        outcome = dict(zip(pool.map(save, (4, 5)), (4, 5), strict=True))
    reader.refresh_from_db()
    assert outcome.keys() == {200, 302}
    assert (reader.shift_hours, site.changes.count()) == (outcome[302], 1)
