"""The institution's logo, made fit for the report."""

import io
from pathlib import Path

from PIL import Image, ImageOps

from trialbridge.language import _
from trialbridge.problems import InputError

_LARGEST_PIXELS = (900, 300)


def logo_png(path: Path) -> bytes:
    """Redrawn as a small PNG, which also sheds whatever notes and colour profile the file carried."""
    try:
        with Image.open(path, formats=("PNG", "JPEG", "GIF", "BMP", "TIFF", "WEBP")) as original:
            image = (ImageOps.exif_transpose(original) or original).convert("RGBA")
    except (OSError, ValueError, Image.DecompressionBombError) as error:
        raise InputError(
            "logo_unreadable",
            _("The logo “{file}” is missing, or is not a picture that can be read.").format(file=path.name),
            _("Choose a PNG or JPEG file, or remove the logo."),
            "report.logo",
        ) from error
    image.thumbnail(_LARGEST_PIXELS)
    image.info.clear()
    content = io.BytesIO()
    image.save(content, "PNG")
    return content.getvalue()
