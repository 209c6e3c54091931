"""The `--language` option, for every command that takes it."""

from argparse import ArgumentParser
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.conf import settings
from django.utils import translation
from django.utils.translation import gettext as _

from maintenance.localization.display import latin_digits


def add_language_argument(parser: ArgumentParser, meaning: str = "") -> None:
    parser.add_argument(
        "--language",
        choices=[code for code, _name in settings.LANGUAGES],
        help=meaning or _("The language of the report (default: the installation's)."),
    )


@contextmanager
def chosen_language(options: dict[str, Any]) -> Iterator[None]:
    """With `--json`, whatever is said in that language has Latin digits."""
    with translation.override(options["language"] or translation.get_language()), latin_digits(options["json"]):
        yield
