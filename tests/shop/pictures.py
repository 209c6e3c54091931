from io import BytesIO

from django.core.files.uploadedfile import SimpleUploadedFile
from PIL import ExifTags, Image


def picture(size=(2000, 1000), kind="JPEG", mode="RGB", **options):
    file = BytesIO()
    Image.new(mode, size).save(file, kind, **options)
    return file.getvalue()


def from_a_phone():
    """Taken upright, so stored on its side, and with where it was taken."""
    exif = Image.Exif()
    exif[ExifTags.Base.Orientation] = 6
    exif[ExifTags.Base.GPSInfo] = {ExifTags.GPS.GPSLatitude: (31.0, 19.0, 0.0), ExifTags.GPS.GPSMapDatum: "whereabouts"}
    return picture(exif=exif, comment="whereabouts", xmp=b"whereabouts")


def upload(content=None):
    return SimpleUploadedFile("photo.jpg", picture((40, 30)) if content is None else content)
