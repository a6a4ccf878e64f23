import pytest
from django.contrib.auth.models import AnonymousUser, User
from django.core.exceptions import PermissionDenied
from django.db import IntegrityError

from planner.access import STAFF, Role, can_create_site, grant, own_reader, role_of, sites_for, visible_reader
from planner.models import Site
from planner.models.access import Membership


def test_a_role_holds_at_one_site_only(site, team):
    assert [role_of(user, site) for user in team.values()] == [Role.PLANNER, Role.VIEWER, Role.READER, None]
    assert list(sites_for(team["reader"])) == [site]
    assert not sites_for(team["reader"], *STAFF)
    assert site not in sites_for(team["outsider"])
    assert [can_create_site(user) for user in team.values()] == [True, False, False, True]


def test_a_superuser_plans_everywhere(site, team):
    root = User.objects.create_superuser("root")
    assert role_of(root, site) == Role.PLANNER
    assert list(sites_for(root, Role.PLANNER)) == list(Site.objects.all())


def test_anonymous_and_switched_off_users_have_nothing(site, team):
    team["planner"].is_active = False
    for user in (AnonymousUser(), team["planner"]):
        assert (role_of(user, site), own_reader(user, site), list(sites_for(user))) == (None, None, [])
        assert not can_create_site(user)


def test_a_new_role_replaces_the_old(site, team):
    grant(team["viewer"], site, Role.PLANNER)
    assert role_of(team["viewer"], site) == Role.PLANNER
    with pytest.raises(IntegrityError):
        Membership.objects.create(site=site, user=team["viewer"], role=Role.READER)


def test_a_reader_is_shown_their_own_rounds_or_none(site, team):
    assert visible_reader(team["viewer"], site) is None
    assert visible_reader(team["reader"], site) == "Reader 1"
    with pytest.raises(PermissionDenied, match="only your own"):
        visible_reader(team["reader"], site, "Reader 2")
    site.readers.update(user=None)
    with pytest.raises(PermissionDenied, match="not linked"):
        visible_reader(team["reader"], site)
