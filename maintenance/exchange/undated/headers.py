"""What a header says: which field it names, and in which unit."""

import re
from functools import lru_cache

from maintenance.exchange.undated.shapes import BETWEEN, FIELDS
from maintenance.exchange.vocabulary import header_rank, name_key
from maintenance.localization.text import fold

# Hours in one of each. A day or a kilometre is no fixed number of operating hours.
_UNITS = {
    r"(?:x ?)?(?:1[, ]?000|thousands?(?: of)?|هزار) ?(?:h|hrs?|hours|ساعت)?": 1000.0,
    r"h|hrs?|hours?|ساعت": 1.0,
    r"mins?|minutes?|دقیقه": 1 / 60,
    r"s|secs?|seconds?|ثانیه": 1 / 3600,
    r"d|days?|روز|weeks?|هفته|months?|ماه|years?|yrs?|سال|km|kilomet(?:er|re)s?|کیلومتر|mi|miles?|cycles?|ha|hectares?|"
    r"هکتار|distance|mileage|odometer": None,
}
_DAYS = ("d", "day", "days", "روز")
_WORD_START = re.compile(r"(?<=[a-z])(?=[A-Z])")
_ADDED_UP = re.compile(r"\bcum|\baccum|تجمعی|انباشته")
_TIME = r"hour|\bhrs?\b|time|tbf|ttf|\bage\b|\buse\b|days|ساعت|ساعات|کارکرد|زمان"
_PATTERNS = {
    "repair_hours": r"\bttr\b|(?:time|hours|duration).* repair|repair.* (?:time|hours|duration)|(?:زمان|مدت).* تعمیر",
    "hours": r"\btbf\b|between.* (?:fail|break|repair|stop)|since.* (?:fail|repair)|inter ?(?:arrival|failure)|"
    r"بین .*خرابی",
    "failures": r"(?:number|no|count) of.* (?:failures|breakdowns)|^failures (?:in|per|last)|^تعداد خرابی",
}
_YEARLY = re.compile(r"annual|yearly|(?:this|last|per|a|in the) (?:year|season)|سالانه|سالیانه|در سال|امسال")
_ALSO_CONDITIONS = "gap|gaps|interval|intervals|uptime"
_LATE = 10_000  # A rank after every listed name.


@lru_cache(maxsize=1024)
def words(header: str) -> str:
    return " ".join(re.findall(r"[^\W_]+", fold(_WORD_START.sub(" ", header))))


@lru_cache(maxsize=1024)
def split_unit(header: str) -> tuple[str, str, float | None]:
    """The header without its unit, the unit, and the hours in one. A header that is only a unit stays whole."""
    text = words(header)
    if not _YEARLY.search(" ".join(text.split()[-2:])):
        for pattern, hours in _UNITS.items():
            if found := re.search(rf"(?:^| (?:in |به |بر حسب |برحسب )?)({pattern})$", text):
                return text[: found.start()] or text, found[1], hours
    for pattern, hours in _UNITS.items():  # As in “Days to failure”.
        if found := re.match(rf"({pattern}) (?:between|to|at|since) ", text):
            return "time" + text[found.end(1) :], found[1], hours
    return text, "", 1.0


def in_days(header: str) -> bool:
    return split_unit(header)[1] in _DAYS


def is_among(header: str, names: str) -> bool:
    return bool({name_key(header), name_key(split_unit(header)[0])} & set(map(name_key, names.split("|"))))


def rank(header: str, field: str) -> int | None:
    """Lower for a likelier name of the field, and None for no name of it."""
    bare, text = split_unit(header)[0], words(header)
    if field == "hours" and says_between(header):
        return 1 if is_among(header, _ALSO_CONDITIONS) else -1 if is_among(header, BETWEEN) else _LATE
    ranks = [found for name in (header, bare) if (found := header_rank(name, FIELDS[field])) is not None]
    if ranks:
        return ranks[0]
    if _ADDED_UP.search(text):
        is_age = field == "meter_hours" and re.search(_TIME, text) and not re.search(r"repair|down|تعمیر|توقف", text)
        return _LATE if is_age else None
    if field == "hours":
        return _LATE + 1 if _YEARLY.search(text) and re.search(_TIME, text) else None
    return _LATE if field in _PATTERNS and re.search(_PATTERNS[field], text) and not says_between(header) else None


def speaks_of_time(header: str) -> bool:
    return bool(re.search(_TIME, words(header)))


def says_between(header: str) -> bool:
    """Whether the header itself says that its times are those between failures."""
    text = words(header)
    return not _ADDED_UP.search(text) and (is_among(header, BETWEEN) or bool(re.search(_PATTERNS["hours"], text)))


def only_between(header: str) -> bool:
    """As `says_between`, where no condition could have that name."""
    return says_between(header) and not is_among(header, _ALSO_CONDITIONS)
