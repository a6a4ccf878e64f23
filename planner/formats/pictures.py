"""Pictures from users. Each is decoded and saved anew, so that only its pixels are kept."""

from __future__ import annotations

import io
from contextlib import suppress

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

_FORMATS = ("JPEG", "PNG", "WEBP")


def saved_anew(content: bytes, side: int, most_pixels: int) -> tuple[bytes, tuple[int, int]]:
    """As a JPEG of at most `side` pixels either way, and its size. Raises ValidationError."""
    from PIL import Image, ImageOps  # few commands need it

    faults = OSError, ValueError, SyntaxError, Image.DecompressionBombError
    with suppress(*faults), Image.open(io.BytesIO(content), formats=_FORMATS) as image:
        if image.width * image.height > most_pixels:
            raise ValidationError(_("A picture may have at most %d million pixels.") % (most_pixels // 10**6))
        image.thumbnail((side, side))
        upright = ImageOps.exif_transpose(image).convert("RGBA")
        paper = Image.new("RGB", upright.size, "white")  # CAD programs export lines on nothing
        paper.paste(upright, mask=upright)
        paper.save(saved := io.BytesIO(), "JPEG", quality=82)
        return saved.getvalue(), paper.size
    raise ValidationError(_("That is not a JPEG, PNG or WebP picture, or it is damaged."))
