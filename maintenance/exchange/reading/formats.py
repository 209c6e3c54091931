"""The date order and the decimal mark, decided from whole columns."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from maintenance.exchange.reading.cells import Cell, as_text, unguard
from maintenance.localization.dates import split_moment
from maintenance.localization.day_parsing import day_readings, short_year_fields
from maintenance.localization.durations import without_hour_unit
from maintenance.localization.numbers import POINT, number_readings

# One value in five may be a slip of the hand. More than that, and the column mixes two formats.
_CLEAR_LEAD = 4
_ONE_DIGIT = str.maketrans(dict.fromkeys("23456789۱۲۳۴۵۶۷۸۹١٢٣٤٥٦٧٨٩", "1"))


@dataclass
class Evidence:
    """How many values only one format can read, and the values that the formats read differently."""

    votes: Counter[str] = field(default_factory=Counter)
    doubtful: list[str] = field(default_factory=list)

    def add(self, text: str, readings: Mapping[str, object], times: int = 1) -> None:
        if len(readings) == 1:
            self.votes[next(iter(readings))] += times
        elif len(set(readings.values())) > 1:
            self.doubtful.append(text)

    def choice(self) -> str | None:
        """The commoner format, unless its lead is too small to settle the doubtful values."""
        if not self.votes:
            return None
        leader, count = self.votes.most_common(1)[0]
        return None if self.doubtful and count < _CLEAR_LEAD * (self.votes.total() - count) else leader


def infer_date_order(columns: Iterable[Sequence[Cell]]) -> str | None:
    """The order that these columns of one file show. None if they show none, or disagree."""
    return _agreed(date_evidence(day_texts(column)) for column in columns)


def infer_decimal_mark(columns: Iterable[Sequence[Cell]], *, delimiter: str | None = None) -> str | None:
    """The mark that these columns of one file show. None if they show none, or disagree.

    Programs that write a decimal comma separate cells with something else, so in a comma-separated file 1.234 has a
    decimal point. A quoted 1,234 there stays open.
    """
    found = [number_evidence(column) for column in columns]
    if any(evidence.votes for evidence in found):
        return _agreed(found)
    doubtful = [text for evidence in found for text in evidence.doubtful]
    return POINT if delimiter == "," and doubtful and all("." in text for text in doubtful) else None


def day_texts(cells: Sequence[Cell]) -> Counter[str]:
    """How often each day is written, leaving out those that start with their year."""
    days: Counter[str] = Counter()
    for cell, times in Counter([cell for cell in cells if isinstance(cell, str) and not cell[:4].isdigit()]).items():
        days[split_moment(as_text(cell))[0]] += times
    return days


def date_evidence(days: Counter[str]) -> Evidence:
    evidence = Evidence()
    for text, times in days.items():
        evidence.add(text, day_readings(text), times)
    return evidence


def short_years_may_lead(days: Iterable[str]) -> bool:
    """Whether dates such as 03/11/28 and 04/01/07 look like year, month and day: years vary less than days do."""
    fields = [found for text in days if (found := short_year_fields(text))]
    if not fields:
        return False
    firsts, middles, lasts = zip(*fields, strict=True)
    return max(middles) <= 12 and max(lasts) <= 31 and len(set(lasts)) > len(set(firsts))


def number_evidence(cells: Sequence[Cell]) -> Evidence:
    evidence = Evidence()
    persian_mark = False
    # Only the layout matters, and a long column has few: 1227.3 and 3436.9 both count as 1111.1.
    texts = "\0".join([cell for cell in cells if isinstance(cell, str) and not cell.isdigit()])
    layouts = Counter(texts.translate(_ONE_DIGIT).split("\0"))
    for layout, times in layouts.items():
        text = unguard(as_text(layout))
        readings = number_readings(text) or number_readings(without_hour_unit(text))
        evidence.add(text, readings, times)
        persian_mark = persian_mark or (bool(readings) and ("/" in text or "٫" in text))
    # Beside 980/5, the comma of 1,227 separates thousands.
    if persian_mark and evidence.doubtful and not evidence.votes and not any("." in text for text in evidence.doubtful):
        evidence.votes[POINT] += 1
    return evidence


def _agreed(found: Iterable[Evidence]) -> str | None:
    choices = {evidence.choice() for evidence in found if evidence.votes}
    return choices.pop() if len(choices) == 1 else None
