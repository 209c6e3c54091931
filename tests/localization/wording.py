"""What a page says, and what of it is not Persian."""

import html
import json
import re
from html.parser import HTMLParser

# Abbreviations, symbols of statistics, file formats, and the button that leads back to English.
ALLOWED = "MTBF MTTR AICc AIC ARIMA AR MA ACF PACF MAPE MASE RMSE PHM MPHM SPHM SMPHM EPHM EMPHM"
ALLOWED += " p t ln a R F H Y z exp API JSON CSV xlsx xls ods zip IR English"
# A script rewrites the “#1” of a form's new line.
_CODES = re.compile(
    r"\b[A-Z]{1,2}-[0-9]+|MIL-HDBK-189|M/M/[1c](?:/N)*|^#[0-9]$|UTF-[0-9]+|Windows-[0-9]+|UTC|Asia/Tehran"
)
_LATIN = re.compile("[A-Za-z]+|[0-9]+|%")
_UNREAD = ("script", "style", "code", "pre", "template")


def latin_in(text, codes=()):
    text = _CODES.sub("", text)
    for code in sorted(codes, key=len, reverse=True):
        text = text.replace(code, "")
    return set(_LATIN.findall(text)) - set(ALLOWED.split())


def _unfolded(chart):
    return json.dumps(json.loads(chart), ensure_ascii=False, indent=0)


class Wording(HTMLParser):
    """The texts of a page, with those of its boxes and charts, and its links."""

    def __init__(self, page):
        super().__init__()
        self.texts, self.links, self._inside = [], [], ""
        self.feed(page)

    def handle_starttag(self, tag, attributes):
        given = dict(attributes)
        if tag in _UNREAD or given.get("name") == "time_zone":
            self._inside = "json" if given.get("type") == "application/json" else tag
        if tag == "a" and given.get("href"):
            self.links.append(given["href"])
        shown = ["title", "aria-label", "placeholder"]
        shown += ["alt"] * (given.get("alt") not in ("True", "False", "None"))  # A script renames these icons.
        shown += ["value"] * (tag == "input" and given.get("type") not in ("hidden", "checkbox", "radio"))
        self.texts += filter(None, map(given.get, shown))

    def handle_endtag(self, tag):
        if tag == self._inside or tag == "script":
            self._inside = ""

    def handle_data(self, data):
        if self._inside == "json":
            self.texts += re.findall("\u2068(.*)\u2069", html.unescape(_unfolded(data)))
        elif not self._inside:
            self.texts.append(data)
