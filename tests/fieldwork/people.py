from django.contrib.auth.models import User
from django.test import Client

from planner.access import grant


def member(site, role, reader=None):
    """A user with this role, whose own rounds are those of the reader named."""
    user = User.objects.create(username=f"{role} {User.objects.count()}")
    grant(user, site, role)
    site.readers.filter(name=reader).update(user=user)
    return user


def client_of(site, role, reader=None):
    client = Client()
    client.force_login(member(site, role, reader), backend="django.contrib.auth.backends.ModelBackend")
    return client
