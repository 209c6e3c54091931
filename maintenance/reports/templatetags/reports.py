from django import template

from maintenance.localization.templatetags.quantities import DASH
from maintenance.refits.messages import reason_text
from maintenance.reports.components import money, term
from maintenance.reports.rendering import section_html

register = template.Library()
register.filter(money)
register.filter(reason_text)
register.simple_tag(section_html)
register.simple_tag(term)


@register.filter
def is_unknown(text: str) -> bool:
    return text == DASH
