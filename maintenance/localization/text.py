"""Persian and Arabic letters and digits, made comparable."""

import re
import unicodedata

_DIGITS = str.maketrans("۰۱۲۳۴۵۶۷۸۹٠١٢٣٤٥٦٧٨٩", "0123456789" * 2)
_SIGNS = str.maketrans("٫٬٪", ".,%")
_LETTERS = str.maketrans("يىك", "ییک")
# Direction marks, the byte-order mark and the stretching stroke do not show, or mean nothing, in a code.
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069\ufeffـ"))
_NEEDLESS_SPACE = re.compile(r"(?<![0-9]) | (?![0-9])")


def ascii_digits(text: str) -> str:
    return text if text.isascii() else text.translate(_DIGITS)


def latin_signs(text: str) -> str:
    """Latin digits, with the decimal mark, the thousands separator and the percent sign that go with them."""
    return ascii_digits(text).translate(_SIGNS)


def persian_letters(text: str) -> str:
    """Replace the Arabic yeh and kaf, which older Windows keyboards and code pages give, with the Persian ones."""
    return text.translate(_LETTERS)


def tidy(text: str) -> str:
    """A code or name as it is stored: Persian letters, single spaces and nothing invisible."""
    if text.isascii():
        return " ".join(text.split())
    return " ".join(persian_letters(unicodedata.normalize("NFC", text)).translate(_INVISIBLE).split())


def fold(text: str) -> str:
    """The form in which two spellings of one code are equal: no case, ASCII digits, a half-space as a space."""
    if text.isascii():
        return " ".join(text.lower().split())
    return ascii_digits(tidy(unicodedata.normalize("NFKC", text).replace("\u200c", " "))).casefold()


def unspaced(text: str) -> str:
    """As `fold`, without spaces. One between two digits stays, because 1 12 and 11 2 are different numbers."""
    return _NEEDLESS_SPACE.sub("", fold(text))
