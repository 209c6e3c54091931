"""Lists and ranges in words, the same on every page."""

from collections.abc import Callable, Iterable, Sequence

from django.utils.translation import gettext as _

from maintenance.localization.display import list_mark
from maintenance.localization.templatetags.quantities import DASH, is_known, number
from maintenance.refits.types import Number


def listed(texts: Iterable[str], most: int = 8) -> str:
    """The first few, and how many more there are. One more takes no more room than its count, so it is named."""
    names = list(texts)
    separator = list_mark()
    if len(names) <= most + 1:
        return separator.join(names)
    return _("%(names)s and %(count)s more") % {
        "names": separator.join(names[:most]),
        "count": number(len(names) - most),
    }


def between(interval: Sequence[Number] | None, shown: Callable[[Number], str] = number) -> str:
    low, high = interval or (None, None)
    if not is_known(low):
        return DASH
    if not is_known(high):
        return _("over %(low)s") % {"low": shown(low)}
    return shown(low) if low == high else _("%(low)s to %(high)s") % {"low": shown(low), "high": shown(high)}


def as_orders(label: str) -> str:
    """The KPIs count each work order for a failure."""
    return _("%(label)s (orders)") % {"label": label}


def as_stoppages(label: str) -> str:
    """The fits count orders at one time, or during one stop, once."""
    return _("%(label)s (stoppages)") % {"label": label}
