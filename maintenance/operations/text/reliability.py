from maintenance.operations.text.layout import heading, paragraph, table
from maintenance.reports.sections import Report, reliability


def lines(report: Report) -> list[str]:
    shown = reliability.context(report)
    summary = heading(reliability.TITLE) + paragraph(shown["curve"].sentence)
    return summary + table(shown["parameters"]) + table(shown["candidates"])
