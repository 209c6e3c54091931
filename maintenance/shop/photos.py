"""An uploaded file made into a photo: drawn anew and small, so that nothing but its pixels is kept."""

from io import BytesIO
from threading import Lock
from typing import IO

from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import UploadedFile
from django.http import HttpRequest
from django.utils.translation import gettext as _
from PIL import Image, ImageOps

from maintenance.shop.models import Photo

MOST_MEGABYTES = 15
_SIDE, _THUMBNAIL_SIDE, _LONGEST_SIDE = 1280, 240, 20_000
# A JPEG can be decoded at an eighth of its size. The others fill memory with every pixel.
_MOST_PIXELS = {"JPEG": 70_000_000, "MPO": 70_000_000, "PNG": 25_000_000, "WEBP": 25_000_000}
_one_at_a_time = Lock()


def refuse_large(request: HttpRequest) -> None:
    length = request.headers.get("Content-Length", "")
    if length.isdecimal() and int(length) > MOST_MEGABYTES * 1_000_000:
        raise ValidationError(_("A photo may be at most %(size)s MB.") % {"size": MOST_MEGABYTES})


def photo_from(file: UploadedFile | IO[bytes]) -> Photo:
    """Not saved yet. Raises ValidationError."""
    absurd = ValidationError(_("This picture has too many pixels. Take it at a lower resolution."))
    try:
        with Image.open(file, formats=["JPEG", "PNG", "WEBP"]) as image:  # This reads the header alone.
            if max(image.size) > _LONGEST_SIDE or image.width * image.height > _MOST_PIXELS[str(image.format)]:
                raise absurd
            with _one_at_a_time:
                # Sixteen bits of grey would be cut off at white.
                small = image.point(lambda grey: grey / 256).convert("L") if image.mode == "I;16" else image
                small.thumbnail((_SIDE, _SIDE))
                upright = ImageOps.exif_transpose(small).convert("RGBA")
    except (Image.DecompressionBombError, Image.DecompressionBombWarning):
        raise absurd from None
    except (OSError, ValueError, SyntaxError, EOFError):
        raise ValidationError(_("This file is not a photo, or is damaged.")) from None
    pixels = Image.new("RGB", upright.size, "white")
    pixels.paste(upright, mask=upright)
    return Photo(image=_jpeg(pixels, _SIDE), thumbnail=_jpeg(pixels, _THUMBNAIL_SIDE))


def _jpeg(pixels: Image.Image, side: int) -> bytes:
    small, file = pixels.copy(), BytesIO()
    small.thumbnail((side, side))
    small.save(file, "JPEG", quality=75, optimize=True)
    return file.getvalue()
