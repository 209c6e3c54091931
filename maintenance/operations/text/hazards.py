from django.utils.translation import gettext as _

from maintenance.operations.text.layout import heading, paragraph, table
from maintenance.reports.sections import Report, hazards


def lines(report: Report) -> list[str]:
    shown = hazards.context(report)
    found = heading(hazards.TITLE) + paragraph(shown["no_effects"])
    for sentence in shown["sentences"]:
        found += paragraph("{change} — {effect} {note}".format(**sentence), bullet="- ")
    if shown["sentences"]:
        found += paragraph(_("These are associations in the records, not proof of cause."))
    found += paragraph(f"{shown['verdict']} {shown['theta_warning']}".strip())
    for each in (shown["frailties"] and shown["frailties"].table, shown["watch"], shown["coefficients"]):
        found += table(each) if each else []
    found += heading(_("How the model was chosen"))
    return found + [line for step in shown["steps"] for line in paragraph(step, bullet="- ")]
