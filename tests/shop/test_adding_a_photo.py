import struct
import zlib
from io import BytesIO
from uuid import uuid4

import pytest
from django.urls import reverse
from PIL import Image

from maintenance.accounts.models import Change, acting_as
from maintenance.exchange.undoing import undo
from maintenance.records import merging, writing
from maintenance.records.models import Event
from maintenance.shop.models import Photo
from tests.factories import make_event, make_machine
from tests.shop.pictures import from_a_phone, picture, upload


@pytest.fixture
def stop(machine):
    return make_event(machine, "2025-03-20 09:00")


def add(client, stop, content=None):
    return client.post(reverse("shop:add_photo", args=[stop.pk]), {"photo": upload(content)}, follow=True)


def claiming(width, height):
    """A small PNG file whose header says otherwise."""
    file, header = picture((1, 1), "PNG"), b"IHDR" + struct.pack(">II5B", width, height, 8, 2, 0, 0, 0)
    return file[:12] + header + struct.pack(">I", zlib.crc32(header)) + file[33:]


def test_a_photo_is_turned_upright_shrunk_and_stripped_of_its_place(clerk, stop):
    assert b"whereabouts" in from_a_phone()
    page = add(clerk, stop, from_a_phone())
    for route, size in (("shop:photo", (640, 1280)), ("shop:thumbnail", (120, 240))):
        url = reverse(route, args=[Photo.objects.get().pk])
        served = clerk.get(url)
        image = Image.open(BytesIO(served.content))
        assert (url in page.text, image.size, dict(image.getexif())) == (True, size, {})
        assert b"whereabouts" not in served.content
        assert served["Cache-Control"] == "private, no-cache"


@pytest.mark.parametrize(
    ("kind", "mode"), [("PNG", "RGBA"), ("PNG", "P"), ("PNG", "I;16"), ("PNG", "1"), ("WEBP", "RGB"), ("JPEG", "CMYK")]
)
def test_every_usual_picture_becomes_a_jpeg(clerk, stop, kind, mode):
    add(clerk, stop, picture((5200, 30), kind, mode))
    assert Image.open(BytesIO(Photo.objects.get().image)).format == "JPEG"


@pytest.mark.parametrize(
    ("content", "reason"),
    [
        (b"<svg onload='alert(1)'/>", "not a photo"),
        (picture()[:900], "not a photo"),
        (picture((5, 5), "TIFF"), "not a photo"),
        (claiming(6000, 6000), "too many pixels"),
        (claiming(10_000, 10_000), "too many pixels"),
        (claiming(60_000, 60_000), "too many pixels"),
        (claiming(1_000_000, 1), "too many pixels"),
    ],
    ids=range(7),
)
def test_anything_else_is_refused(clerk, stop, content, reason):
    assert reason in add(clerk, stop, content).text
    assert not Photo.objects.exists()


def test_a_viewer_sees_photos_and_changes_none(clerk, client_as, stop):
    add(clerk, stop)
    viewer, pk = client_as("viewer"), Photo.objects.get().pk
    assert viewer.get(reverse("shop:photo", args=[pk])).status_code == 200
    assert add(viewer, stop).status_code == viewer.post(reverse("shop:delete_photo", args=[pk])).status_code == 403
    assert "The photo is deleted" in clerk.post(reverse("shop:delete_photo", args=[pk]), follow=True).text
    assert not Photo.objects.exists()


def test_a_photo_moves_with_its_stop_and_is_deleted_with_it(clerk, machine, stop):
    add(clerk, stop)
    merging.merge(kept := make_machine("T-2"), [machine])
    assert Photo.objects.get().event.machine == kept
    clerk.post(reverse("admin:records_event_delete", args=[stop.pk]), {"post": "yes"})
    assert list(Change.objects.filter(table="shop.photo").values_list("action", flat=True)) == ["deleted", "created"]
    assert not Photo.objects.exists()


def test_undoing_an_import_keeps_a_stop_that_has_a_photo_since(clerk, company):
    with acting_as("importer", batch=(batch := uuid4())), writing.batch():
        machine = make_machine()
        stop, _other = make_event(machine, "2025-03-01"), make_event(machine, "2025-02-01", "2025-02-02")
    add(clerk, stop)
    undo(batch)
    assert Event.objects.get() == Photo.objects.get().event
