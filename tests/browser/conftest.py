"""A real Chromium against `live_server`. These tests are skipped where none is on PATH."""

from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect, sync_playwright

import routing
from planner.jobs import workers
from planner.jobs.repeating import repeating
from planner.models import Job
from tests.browser.chromium import PATIENCE_MS, QUIET, chromium_path

ONLY_HERE = ["--no-proxy-server", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1"]


@pytest.fixture(scope="module")
def playwright():
    """For one module only, since Playwright's event loop must not outlive the browser tests."""
    if chromium_path() is None:
        pytest.skip("Chromium is not on PATH.")
    expect.set_options(timeout=PATIENCE_MS)
    with pytest.MonkeyPatch.context() as patch, sync_playwright() as playwright:
        # Django mistakes that loop for asynchronous code, and would refuse the tests' own queries.
        patch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "true")
        yield playwright


@pytest.fixture(scope="module")
def browser(playwright):
    chromium = playwright.chromium.launch(executable_path=chromium_path(), args=[*QUIET, *ONLY_HERE])
    yield chromium
    chromium.close()


@pytest.fixture
def page_errors():
    """What went wrong in the browser. A test that expects an error checks this list and clears it."""
    return []


@pytest.fixture
def page(live_server, transactional_db, browser, page_errors):
    """A page whose addresses are relative to the server. A console error or an outside request fails the test."""

    def watch(request):
        if request.url.startswith("http") and urlsplit(request.url).netloc != urlsplit(live_server.url).netloc:
            page_errors.append(f"Outside request: {request.url}")

    def note(message):
        if message.type == "error":
            page_errors.append(f"{message.text} ({message.location.get('url')})")

    context = browser.new_context(base_url=live_server.url, viewport={"width": 1366, "height": 900})
    context.set_default_timeout(PATIENCE_MS)
    context.on("request", watch)
    context.on("console", note)
    context.on("weberror", lambda error: page_errors.append(str(error.error)))
    yield context.new_page()
    context.close()
    assert page_errors == []


@pytest.fixture
def sign_in(page, client, live_server, settings):
    """`sign_in(user)` gives the page that user's session, without the login form."""

    def as_user(user):
        client.force_login(user, backend="django.contrib.auth.backends.ModelBackend")
        name = settings.SESSION_COOKIE_NAME
        page.context.add_cookies([{"name": name, "value": client.cookies[name].value, "url": live_server.url}])

    return as_user


@pytest.fixture
def worker(transactional_db, run_jobs):
    """A worker on a background thread, which takes jobs as they are queued."""
    routing.warm_up()
    workers.announce("test", ready=True)
    with repeating(lambda: workers.announce("test", ready=True), 2), repeating(run_jobs, 0.1):
        yield
        Job.objects.update(stop_requested=True)
