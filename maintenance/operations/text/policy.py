from maintenance.operations.text.layout import heading, paragraph, table
from maintenance.refits.messages import reason_text
from maintenance.reports.sections import Report, policy


def lines(report: Report) -> list[str]:
    shown = []
    for part in policy.context(report)["parts"]:
        if "table" in part:
            shown += table(part["table"]) + paragraph(part["sentence"])
        else:
            shown += heading(part["title"]) + paragraph(reason_text(part["result"]))
    return shown
