import re

import pytest

from tests.access.conftest import site, team, visit  # noqa: F401


def menu(client, url):
    """The groups and the pages, with a star on the current ones."""
    rows = re.findall(r'(?s)<nav class="(?:masthead-groups|site-nav)".*?</nav>', client.get(url).text)
    links = (re.findall(r"<a ([^>]*)>([^<]*)</a>", row) for row in rows)
    return [[label + "*" * ("aria-current" in link) for link, label in row] for row in links]


@pytest.mark.parametrize(
    ("path", "group", "page"),
    [
        ("", "Today", "Week"),
        ("log/findings/", "Today", "Findings"),
        ("plan/", "Plans", "New plan"),
        ("plans/", "Plans", "Versions"),
        ("log/", "Reports", "Log"),
        ("plans/savings/", "Reports", "Savings"),
        ("data/changes/", "Set-up", "Site data"),
        ("labels/", "Set-up", "Site data"),
    ],
)
def test_a_page_is_current_in_its_group(site, visit, path, group, page):  # noqa: F811
    rows = menu(visit("planner"), f"/sites/{site.pk}/{path}")
    assert [label for row in rows for label in row if label.endswith("*")] == [f"{group}*", f"{page}*"]


def test_each_role_gets_only_its_own_pages(site, visit):  # noqa: F811
    assert menu(visit("viewer"), f"/sites/{site.pk}/plans/") == [
        ["Today", "Plans*", "Reports"],
        ["Versions*", "Absences and alerts", "How many readers"],
    ]
    assert menu(visit("reader"), f"/sites/{site.pk}/round/") == [["My round*", "Phone page"]]
