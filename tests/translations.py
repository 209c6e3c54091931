import os
from pathlib import Path

from babel.messages.mofile import write_mo
from babel.messages.pofile import read_po

CHECKOUT = Path(__file__).resolve().parents[1]
CATALOGUE = CHECKOUT / "maintenance/localization/locale/fa/LC_MESSAGES/django.po"


def read(path):
    with path.open("rb") as file:
        return read_po(file, abort_invalid=True)


def compile_catalogue():
    """By way of another file, so that a parallel run never reads half of it."""
    catalogue, partial = read(CATALOGUE), CATALOGUE.with_suffix(f".{os.getpid()}.mo")
    with partial.open("wb") as file:
        write_mo(file, catalogue)
    partial.replace(CATALOGUE.with_suffix(".mo"))
