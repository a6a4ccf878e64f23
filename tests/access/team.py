"""One login for each role at a site, and one who plans only another site."""

from django.contrib.auth.models import User

from planner.access import Role
from planner.accounts.people import place_person
from planner.models import Site

PASSWORD = "spillway-apron-42"


def make_team(site):
    team = {name: User.objects.create_user(name, password=PASSWORD) for name in (*Role.values, "outsider")}
    for role in Role:
        place_person(team[role], site, role, site.readers.get(name="Reader 1") if role == Role.READER else None)
    place_person(team["outsider"], Site.objects.create(name="The outsider's dam"), Role.PLANNER, None)
    return team
