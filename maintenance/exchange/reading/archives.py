"""A zipped folder of tables."""

import shutil
import zipfile
import zlib
from pathlib import Path, PureWindowsPath

from django.utils.translation import gettext as _

from maintenance.exchange.reading import limits
from maintenance.exchange.reading.errors import Unreadable, damaged, encrypted

_BROKEN = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError)


def unpack(path: Path, folder: Path) -> None:
    """Put a zip file's members side by side in the folder, whatever paths they name."""
    try:
        limits.check_file_size(path.name, path.stat().st_size)
        with zipfile.ZipFile(path) as archive:
            limits.check_unpacked_size(path.name, sum(member.file_size for member in archive.infolist()))
            for member in archive.infolist():
                name = PureWindowsPath(member.filename).name
                if member.is_dir() or not name or name.startswith("."):
                    continue
                if member.flag_bits & 1:
                    raise encrypted(path.name)
                if (folder / name).exists():
                    raise Unreadable(_("%(file)s holds two files called %(name)s.") % {"file": path.name, "name": name})
                with archive.open(member) as packed, (folder / name).open("wb") as file:
                    shutil.copyfileobj(packed, file)
    except Unreadable:
        raise
    except _BROKEN:
        raise damaged(path.name) from None
