"""API tokens and calendar links: made once, shown once, stored as digests."""

import hashlib
import secrets
from datetime import date, timedelta
from typing import TypeVar

from django.contrib.auth.models import User
from django.utils import timezone

from planner.models import Reader, Site
from planner.models.access import ApiToken, FeedLink, Secret

_S = TypeVar("_S", bound=Secret)
_USE_NOTED_EVERY = timedelta(minutes=5)  # so that reading does not write on every request


def issue_token(user: User, name: str, *, read_only: bool = False, expires: date | None = None) -> str:
    key = f"dr_{secrets.token_urlsafe(32)}"
    ApiToken.objects.create(user=user, name=name, read_only=read_only, expires=expires, digest=_digest(key))
    return key


def issue_feed_link(user: User, site: Site, reader: Reader | None, expires: date | None = None) -> str:
    key = secrets.token_urlsafe(32)
    FeedLink.objects.create(user=user, site=site, reader=reader, expires=expires, digest=_digest(key))
    return key


def redeem(kind: type[_S], key: str) -> _S | None:
    """The token or link that this key opens, if it has not expired and its owner may still log in."""
    records = kind._default_manager
    secret = records.select_related("user").filter(digest=_digest(key), user__is_active=True).first()
    if secret and secret.has_expired:
        return None
    now = timezone.now()
    if secret and (secret.last_used is None or now - secret.last_used > _USE_NOTED_EVERY):
        records.filter(pk=secret.pk).update(last_used=now)
    return secret


def _digest(key: str) -> str:
    # A key has 256 random bits, so a slow or salted hash would add nothing.
    return hashlib.sha256(key.encode(errors="replace")).hexdigest()
