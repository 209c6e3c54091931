"""Compiles the translations into the wheel, so that no machine needs gettext."""

from pathlib import Path
from typing import Any

from babel.messages.mofile import write_mo
from babel.messages.pofile import read_po
from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class CompileTranslations(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        # What `pybabel compile` does, less the check that takes the "% r" of "80% range" for a placeholder.
        path = Path(self.root, "maintenance/localization/locale/fa/LC_MESSAGES/django.po")
        with path.open("rb") as source, path.with_suffix(".mo").open("wb") as compiled:
            write_mo(compiled, read_po(source, abort_invalid=True))
