"""The OpenAPI schema is valid and true, and no request made from it crashes the API. All in this process."""

import os

import pytest
import schemathesis
from django.contrib.auth.models import User
from django.core.management import call_command
from django.core.signals import request_finished, request_started
from django.core.wsgi import get_wsgi_application
from django.db import close_old_connections, transaction
from hypothesis import HealthCheck, Phase, given, settings, strategies
from schemathesis import GenerationMode
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi.checks import response_schema_conformance, status_code_conformance

from planner.accounts.tokens import issue_token
from planner.api.tables import TABLES
from planner.models import Site
from tests.api.test_tables import new_records
from tests.factories import MONDAY, make_plan

EXAMPLES = int(os.environ.get("API_FUZZ_EXAMPLES", "5"))
CHECKS = [not_a_server_error, status_code_conformance, response_schema_conformance]


def test_the_schema_is_valid_and_has_no_warnings(tmp_path):
    call_command("spectacular", "--validate", "--fail-on-warn", "--file", tmp_path / "schema.yml")
    assert "/api/v1/sites/{site_id}/rounds/" in (tmp_path / "schema.yml").read_text(encoding="utf-8")


@pytest.fixture
def ids(api, site, monkeypatch):
    """A record of each kind."""
    monkeypatch.setattr(Site, "today", lambda site: MONDAY)
    valid = dict(new_records(site)) | {"jobs": {"start": str(MONDAY)}}
    ids = {table: api.post(f"{table}/", fields).json()["id"] for table, fields in valid.items()}
    ids["plans"] = make_plan(site, published=True).pk
    return ids


@pytest.fixture
def application(ids):
    """As Django's own test client does, keep the connection that holds the test's transaction."""
    for signal in (request_started, request_finished):
        signal.disconnect(close_old_connections)
    yield get_wsgi_application()
    for signal in (request_started, request_finished):
        signal.connect(close_old_connections)


def test_no_generated_request_crashes_or_departs_from_the_schema(application, ids, site):
    headers = {"Authorization": f"Bearer {issue_token(User.objects.create_superuser('root'), 'fuzz')}"}
    schema = schemathesis.openapi.from_wsgi("/api/schema/", application, headers=headers)
    operations, succeeded = [result.ok() for result in schema.get_all_operations()], set()
    references = {
        table: {
            name: value
            for name, value in fields.items()
            if TABLES[table].queryset.model._meta.get_field(name).is_relation
        }
        for table, fields in new_records(site)
    }

    def fuzz(operation):
        table = operation.tags[0]
        # With real ids, requests get past the first refusal.
        real = {"site_id": site.pk, "id": ids.get(table), "kind": "csv"}
        path = {name: value for name, value in real.items() if f"{{{name}}}" in operation.path}
        modes = [operation.as_strategy(mode, path_parameters=path, cookies={}) for mode in GenerationMode]

        @given(strategies.one_of(modes))
        @settings(max_examples=EXAMPLES, phases=[Phase.generate], suppress_health_check=list(HealthCheck))
        def run(case):
            if isinstance(case.body, dict):
                case.body |= {field: value for field, value in references.get(table, {}).items() if field in case.body}
            with transaction.atomic():
                response = case.call(headers=headers)
                transaction.set_rollback(True)
            case.validate_response(response, checks=CHECKS)
            succeeded.update([operation.label] if response.status_code < 300 else [])

        run()

    for operation in operations:
        fuzz(operation)
    assert len(operations) > 6 * len(TABLES)
    assert len(succeeded) > len(operations) / 2
