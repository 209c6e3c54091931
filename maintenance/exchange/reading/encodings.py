"""Which encoding a text file was saved in."""

import codecs
import re

from django.utils.translation import gettext as _

from maintenance.exchange.reading.errors import UnknownEncoding, Unreadable, damaged
from maintenance.exchange.reading.limits import MEGABYTE

PERSIAN = "cp1256"
WESTERN = "cp1252"
CODE_PAGE_NAMES = {PERSIAN: "Windows-1256", WESTERN: "Windows-1252"}

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1f]")
_HIGH_BYTE = re.compile(rb"[\x80-\xff]")
_HIGH_RUN = re.compile(rb"[\x80-\xff]{4,}")
_RARE_SIGNS = frozenset("‚ƒ„†‡ˆ‰‹•˜™›¡¢¤¥¦§¨©ª¬®¯±²³´µ¶·¸¹º¼½¾¿\ufffd")
# Two letters or more, or the one Persian letter of a code such as ت-12. The Western × and Ø also stand before digits.
_WORD = re.compile(
    rb"[A-Za-z\x81\x8d\x8e\x90\x98\xc0-\xff]{2,}|[\x81\x8d\x90\x98]|[\xc7-\xd6\xda-\xdf\xe1\xe3\xe4](?=-?[0-9])"
)
# In Windows-1256 these are French letters and Arabic vowel signs; in Cyrillic or Greek they are common letters.
_NOT_PERSIAN = bytes.fromhex("e0e2e7e8e9eaebeeeff1f2f3f4f5f6f9fafbfc")


def choose_encoding(data: bytes, source: str, stated: str | None) -> str:
    """A byte-order mark decides, then the stated encoding, then the bytes. The whole file decodes with the result."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    encoding = encoding or (_known(stated) if stated else _unmarked_utf16(data))
    start = data[:4096].decode(encoding or "latin-1", "replace").rstrip("\0")
    if data.startswith(b"%PDF") or len(_CONTROL.findall(start)) > max(1, len(start) / 50):
        raise damaged(source)
    if encoding is None:
        if _first_bad_line(data, "utf-8") is None:
            return "utf-8"
        encoding = _code_page(data, source)
    if line := _first_bad_line(data, encoding):
        raise UnknownEncoding(
            _("Line %(line)s of %(file)s is not valid %(encoding)s text. Save the file as UTF-8, or give its encoding.")
            % {"line": line, "file": source, "encoding": CODE_PAGE_NAMES.get(encoding, encoding.upper())}
        )
    return encoding


def _known(stated: str) -> str:
    try:
        b"\xff\xfeab".decode(stated, "replace")  # Also refuses codecs that are not for text, such as hex.
        return codecs.lookup(stated).name
    except (LookupError, ValueError):
        raise Unreadable(
            _("“%(name)s” is not a known encoding. Try utf-8, utf-16, windows-1256 or windows-1252.") % {"name": stated}
        ) from None


def _unmarked_utf16(data: bytes) -> str | None:
    """The upper byte of a Latin character is 0, and that of a Persian one is 6."""
    for encoding, upper in (("utf-16-le", data[1:4096:2]), ("utf-16-be", data[:4096:2])):
        if upper.count(0) + upper.count(6) > 0.7 * len(upper):
            return encoding
    return None


def _first_bad_line(data: bytes, encoding: str) -> int | None:
    decoder = codecs.getincrementaldecoder(encoding)()
    line = 1
    for start in range(0, len(data), MEGABYTE):
        try:
            line += decoder.decode(data[start : start + MEGABYTE], start + MEGABYTE >= len(data)).count("\n")
        except UnicodeDecodeError as error:
            return line + error.object[: error.start].decode(encoding, "replace").count("\n")
        except UnicodeError:
            return line
    return None


def _code_page(data: bytes, source: str) -> str:
    """Accented letters stand among ASCII ones, while a Persian word has none.

    Unlike a general detector's letter statistics, this holds for a file with a single such word.
    """
    first = _HIGH_BYTE.search(data)
    start = max(0, first.start() - 20) if first else 0
    sample = data[start : start + MEGABYTE]
    as_utf8 = sample.decode("utf-8", "replace")
    broken = as_utf8.count("\ufffd")
    if len(as_utf8) - len(as_utf8.encode("ascii", "ignore")) - broken >= broken:
        return "utf-8"  # UTF-8 with some bad bytes: a code page would garble all the rest.
    words = [word for word in _WORD.findall(sample) if not word.isascii()]
    foreign = [word for word in words if min(word) > 127]
    page = WESTERN if len(foreign) <= len(words) / 2 else PERSIAN
    letters = b"".join(foreign)
    if _is_garbled(sample, page) or (
        page == PERSIAN and len(letters.translate(None, _NOT_PERSIAN)) < 0.8 * len(letters)
    ):
        raise UnknownEncoding(
            _("The encoding of %(file)s could not be told. Save the file as UTF-8, or give its encoding.")
            % {"file": source}
        )
    return page


def _is_garbled(sample: bytes, page: str) -> bool:
    """Chinese, Japanese and Korean text, read a byte at a time, is a run of letters and rare signs."""
    runs = b"".join(_HIGH_RUN.findall(sample)).decode(page, "replace")
    return sum(letter in _RARE_SIGNS for letter in runs) > max(1, len(runs) / 8)
