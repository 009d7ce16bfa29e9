"""The site's logo, for the head of its documents."""

import sys
from io import BytesIO
from pathlib import Path

from ccgd.words import Phrase, say

_LARGEST_PIXELS = 900, 320


def read_logo(path: Path | None) -> bytes | None:
    """As a small PNG. One that cannot be used costs a warning, never the document."""
    if path is None:
        return None
    from PIL import Image, ImageOps

    try:
        with Image.open(path, formats=("PNG", "JPEG", "GIF", "BMP", "WEBP")) as image:
            upright = ImageOps.exif_transpose(image).convert("RGBA")
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError) as error:
        cause = getattr(error, "strerror", None) or Phrase("checks.not_a_picture")
        print(say(Phrase("checks.logo_left_out", path=path, cause=cause)), file=sys.stderr)
        return None
    upright.thumbnail(_LARGEST_PIXELS)
    png = BytesIO()
    upright.save(png, "PNG")
    return png.getvalue()
