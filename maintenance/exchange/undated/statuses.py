"""Which rows are failures, from a column that says so in one of many ways."""

from collections import Counter
from collections.abc import Sequence

from django.utils.translation import gettext as _

from maintenance.exchange.mapping import sample
from maintenance.exchange.problems import ImportRefused, Problem, some_of
from maintenance.exchange.reading import Cell, columns
from maintenance.exchange.reading.cells import as_text, is_missing
from maintenance.exchange.rows import Rows
from maintenance.exchange.tables import TABLES
from maintenance.exchange.undated import headers
from maintenance.exchange.undated.shapes import CENSORED, EITHER_WAY
from maintenance.exchange.vocabulary import choice_for, name_key
from maintenance.localization.numbers import excerpt, number_readings

# What a row can be, beside the kinds of stop.
FAILURE, END, START = "failure", "end", "start"
_WORDS = {
    FAILURE: "f|fail|failed|failure|failures|broken|broke|down|event|exact|complete|uncensored|"
    "not censored|replacement|replaced|dead|died|خراب|خراب‌شده|خرابی|شکست|کامل|سانسورنشده|تعویض",
    END: "s|c|censored|censor|cens|right|right censored|suspended|suspension|susp|end|ended|end of record|running|"
    "working|survived|survivor|alive|ok|unfailed|not failed|no failure|in service|سالم|سانسور|سانسورشده|"
    "پایان|در حال کار|بدون خرابی|تعلیق",
    START: "start|begin|entry|شروع|آغاز",
}
_MEANINGS = {name_key(word): meaning for meaning, words in _WORDS.items() for word in words.split("|")}
_MOST_LABELS = 12
_SAYS_FAILED = "failed|failure|fail|failures|خرابی"


def labels(cells: Sequence[Cell]) -> list[str]:
    """Blanks are "", and 1.0 is 1."""
    return list(map({cell: _label(cell) for cell in set(cells)}.__getitem__, cells))


def _label(cell: Cell) -> str:
    text = as_text(cell)
    if is_missing(cell) and _flag(text) is None:
        return ""
    readings = set(number_readings(text).values())
    return f"{readings.pop().normalize():f}" if len(readings) == 1 else text


def _flag(label: str) -> bool | None:
    return columns.flags([label]).values[0]


def _word(label: str) -> str | None:
    return _MEANINGS.get(name_key(label)) or choice_for(label, TABLES["events"].columns["kind"])


def ends_a_record(label: str) -> bool:
    return len(label) > 1 and _word(label) == END


def may_be(cells: Sequence[Cell]) -> bool:
    return len(set(cells)) <= _MOST_LABELS


def name_kinds(cells: Sequence[Cell]) -> bool:
    return any(len(label) > 1 and _word(label) for label in labels(sample(cells)))


def is_plain(header: str, cells: Sequence[Cell]) -> bool:
    """Whether no question would be needed. Under the field's own name, the column is the status in any case."""
    counts = Counter(labels(cells))
    return name_key(header) == "failed" or counts.keys() <= _by_themselves(header, counts).keys()


def speak(cells: Sequence[Cell]) -> bool:
    """Whether the values alone, such as F and S, show that a column is the status."""
    meanings = {_word(label) for label in set(labels(cells)) - {""}} if may_be(cells) else set()
    return {FAILURE, END} <= meanings and None not in meanings


def read_statuses(rows: Rows, stated: Sequence[str]) -> tuple[list[str], str]:
    """What each row is, and a sentence that says so. Raises ImportRefused to ask which value is a failure."""
    header, given = rows.header("failed"), labels(rows.source.cells("failed"))
    counts = Counter(given)
    meanings = _as_stated(counts, stated) if stated else _by_themselves(header, counts)
    # Under a header that asks yes or no, a few other words are slips in their rows.
    unknown = [label for label in counts if label not in meanings]
    slips = headers.is_among(header, f"{_SAYS_FAILED}|{CENSORED}") and 2 * sum(counts[each] for each in unknown) < len(
        given
    )
    if not meanings or (unknown and not (slips and not any(map(number_readings, unknown)))):
        one = _("“%(value)s” (rows: %(rows)s)")
        values = [one % {"value": excerpt(label), "rows": count} for label, count in counts.most_common() if label]
        found = some_of(values, _MOST_LABELS)
        message = _("Which value means a failure? The values are: %(values)s.") % {"values": found}
        flags = some_of(
            [f'--failed "{label}"' if " " in label else f"--failed {label}" for label in sorted(counts) if label],
            _MOST_LABELS,
        )
        advice = _("Add one or more of: %(flags)s. If the column is no status, add --column failed=.") % {
            "flags": flags
        }
        raise ImportRefused(Problem(message, rows.source.sheet.source, None, header, "failed", advice))
    for index, label in enumerate(given if unknown else ()):
        if label in unknown:
            rows.refuse(index, header, _("“%(text)s” is not yes or no.") % {"text": excerpt(label)})
    failing = [label or _("(blank)") for label in counts if meanings.get(label) == FAILURE]
    sentence = _("In “%(header)s”, these values are failures and no others: %(values)s.")
    said = sentence % {"header": header, "values": some_of(failing) or "—"}
    return [meanings.get(label, END) for label in given], said


def _as_stated(counts: Counter[str], stated: Sequence[str]) -> dict[str, str]:
    """Empty if a stated value is not in the column."""
    wanted = {name_key(_label(label)) for label in stated}
    if not wanted <= set(map(name_key, counts)):
        return {}
    others = {label: word for label in counts if (word := _word(label)) not in (None, FAILURE)}
    return {label: FAILURE if name_key(label) in wanted else others.get(label) or END for label in counts}


def _by_themselves(header: str, counts: Counter[str]) -> dict[str, str]:
    filled = [label for label in counts if label]
    flags = {label: flag for label in filled if (flag := _flag(label)) is not None}
    words = {label: word for label in filled if (word := _word(label))}
    asks = headers.is_among(header, f"{_SAYS_FAILED}|{CENSORED}")
    # F is “false” beside T, and “failed” beside S.
    if len(words) > len(flags) or (len(words) == len(flags) and not asks):
        meanings = words
    elif headers.is_among(header, EITHER_WAY):
        return {}
    else:
        opposite = headers.is_among(header, CENSORED)
        meanings = {label: FAILURE if flag != opposite else END for label, flag in flags.items()}
    # Where only failures are marked, a blank may as well mean that there was none.
    if "" in counts and (name_key(header) == "failed" or set(meanings.values()) != {FAILURE}):
        meanings[""] = FAILURE
    return meanings
