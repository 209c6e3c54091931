"""Zip files: a quick look inside a workbook before it is opened, and a zipped folder of tables."""

import io
import re
import shutil
import zipfile
import zlib
from pathlib import Path, PureWindowsPath

from django.utils.translation import gettext as _

from maintenance.exchange.reading import limits
from maintenance.exchange.reading.errors import Unreadable, damaged, encrypted

_FILLED_FAR_CELL = re.compile(rb' r="([A-Z]{2,3})[0-9]+"[^>/]*>')
_ERROR_CELL = re.compile(rb' r="([A-Z]+[0-9]+)"[^>]* t="e"')
_CELL_ROW = re.compile(rb' r="[A-Z]+([0-9]{1,10})"')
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


def check_archive(data: bytes, source: str) -> list[str]:
    """Refuse a workbook that is too large, and return the addresses of some cells that hold a formula's error.

    Calamine holds a sheet as a full rectangle, so one stray cell in the far corner would exhaust the memory. It also
    gives an error such as #REF! as a blank.
    """
    errors: list[str] = []
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            limits.check_unpacked_size(source, sum(member.file_size for member in archive.infolist()))
            for name in archive.namelist():
                if name == "META-INF/manifest.xml" and b":encryption-data" in archive.read(name):
                    raise encrypted(source)
                rows, columns, found = _survey(archive, name)
                errors += found
                limits.check_extent(source, rows, columns)
    except Unreadable:
        raise
    except _BROKEN:
        raise damaged(source) from None
    return errors


def _survey(archive: zipfile.ZipFile, name: str) -> tuple[int, int, list[str]]:
    """The last filled row, the last column if past Z, and error cells. Reading on to the end tests the checksum."""
    rows, columns, tail = 0, 1, b""
    errors: list[bytes] = []
    with archive.open(name) as member:
        while block := member.read(4 * limits.MEGABYTE):
            if "worksheets/" not in name:
                continue
            block, tail = tail + block, block[-200:]
            for letters in set(_FILLED_FAR_CELL.findall(block)):
                columns = max(columns, sum((letter - 64) * 26**place for place, letter in enumerate(letters[::-1])))
            if not errors and b' t="e"' in block:
                errors = _ERROR_CELL.findall(block)
            last_cell_end = max(block.rfind(b"</c>"), block.rfind(b":c>"), 0)
            if match := _CELL_ROW.match(block, max(block.rfind(b' r="', 0, last_cell_end), 0)):
                rows = max(rows, int(match[1]))
    return rows, columns, [address.decode() for address in errors]
