import pytest
from django.contrib.auth.models import User
from django.urls import reverse

from planner.access import Role, grant, own_reader, role_of
from planner.accounts.tokens import issue_feed_link, issue_token
from planner.models.access import ApiToken, FeedLink
from tests.access.team import PASSWORD
from tests.factories import make_site


@pytest.fixture
def add(site, visit):
    return lambda **fields: visit("planner").post(reverse("people", args=[site.pk]), fields)


@pytest.fixture
def act(site, team, visit):
    def post(url_name, name, **fields):
        member = site.memberships.get(user=team[name])
        return visit("planner").post(reverse(url_name, args=[site.pk, member.pk]), fields)

    return post


def test_a_new_reader_gets_a_login_that_works(site, add, client):
    reader = site.readers.get(name="Reader 2")
    response = add(username="second", is_new="on", role="reader", reader=reader.pk)
    assert "no-store" in response["Cache-Control"]
    assert client.post("/login/", {"username": "second", "password": response.context["password"]}).status_code == 302
    user = User.objects.get(username="second")
    assert (role_of(user, site), own_reader(user, site), user.is_staff) == (Role.READER, reader, False)


def test_an_existing_login_keeps_its_password(site, team, add):
    assert add(username="Outsider", role="viewer").status_code == 302
    assert role_of(team["outsider"], site) == Role.VIEWER
    assert User.objects.get(username="outsider").check_password(PASSWORD)


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"username": "outsider", "is_new": "on", "role": "viewer"}, "This login exists"),
        ({"username": "outsidr", "role": "viewer"}, "no such login"),
        ({"username": "viewer", "role": "planner"}, "at this site already"),
        ({"username": "new", "is_new": "on", "role": "reader"}, "choose whose those are"),
        ({"username": "new", "is_new": "on", "role": "owner"}, "valid choice"),
        ({"username": "<b>", "is_new": "on", "role": "viewer"}, "valid username"),
    ],
)
def test_a_mistake_adds_nobody(site, add, fields, message):
    assert message in add(**fields).text
    assert (User.objects.count(), site.memberships.count()) == (4, 3)


def test_only_a_free_reader_of_this_site_can_be_linked(site, add):
    for reader in (site.readers.get(name="Reader 1"), make_site("Other dam").readers.first()):
        assert "valid choice" in add(username="new", is_new="on", role="reader", reader=reader.pk).text


def test_a_login_moves_to_another_reader(site, team, act):
    act("person", "reader", role="reader", reader=site.readers.get(name="Reader 2").pk)
    assert list(site.readers.values_list("user", flat=True)) == [None, team["reader"].pk]


def test_removal_ends_the_role_the_link_and_the_feeds(site, team, act):
    issue_feed_link(team["reader"], site, own_reader(team["reader"], site))
    act("person-remove", "reader")
    assert (role_of(team["reader"], site), own_reader(team["reader"], site)) == (None, None)
    assert not FeedLink.objects.exists()


def test_a_planner_cannot_step_down_by_their_own_hand(site, team, act):
    act("person", "planner", role="viewer")
    assert act("person-remove", "planner").status_code == 403
    assert role_of(team["planner"], site) == Role.PLANNER


def test_a_new_password_ends_the_old_ways_in(team, act, visit):
    session = visit("reader")
    issue_token(team["reader"], "phone")
    password = act("person-password", "reader").context["password"]
    assert User.objects.get(username="reader").check_password(password)
    assert session.get("/account/").status_code == 302
    assert not ApiToken.objects.exists()


def test_a_planner_cannot_set_a_password_that_opens_more_than_they_can(site, team, act):
    team["root"] = User.objects.create_superuser("root", password=PASSWORD)
    grant(team["root"], site, Role.VIEWER)
    grant(team["outsider"], site, Role.VIEWER)
    grant(team["viewer"], site, Role.PLANNER)
    for name in ("root", "outsider", "viewer", "planner"):
        assert act("person-password", name).status_code == 403
        assert User.objects.get(username=name).check_password(PASSWORD)


def test_another_sites_membership_is_out_of_reach(site, team, visit):
    theirs = team["outsider"].memberships.get()
    assert visit("planner").post(reverse("person-remove", args=[site.pk, theirs.pk])).status_code == 404
