"""What a planner may do about the people of a site."""

from django.contrib.auth.models import User
from django.db import transaction
from django.utils.crypto import get_random_string

from planner.access import Role, grant, sites_for
from planner.models import Reader, Site
from planner.models.access import ApiToken, FeedLink, Membership

_UNMISTAKABLE = "abcdefghjkmnpqrstuvwxyz23456789"  # a first password is read aloud or typed on a phone


@transaction.atomic
def place_person(user: User, site: Site, role: Role, reader: Reader | None) -> None:
    """Set the user's role, and which reader's rounds are their own."""
    grant(user, site, role)
    Reader.objects.filter(site=site, user=user).update(user=None)
    if reader:
        Reader.objects.filter(site=site, pk=reader.pk).update(user=user)


@transaction.atomic
def remove_person(membership: Membership) -> None:
    """End someone's access to the site. Their login stays, and so does what they recorded."""
    Reader.objects.filter(site=membership.site, user=membership.user).update(user=None)
    FeedLink.objects.filter(site=membership.site, user=membership.user).delete()
    membership.delete()


def may_reset_password(planner: User, user: User) -> bool:
    """Whoever sets a password can use it, so it must open nothing that the planner could not open already."""
    if planner == user or user.is_superuser or user.is_staff:
        return False
    if planner.is_superuser:
        return True
    within_reach = {"site__in": sites_for(planner, Role.PLANNER), "role__in": [Role.VIEWER, Role.READER]}
    return not Membership.objects.filter(user=user).exclude(**within_reach).exists()


@transaction.atomic
def reset_password(user: User) -> str:
    """Give the user a random password and return it. Their sessions, tokens and calendar links end."""
    password = "-".join(get_random_string(4, _UNMISTAKABLE) for _ in range(4))
    user.set_password(password)
    user.save()
    ApiToken.objects.filter(user=user).delete()
    FeedLink.objects.filter(user=user).delete()
    return password
