from collections.abc import Sequence

from django import template

from maintenance.localization.templatetags.quantities import DASH
from maintenance.refits.messages import reason_text
from maintenance.reports.components import Table, money, term
from maintenance.reports.components.figures import Line
from maintenance.reports.components.money import exact_amount
from maintenance.reports.rendering import section_html

_LONGEST_WHOLE, _ROWS_OF_A_LONGER = 200, 50

register = template.Library()
register.filter(exact_amount)
register.filter(money)
register.filter(reason_text)
register.simple_tag(section_html)
register.simple_tag(term)


@register.filter
def is_unknown(text: str) -> bool:
    return text == DASH


@register.simple_tag
def shown_rows(table: Table, standalone: bool) -> Sequence[Line]:
    """The self-contained file is mailed and printed, so of a very long table it has only the first rows."""
    return table.rows[:_ROWS_OF_A_LONGER] if standalone and len(table.rows) > _LONGEST_WHOLE else table.rows
