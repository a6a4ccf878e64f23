"""Noting and closing findings, and keeping their photos."""

from __future__ import annotations

import base64
from contextlib import suppress

from django.contrib.auth.models import User
from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from planner.formats.pictures import saved_anew
from planner.models import FieldFinding, Photo
from routing.words import figure

PHOTO_BYTES = 2_500_000
PHOTO_PIXELS = 30_000_000
PHOTO_SIDE = 1_600  # pixels, as it is kept


def fresh_jpeg(encoded: str) -> bytes:
    """A photo in base64, decoded and saved anew: only its pixels are kept. Raises ValidationError."""
    if len(encoded) * 3 // 4 > PHOTO_BYTES + 2:
        raise ValidationError(_("A photo may have at most %s MB.") % figure(PHOTO_BYTES / 1e6, ".1f"))
    content = b""
    with suppress(ValueError):
        content = base64.b64decode(encoded, validate=True)
    return saved_anew(content, PHOTO_SIDE, PHOTO_PIXELS)[0]


def note_finding(finding: FieldFinding, jpeg: bytes | None = None) -> FieldFinding:
    """`jpeg` comes from `fresh_jpeg`. An instrument gives its place. Raises ValidationError."""
    if instrument := finding.instrument:
        finding.gallery, finding.junction = instrument.gallery, instrument.junction
    where = finding.instrument, finding.gallery or finding.junction
    finding.place = ", ".join(str(part) for part in where if part) or finding.place
    finding.has_photo = jpeg is not None
    finding.full_clean()
    with transaction.atomic():
        finding.save()
        if jpeg is not None:
            Photo.objects.create(finding=finding, content=jpeg)
    return finding


def close_finding(finding: FieldFinding, user: User, note: str = "") -> None:
    finding.closed_on, finding.closed_by, finding.closing_note = finding.site.today(), user.get_username(), note
    finding.save(update_fields=["closed_on", "closed_by", "closing_note"])


def reopen_finding(finding: FieldFinding) -> None:
    finding.closed_on, finding.closed_by = None, ""
    finding.save(update_fields=["closed_on", "closed_by"])
